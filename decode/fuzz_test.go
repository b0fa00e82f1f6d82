package decode_test

import (
	"testing"

	"bdec/internal/randschema"
)

// FuzzData holds the engine to the plain evaluator on any data, for a few
// hundred of the random schemas.
func FuzzData(f *testing.F) {
	generate := func(seed uint8) *randschema.Schema {
		return randschema.New(uint64(seed), randschema.Shape(seed)%randschema.Shapes)
	}
	for seed := range uint8(30) {
		f.Add(seed, generate(seed).Data(1, 100))
	}
	f.Fuzz(func(t *testing.T, seed uint8, data []byte) {
		ir, err := generate(seed).Compile()
		if err != nil {
			t.Fatal(err)
		}
		setup{}.agreesWithPlain(t, ir, data[:min(len(data), 4096)])
	})
}
