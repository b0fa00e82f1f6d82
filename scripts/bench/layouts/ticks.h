/* The `ticks` workload, as examples/ticks.ini has it. */
#include <stdint.h>

enum __attribute__((packed)) side { buy, sell };

struct __attribute__((packed)) tick {
  uint64_t ts;
  uint32_t seq;
  char symbol[8];
  int64_t price;
  uint32_t qty;
  enum side side;
  uint8_t flags;
  uint16_t venue;
  uint64_t order_id;
  int32_t delta;
};
