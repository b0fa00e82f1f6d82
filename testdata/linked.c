/* Builds linked structures, writes its memory to data.bin and heap.bin, and prints what they hold as JSON. */
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>

enum { ITEMS = 200, KEYS = 40, SLOTS = 9, HEAP_SIZE = 1 << 16 };

struct item { struct item *next, *prev; int16_t weight; char name[12]; uint32_t serial; };
struct tree { uint8_t key; struct tree *left, *right; };
struct slot { uint16_t code; int64_t balance; };

struct item *head, *tail;
struct tree *root;
struct slot slots[SLOTS];
uint8_t ranking[SLOTS];
int (*compare)(int, int);

extern char __executable_start[], __data_start[], _end[];

/* The list crosses between static data and the heap, so neither file is enough alone. */
static struct item static_items[ITEMS];
static char *heap, *heap_top;

int ascending(int a, int b) { return a - b; }

static void *allocate(size_t size) { return (heap_top += size) - size; }

static void build(void) {
	for (int i = 0; i < ITEMS; i++) {
		struct item *it = i % 3 ? allocate(sizeof *it) : &static_items[ITEMS - 1 - i];
		*it = (struct item){.prev = tail, .weight = 900 - 13 * i, .serial = 2654435761u * i};
		snprintf(it->name, sizeof it->name, "item %d", i);
		*(tail ? &tail->next : &head) = it;
		tail = it;
	}
	compare = ascending;
	for (int i = 0; i < KEYS; i++) {
		uint8_t key = 101 + 157 * i;
		struct tree **place = &root;
		while (*place)
			place = compare(key, (*place)->key) < 0 ? &(*place)->left : &(*place)->right;
		*place = allocate(sizeof **place);
		(*place)->key = key;
	}
	for (int i = 0; i < SLOTS; i++) {
		slots[i] = (struct slot){500 + i, (i - 4) * INT64_C(1234567890123456789)};
		ranking[i] = (4 * i + 2) % SLOTS;
	}
}

static void save(const char *name, const char *from, const char *to) {
	FILE *f = fopen(name, "wb");
	if (!f || !fwrite(from, to - from, 1, f) || fclose(f)) {
		perror(name);
		exit(1);
	}
}

static void print_tree(const struct tree *t) {
	if (!t) {
		printf("{\"ptr\":0}");
		return;
	}
	printf("{\"ptr\":%ju,\"to\":{\"key\":%d,\"left\":", (uintmax_t)(uintptr_t)t, t->key);
	print_tree(t->left);
	printf(",\"right\":");
	print_tree(t->right);
	printf("}}");
}

int main(void) {
	heap = heap_top = calloc(1, HEAP_SIZE);
	if (!heap)
		return 1;
	build();
	save("data.bin", __data_start, _end);
	save("heap.bin", heap, heap_top);

	printf("{\"bias\":\"%p\",\"data\":\"%p\",\"heap\":\"%p\",\"items\":[", (void *)__executable_start, (void *)__data_start, (void *)heap);
	for (const struct item *it = head; it; it = it->next)
		printf("{\"weight\":%d,\"name\":\"%s\",\"serial\":%u}%s", it->weight, it->name, it->serial, it->next ? "," : "");
	printf("],\"ranking\":[");
	for (int i = 0; i < SLOTS; i++) {
		const struct slot *s = &slots[ranking[i]];
		printf("%s{\"ptr\":%d,\"to\":{\"code\":%d,\"balance\":%jd}}", i ? "," : "", ranking[i], s->code, (intmax_t)s->balance);
	}
	printf("],\"root\":");
	print_tree(root);
	printf("}\n");
	return 0;
}
