package main

import "bufio"

// transportStream gives one packet in eight an adaptation field.
func transportStream(w *bufio.Writer, r *rng, n int) {
	var counters [4]byte
	packet := make([]byte, 0, 192)
	for range n {
		stream := r.below(len(counters))
		packet = append(packet[:0], 0x47, 1, byte(stream), 0x10|counters[stream]&15)
		counters[stream]++
		if r.below(8) == 0 {
			packet[3] |= 0x20
			packet = append(packet, byte(1+r.below(40)), 0)
		}
		for len(packet) < 188 {
			packet = le.AppendUint64(packet, r.next())
		}
		w.Write(packet[:188])
	}
}
