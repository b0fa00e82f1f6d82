package ecu

import (
	"maps"
	"math"

	"bdec/decode/script"
	"bdec/schema"
)

// args holds a call's arguments, each kind in its own order. One of the arrays may be dst itself.
type args struct {
	dst    *[]byte // the array that the call changes
	arrays [2][]byte
	ints   [3]int64
	reals  [2]float64
}

// functions carry out those of schema.Library.
type functions map[string]func(*session, *args) uint64

// library is filled late, since running a job leads back to it.
var library = functions{}

func init() {
	for _, part := range []functions{
		jobFunctions, errorFunctions, linkFunctions, arrayFunctions, stringFunctions, conversions, realFunctions, tableFunctions,
	} {
		maps.Copy(library, part)
	}
}

func (s *session) compile(j *routine, c *schema.Call, operand func(schema.Expr) script.Func) script.Func {
	var steps []func()
	a := new(args)
	rest := c.Args
	arrays := a.arrays[:]
	numbers := a.ints[:]
	reals := a.reals[:]
	for _, letter := range schema.Library[c.Name] {
		if letter == 'N' || letter == 'R' {
			continue
		}
		x := rest[0]
		rest = rest[1:]
		switch letter {
		case 'n':
			to := &numbers[0]
			if fixed, ok := x.(*schema.Const); ok {
				*to = int64(fixed.Value)
			} else {
				value := operand(x)
				steps = append(steps, func() { *to = int64(value()) })
			}
			numbers = numbers[1:]
		case 'r', 'U':
			to := &reals[0]
			value := operand(x)
			steps = append(steps, func() { *to = math.Float64frombits(value()) })
			reals = reals[1:]
		default:
			for after, ok := x.(*schema.After); ok; after, ok = x.(*schema.After) {
				first := operand(&schema.After{First: after.First, X: &schema.Const{}})
				steps = append(steps, func() { first() })
				x = after.X
			}
			switch variable, ok := x.(*schema.Array); {
			case letter == 'A':
				a.dst = &j.arrays[variable.Index]
				continue
			case ok:
				to, from := &arrays[0], &j.arrays[variable.Index]
				steps = append(steps, func() { *to = *from })
			default:
				arrays[0] = []byte(x.(*schema.Literal).Bytes)
			}
			arrays = arrays[1:]
		}
	}
	f := library[c.Name]
	return func() uint64 {
		for _, step := range steps {
			step()
		}
		s.pos = &c.Pos
		return f(s, a)
	}
}

func nothing(*session, *args) uint64 { return 1 }
