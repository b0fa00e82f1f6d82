package decode_test

import (
	"encoding/binary"
	"fmt"
	"math"
	"math/big"
	"math/rand/v2"
	"strings"
	"testing"
)

// The plain evaluator runs what the checker has made of a typed expression. This tests the checker:
// it computes with fractions from the expression as that is written.

// A sum is an expression with its exact value, which is nil after a division by zero.
type sum struct {
	text    string
	value   *big.Rat
	isWhole bool // by its type
	isLarge bool // a part of it has passed 63 bits, so that a fault is right too
	places  int
}

func (s sum) noted() sum {
	if s.value != nil {
		digits := new(big.Rat).Mul(s.value, new(big.Rat).SetInt(power10(s.places)))
		s.isLarge = s.isLarge || digits.Num().BitLen() > 63
	}
	return s
}

// storedSums returns the schema and the data of some random fields, and each as an operand.
func storedSums(r *rand.Rand) (fields string, data []byte, operands []sum) {
	for i := range 4 {
		size := []int{1, 2, 4, 8}[r.IntN(4)]
		word := []uint64{0, 1, 3, math.MaxUint64, 1 << (8*size - 1), 1<<(8*size-1) - 1, r.Uint64(), r.Uint64N(1000)}[r.IntN(8)]
		stored := binary.LittleEndian.AppendUint64(nil, word)[:size]
		signed, places := r.IntN(2) == 0, []int{0, 0, 1, 3}[r.IntN(4)]
		attributes := map[bool]string{true: "signed"}[signed]
		if places > 0 {
			attributes += fmt.Sprintf(" as fixed(%d)", places)
		}
		name := fmt.Sprint("f", i)
		fields += fmt.Sprintf("n%d le %s suppress %q ", 8*size, attributes, name)
		data = append(data, stored...)
		number := twosComplement(magnitude(stored, false), 8*size, signed)
		operands = append(operands, sum{text: name, value: new(big.Rat).SetFrac(number, power10(places)), isWhole: places == 0, places: places}.noted())
	}
	for _, text := range []string{"2", "(-3)", "1000000007", "0.25", "(-1.5)"} {
		value, _ := new(big.Rat).SetString(strings.Trim(text, "()"))
		_, fraction, _ := strings.Cut(strings.Trim(text, "()"), ".")
		operands = append(operands, sum{text: text, value: value, isWhole: fraction == "", places: len(fraction)})
	}
	return fields, data, operands
}

func randomSum(r *rand.Rand, operands []sum, depth int) sum {
	if depth == 0 {
		return operands[r.IntN(len(operands))]
	}
	a, b := randomSum(r, operands, depth-1), randomSum(r, operands, r.IntN(depth))
	ops := []string{"+", "-", "*", "<", "==", ">=", "max"}
	if a.isWhole && b.isWhole {
		ops = append(ops, "/", "%", "/", "%", "&0xfff0", ">>5", "<<7")
	}
	op := ops[r.IntN(len(ops))]
	if strings.ContainsAny(op, "057") {
		b = a
	}
	s := sum{text: "(" + a.text + op + b.text + ")", isWhole: a.isWhole && b.isWhole, isLarge: a.isLarge || b.isLarge}
	s.places = max(a.places, b.places)
	switch op {
	case "*":
		s.places = a.places + b.places
	case "<", "==", ">=":
		s.text, s.isWhole, s.places = "("+s.text+"?1:0)", true, 0
	case "max":
		s.text = fmt.Sprintf("(%[1]s>%[2]s?%[1]s:%[2]s)", a.text, b.text)
	case "&0xfff0", ">>5", "<<7":
		s.text = "(" + a.text + op + ")"
	}
	if a.value != nil && b.value != nil {
		s.value = applyExactly(op, a.value, b.value)
	}
	return s.noted()
}

func applyExactly(op string, a, b *big.Rat) *big.Rat {
	result, whole := new(big.Rat), new(big.Int)
	switch op {
	case "+":
		return result.Add(a, b)
	case "-":
		return result.Sub(a, b)
	case "*":
		return result.Mul(a, b)
	case "<":
		return result.SetInt64(int64(count(a.Cmp(b) < 0)))
	case "==":
		return result.SetInt64(int64(count(a.Cmp(b) == 0)))
	case ">=":
		return result.SetInt64(int64(count(a.Cmp(b) >= 0)))
	case "max":
		return map[bool]*big.Rat{true: a, false: b}[a.Cmp(b) > 0]
	case "&0xfff0":
		return result.SetInt(whole.And(a.Num(), big.NewInt(0xfff0)))
	case ">>5":
		return result.SetInt(whole.Rsh(a.Num(), 5))
	case "<<7":
		return result.SetInt(whole.Lsh(a.Num(), 7))
	}
	if b.Sign() == 0 {
		return nil
	}
	if op == "/" {
		return result.SetInt(whole.Quo(a.Num(), b.Num()))
	}
	return result.SetInt(whole.Rem(a.Num(), b.Num()))
}

func TestTypedArithmeticIsExactOrAFault(t *testing.T) {
	t.Parallel()
	trials, exact, large := int(4**seedCount), 0, 0
	for seed := range uint64(trials) {
		r := rand.New(rand.NewPCG(seed, 5))
		fields, data, operands := storedSums(r)
		want := randomSum(r, operands, 1+r.IntN(3))
		text := fmt.Sprintf(`typed %s expr %q "v"`, fields, want.text)
		ir, err := tryToCompile(text)
		var out string
		if err == nil {
			out = setup{}.run(t, ir, data).out
		}
		got, isNumber := new(big.Rat).SetString(strings.TrimSuffix(strings.TrimPrefix(out, `{"v":`), "}\n"))
		switch {
		case out == "" && (want.value == nil || want.isLarge):
		case !isNumber || want.value == nil || got.Cmp(want.value) != 0:
			t.Fatalf("seed %d: %s\non %x prints %q (%v), and the value is %v", seed, text, data, out, err, want.value)
		default:
			exact++
			large += count(want.isLarge)
		}
	}
	atLeast(t, 75, exact, trials, "have a value")
	atLeast(t, 3, large, trials, "have a value with parts of over 63 bits")
}
