package main

import (
	"bufio"
	"fmt"
)

func trace(requests int) func(*bufio.Writer, *rng, int) {
	return func(w *bufio.Writer, r *rng, n int) {
		for i := range n {
			which := byte(r.below(requests))
			reply := be.AppendUint32([]byte{0x87, 0xf1, 0x12, 0x62, 0x40, which}, uint32(r.next()))
			var sum byte
			for _, b := range reply {
				sum += b
			}
			prefix := fmt.Sprintf("_STD     [%10d]", 20*i)
			fmt.Fprintf(w, "%[1]s SENDECUTEL\r\n%[1]s  INPUT: 83 12 F1 22 40 %02[2]X \r\n%[1]s  ERROR: NO ERROR\r\n%[1]s  OUTPUT: % [3]X \r\n",
				prefix, which, append(reply, sum))
		}
	}
}

func jobs(w *bufio.Writer, _ *rng, n int) {
	w.WriteString(`table JobResult[2][] = {{"SB", "STATUS_TEXT"}, {"0x62", "OKAY"}, {"0xXY", "ERROR"}};
job(name: INITIALISIERUNG; result: DONE; type: int;) { set_communication_pars({0x10F, 115200}); DONE = 1; }
`)
	for i := range n {
		fmt.Fprintf(w, `job(name: STATUS_%03d; result: JOB_STATUS; type: string; result: WERT; type: real; result: ROH; type: long;) {
  unsigned char reply[]; real value, factor;
  send_and_receive(reply, {0x83, 0x12, 0xF1, 0x22, 0x40, %[1]d});
  tabset("JobResult"); tab_suche_index("SB", reply[3]); tabget(JOB_STATUS, "STATUS_TEXT");
  itor(value, reply[6] << 8 | reply[7]); ator(factor, "0.25"); realmul(value, factor);
  WERT = value; ROH = reply[8] * 256 + reply[9];
}
`, i)
	}
}
