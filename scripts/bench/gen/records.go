package main

import (
	"bufio"
	"fmt"
	"math"
	"strings"
)

var symbols = []string{
	"F", "GE", "KO", "IBM", "AMD", "SPY", "AAPL", "MSFT", "NVDA", "TSLA",
	"GOOGL", "BRK.B", "EURUSD", "USDJPY", "BTC-USD", "ESZ4.CME",
}

func ticks(w *bufio.Writer, r *rng, n int) {
	ts := uint64(1_700_000_000_000_000_000)
	for i := range n {
		var b [48]byte
		ts += uint64(1 + r.below(1_000_000))
		le.PutUint64(b[0:], ts)
		le.PutUint32(b[8:], uint32(i))
		copy(b[12:20], symbols[r.below(len(symbols))])
		le.PutUint64(b[20:], uint64(10_000+r.below(50_000_000))) // price
		le.PutUint32(b[28:], uint32(1+r.below(10_000)))          // qty
		b[32] = byte(r.below(2))                                 // side
		b[33] = byte(r.below(256))                               // flags
		le.PutUint16(b[34:], uint16(r.below(2000)))              // venue
		le.PutUint64(b[36:], r.next()>>16)                       // order_id, 48 bits
		le.PutUint32(b[44:], uint32(r.below(20_001)-10_000))     // delta
		w.Write(b[:])
	}
}

func sensors(w *bufio.Writer, r *rng, n int) {
	micros := uint64(1_700_000_000_000_000)
	b := make([]byte, 0, 60)
	for range n {
		micros += uint64(1 + r.below(50_000))
		b = le.AppendUint32(b[:0], uint32(r.below(100_000))) // station
		b = be.AppendUint64(b, micros)
		b = be.AppendUint16(b, uint16(r.next())) // version, charging, battery
		for range 6 {                            // motion
			b = be.AppendUint16(b, uint16(r.below(4001)-2000))
		}
		for range 8 { // adc
			b = be.AppendUint16(b, uint16(r.below(4096)))
		}
		for range 3 { // probes
			b = append(b, byte(r.next()))
			b = be.AppendUint16(b, uint16(r.below(901)-400))
			pascals := 87_000 + r.below(21_000)
			b = append(b, byte(pascals>>16), byte(pascals>>8), byte(pascals))
		}
		w.Write(b)
	}
}

func tickLines(w *bufio.Writer, r *rng, n int) {
	for i := range n {
		fmt.Fprintf(w, `{"ts":%d,"seq":%d,"symbol":%q,"price":%d,"qty":%d,"side":%q,"flags":%d,"venue":%d,"order_id":%d,"delta":%d}`+"\n",
			1_700_000_000_000_000_000+r.next()>>20, i, symbols[r.below(len(symbols))], 10_000+r.below(50_000_000), 1+r.below(10_000),
			[]string{"buy", "sell"}[r.below(2)], r.below(256), r.below(2000), r.next()>>16, r.below(20_001)-10_000)
	}
}

func readings(w *bufio.Writer, r *rng, n int) {
	micros := uint64(1_700_000_000_000_000)
	for range n {
		micros += uint64(1 + r.below(50_000))
		b := le.AppendUint64(w.AvailableBuffer(), micros)
		b = le.AppendUint64(b, math.Float64bits(float64(r.below(180e6)-90e6)/1e6)) // as typed in
		b = le.AppendUint64(b, math.Float64bits(float64(r.next())/(1<<64)*360))    // as computed
		for range 3 {
			b = le.AppendUint32(b, math.Float32bits(float32(r.below(1<<16)-1<<15)/327))
		}
		w.Write(le.AppendUint32(b, uint32(r.below(9000)-3000)))
	}
}

func logs(w *bufio.Writer, r *rng, n int) {
	words := strings.Fields(`request from client was served in time by upstream cache after retry status path /api/v2/items "quoted"`)
	for i := range n {
		var b [256]byte
		le.PutUint32(b[:], uint32(1_700_000_000+i/50))
		for _, at := range []int{4, 12, 224, 232, 240, 248} {
			le.PutUint64(b[at:], r.next())
		}
		copy(b[20:48], fmt.Sprintf("web-%d.example.net", r.below(500)))
		text := ""
		for length := 60 + r.below(100); len(text) < length; {
			// About one line in five has something to escape.
			text += words[r.below(len(words)-1+r.below(6)/5)] + " "
		}
		copy(b[48:224], text)
		w.Write(b[:])
	}
}
