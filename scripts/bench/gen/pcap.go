package main

import "bufio"

// checksum is the Internet checksum of b, starting from sum.
func checksum(sum uint32, b []byte) uint16 {
	for ; len(b) > 1; b = b[2:] {
		sum += uint32(be.Uint16(b))
	}
	if len(b) == 1 {
		sum += uint32(b[0]) << 8
	}
	for sum>>16 != 0 {
		sum = sum&0xffff + sum>>16
	}
	return ^uint16(sum)
}

func pcap(w *bufio.Writer, r *rng, n int) {
	var head [24]byte
	le.PutUint32(head[0:], 0xa1b2c3d4)
	le.PutUint16(head[4:], 2)
	le.PutUint16(head[6:], 4)
	le.PutUint32(head[16:], 65535) // snaplen
	le.PutUint32(head[20:], 1)     // Ethernet
	w.Write(head[:])

	const flows = 256
	var tcpSeq [flows]uint32
	usec := uint64(1_700_000_000_000_000)
	buf := make([]byte, 16+1514)
	for i := range n {
		flow := r.below(flows)
		proto, l4len := byte(17), 8
		if flow%2 == 1 {
			proto, l4len = 6, 20
		}
		payload := 18 + r.below(183) // nine packets in ten are small
		if r.below(10) == 0 {
			payload = 201 + r.below(1260)
		}
		size := 14 + 20 + l4len + payload
		rec := buf[:16+size]
		clear(rec)
		usec += uint64(1 + r.below(1000))
		le.PutUint32(rec[0:], uint32(usec/1e6))
		le.PutUint32(rec[4:], uint32(usec%1e6))
		le.PutUint32(rec[8:], uint32(size))
		le.PutUint32(rec[12:], uint32(size))

		copy(rec[16:], []byte{2, 0, 0, 0, 0, 1, 2, 0, 0, 0, 1, byte(flow), 8, 0})
		ip, l4 := rec[30:50], rec[50:]
		ip[0], ip[6], ip[8], ip[9] = 0x45, 0x40, 64, proto
		be.PutUint16(ip[2:], uint16(size-14))
		be.PutUint16(ip[4:], uint16(i))
		copy(ip[12:], []byte{192, 0, 2, byte(1 + flow%200), 198, 51, 100, byte(1 + flow%7)})
		be.PutUint16(ip[10:], checksum(0, ip))

		be.PutUint16(l4[0:], uint16(50000+flow))
		be.PutUint16(l4[2:], uint16(42000+flow%8))
		for j := l4len; j < len(l4); j++ {
			l4[j] = byte(r.next())
		}
		sumAt := 6
		if proto == 17 {
			be.PutUint16(l4[4:], uint16(len(l4)))
		} else {
			be.PutUint32(l4[4:], tcpSeq[flow])
			tcpSeq[flow] += uint32(payload)
			be.PutUint32(l4[8:], 1)
			l4[12], l4[13] = 0x50, 0x18 // 20-byte header, PSH|ACK
			be.PutUint16(l4[14:], 65535)
			sumAt = 16
		}
		pseudo := uint32(^checksum(uint32(proto)+uint32(len(l4)), ip[12:20]))
		be.PutUint16(l4[sumAt:], checksum(pseudo, l4))
		w.Write(rec)
	}
}
