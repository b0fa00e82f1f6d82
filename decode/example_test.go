package decode_test

import (
	"fmt"
	"log"
	"os"
	"strings"

	"bdec/decode"
	"bdec/decode/input"
	"bdec/emit"
	"bdec/schema"
	"bdec/schema/be"
)

// This decodes two whole readings and the start of a third.
func Example() {
	loader := &schema.Loader{}
	text := `def main { dec be  n8 "sensor"  n16 "level" }`
	unit := be.CompileSource(loader, &schema.Source{Name: "reading.ini", Text: text}, be.Options{})
	if loader.Failed() {
		log.Fatal(loader.String())
	}
	plan, err := decode.NewPlan(unit.Schema, decode.Options{Root: "main", MaxRecord: 1 << 20})
	if err != nil {
		log.Fatal(err)
	}

	in, err := input.Open(strings.NewReader("\x07\x01\x2c"+"\x08\x00\x05"+"\x09"), input.Options{Decompress: "none"})
	if err != nil {
		log.Fatal(err)
	}
	var faults []decode.Note
	result := plan.Decode(decode.Job{
		Input:  in,
		Limit:  decode.Nowhere,
		Output: emit.NDJSON{},
		Writer: os.Stdout,
		Report: func(n decode.Note) { faults = append(faults, n) },
	})
	if result.Err != nil {
		log.Fatal(result.Err)
	}
	for _, n := range faults {
		fmt.Printf("record %d, offset %d: %s\n", n.Record, n.Offset, n.Text)
	}
	// Output:
	// {"sensor":7,"level":300}
	// {"sensor":8,"level":5}
	// record 2, offset 6: level: need 2 bytes, 0 left (reading.ini:1)
}
