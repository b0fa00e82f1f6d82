// Command plain decodes a workload as one would by hand in Go: a struct, and
// encoding/json. It is a baseline for speed, and a second opinion on the output.
//
//	plain ticks|sensors|readings|logs < file
//	plain unpack < file.gz
//	plain encode < ticks.ndjson
package main

import (
	"bufio"
	"bytes"
	"encoding/binary"
	"encoding/hex"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"strconv"
	"strings"
	"time"

	"bdec/decode/input"
)

var (
	le = binary.LittleEndian
	be = binary.BigEndian
)

type tick struct {
	TS      uint64 `json:"ts"`
	Seq     uint32 `json:"seq"`
	Symbol  string `json:"symbol"`
	Price   int64  `json:"price"`
	Qty     uint32 `json:"qty"`
	Side    string `json:"side"`
	Flags   uint8  `json:"flags"`
	Venue   uint16 `json:"venue"`
	OrderID uint64 `json:"order_id"`
	Delta   int32  `json:"delta"`
}

func parseTick(t *tick, b []byte) {
	symbol, _, _ := bytes.Cut(b[12:20], []byte{0})
	*t = tick{
		TS: le.Uint64(b), Seq: le.Uint32(b[8:]), Symbol: string(symbol),
		Price: int64(le.Uint64(b[20:])), Qty: le.Uint32(b[28:]), Flags: b[33],
		Venue: le.Uint16(b[34:]), OrderID: le.Uint64(b[36:]), Delta: int32(le.Uint32(b[44:])),
	}
	switch b[32] {
	case 0:
		t.Side = "buy"
	case 1:
		t.Side = "sell"
	default:
		t.Side = fmt.Sprintf("%#x", b[32])
	}
}

type vector struct {
	X int16 `json:"x"`
	Y int16 `json:"y"`
	Z int16 `json:"z"`
}

type motion struct {
	Accel vector `json:"accel"`
	Gyro  vector `json:"gyro"`
}

type probe struct {
	ID          uint8  `json:"id"`
	Decicelsius int16  `json:"decicelsius"`
	Pascals     uint32 `json:"pascals"`
}

type report struct {
	Station    uint32    `json:"station"`
	Micros     uint64    `json:"micros"`
	Version    uint16    `json:"version"`
	Charging   uint16    `json:"charging"`
	Battery    uint16    `json:"battery"`
	Motion     motion    `json:"motion"`
	ADC        [8]uint16 `json:"adc"`
	Probes     [3]probe  `json:"probes"`
	Millivolts uint16    `json:"millivolts"`
}

func parseVector(b []byte) vector {
	return vector{int16(be.Uint16(b)), int16(be.Uint16(b[2:])), int16(be.Uint16(b[4:]))}
}

func parseReport(r *report, b []byte) {
	r.Station, r.Micros = le.Uint32(b), be.Uint64(b[4:])
	status := be.Uint16(b[12:])
	r.Version = status >> 12
	r.Charging = status >> 11 & 1
	r.Battery = status & 0x7ff
	r.Motion = motion{parseVector(b[14:]), parseVector(b[20:])}
	for i := range r.ADC {
		r.ADC[i] = be.Uint16(b[26+2*i:])
	}
	for i := range r.Probes {
		p := b[42+6*i:]
		r.Probes[i] = probe{p[0], int16(be.Uint16(p[1:])), be.Uint32(p[2:]) & 0xffffff}
	}
	r.Millivolts = 2500 + r.Battery + r.ADC[0]/16
}

type reading struct {
	At        string      `json:"at"`
	Latitude  float64     `json:"latitude"`
	Longitude float64     `json:"longitude"`
	Field     [3]float32  `json:"field"`
	Celsius   json.Number `json:"celsius"`
}

func parseReading(r *reading, b []byte) {
	r.At = time.UnixMicro(int64(le.Uint64(b))).UTC().Format("2006-01-02T15:04:05.000000Z")
	r.Latitude, r.Longitude = math.Float64frombits(le.Uint64(b[8:])), math.Float64frombits(le.Uint64(b[16:]))
	for i := range r.Field {
		r.Field[i] = math.Float32frombits(le.Uint32(b[24+4*i:]))
	}
	r.Celsius = json.Number(strconv.FormatFloat(float64(int32(le.Uint32(b[36:])))/100, 'f', 2, 64))
}

type logLine struct {
	At     time.Time `json:"at"`
	Trace  string    `json:"trace"`
	Host   string    `json:"host"`
	Text   string    `json:"text"`
	Digest string    `json:"digest"`
}

func parseLogLine(l *logLine, b []byte) {
	host, _, _ := bytes.Cut(b[20:48], []byte{0})
	text, _, _ := bytes.Cut(b[48:224], []byte{0})
	*l = logLine{
		time.Unix(int64(le.Uint32(b)), 0).UTC(),
		hex.EncodeToString(b[4:20]),
		string(host),
		string(text),
		hex.EncodeToString(b[224:]),
	}
}

// unpack only unpacks, with the code that bdec has for it.
func unpack() error {
	in, err := input.Open(os.Stdin, input.Options{})
	if err == nil {
		in.Retain(false)
		_, err = io.CopyBuffer(struct{ io.Writer }{os.Stdout}, in.Reader(), make([]byte, 128<<10))
	}
	return err
}

func convert[T tick | report | reading | logLine](size int, parse func(*T, []byte)) error {
	in, out := bufio.NewReaderSize(os.Stdin, 64<<10), bufio.NewWriterSize(os.Stdout, 64<<10)
	enc := json.NewEncoder(out)
	b, record := make([]byte, size), new(T)
	for {
		if _, err := io.ReadFull(in, b); errors.Is(err, io.EOF) {
			return out.Flush()
		} else if err != nil {
			return err
		}
		parse(record, b)
		if err := enc.Encode(record); err != nil {
			return err
		}
	}
}

func encodeTicks() error {
	in, out := json.NewDecoder(bufio.NewReaderSize(os.Stdin, 64<<10)), bufio.NewWriterSize(os.Stdout, 64<<10)
	for t := new(tick); ; {
		if err := in.Decode(t); errors.Is(err, io.EOF) {
			return out.Flush()
		} else if err != nil {
			return err
		}
		var symbol [8]byte
		copy(symbol[:], t.Symbol)
		side := byte(0)
		if t.Side == "sell" {
			side = 1
		}
		b := append(le.AppendUint32(le.AppendUint64(out.AvailableBuffer(), t.TS), t.Seq), symbol[:]...)
		b = append(le.AppendUint32(le.AppendUint64(b, uint64(t.Price)), t.Qty), side, t.Flags)
		out.Write(le.AppendUint32(le.AppendUint64(le.AppendUint16(b, t.Venue), t.OrderID), uint32(t.Delta)))
	}
}

func main() {
	var err error
	switch strings.Join(os.Args[1:], " ") {
	case "ticks":
		err = convert(48, parseTick)
	case "sensors":
		err = convert(60, parseReport)
	case "readings":
		err = convert(40, parseReading)
	case "logs":
		err = convert(256, parseLogLine)
	case "unpack":
		err = unpack()
	case "encode":
		err = encodeTicks()
	default:
		err = errors.New("usage: plain ticks|sensors|readings|logs|unpack|encode < file")
	}
	if err != nil {
		fmt.Fprintln(os.Stderr, "plain:", err)
		os.Exit(1)
	}
}
