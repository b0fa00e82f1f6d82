package emit

import (
	"encoding/binary"
	"fmt"
	"io"
	"math"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"bdec/decode"
	"bdec/internal/decodetest"
)

// watched is NDJSON that keeps its encoder, to show which way the rows took.
type watched struct {
	NDJSON
	now     func() time.Time
	encoder *jsonEncoder
}

func (w *watched) NewEncoder(to io.Writer, report func(decode.Note)) decode.Encoder {
	w.encoder = w.NDJSON.NewEncoder(to, report).(*jsonEncoder)
	w.encoder.now = w.now
	return w.encoder
}

// inBands returns the NDJSON of some data, which must have been worth a band.
func inBands(t *testing.T, plan *decode.Plan, data []byte) string {
	t.Helper()
	var w watched
	text := decodetest.Text(t, plan, data, &w)
	if bestKernel == assembly && w.encoder.band == nil {
		t.Fatal("no band was made")
	}
	return text
}

// edgeNumbers lie around each change in the number of digits or bits, and around
// multiples of the powers that a band divides by.
func edgeNumbers(r *rand.Rand) (numbers []uint64) {
	around := func(v uint64) { numbers = append(numbers, v-1, v, v+1, -v-1, -v, -v+1) }
	for i := range 64 {
		around(1 << i)
	}
	for i, power := 0, uint64(1); i < 20; i, power = i+1, power*10 {
		around(power)
		around(math.MaxUint64 / power * power)
		for range 40 {
			around(r.Uint64() >> r.UintN(64) / power * power)
		}
	}
	for i := range math.MaxUint64/uint64(1e16) + 1 {
		around(i * 1e16)
	}
	return numbers
}

func TestBandsSpellEveryInteger(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 1))
	numbers := edgeNumbers(r)
	// A band picks its way by its greatest number, so each comes among its like, and among any.
	slices.Sort(numbers)
	numbers = slices.Compact(numbers)
	numbers = append(numbers, numbers...)
	mixed := numbers[len(numbers)/2:]
	r.Shuffle(len(mixed), func(i, j int) { mixed[i], mixed[j] = mixed[j], mixed[i] })
	for _, v := range []uint64{1e4 - 1, 1e4, 1e8 - 1, 1e8, 1e16 - 1, 1e16} {
		numbers = append(numbers, slices.Repeat([]uint64{v}, 2*bandRows)...)
	}

	for name, order := range map[string]binary.AppendByteOrder{"le": binary.LittleEndian, "be": binary.BigEndian} {
		var data []byte
		for _, v := range numbers {
			data = order.AppendUint64(data, v)
		}
		for _, bits := range [][2]int{{63, 0}, {62, 0}, {53, 0}, {31, 0}, {26, 0}, {13, 0}, {7, 0}, {63, 5}, {40, 9}, {3, 3}} {
			high, low := bits[0], bits[1]
			field := fmt.Sprintf("n64 %s bits %d:%d", name, high, low)
			var want strings.Builder
			for _, v := range numbers {
				top, drop := v<<(63-high), 63-high+low
				fmt.Fprintf(&want, `{"u":%d,"s":%d,"e":%d}`+"\n", top>>drop, int64(top)>>drop, int64(^(top >> drop)))
			}
			plan := decodetest.Plan(t, fmt.Sprintf(`dec union { %s "u"  %[1]s signed "s" }  expr "~u" signed "e"`, field), decode.Options{})
			decodetest.Same(t, field, inBands(t, plan, data), want.String())
		}
	}
}

func TestBandsTakeNamesOfAnyLength(t *testing.T) {
	for length := 1; length < 70; length++ {
		name := strings.Repeat("n", length)
		var data []byte
		var want strings.Builder
		for i := range 2*bandRows + length {
			data = append(data, byte(i), byte(3*i), byte(5*i), byte(7*i), byte(11*i), byte(13*i))
			row := data[6*i:]
			fmt.Fprintf(&want, `{"a":%d,"%s":%d,"c":[%d,%d,%d,%d]}`+"\n", row[0], name, int8(row[1]), row[2], row[3], row[4], row[5])
		}
		plan := decodetest.Plan(t, `n8 "a"  n8 signed `+strconv.Quote(name)+`  4 n8 "c"`, decode.Options{})
		decodetest.Same(t, name, inBands(t, plan, data), want.String())
	}
}

func TestBandsHoldOtherValues(t *testing.T) {
	// The last two have values that outgrow a slot, so that a band is given up half made.
	long := strings.Repeat("x", 5000)
	for i, field := range []string{
		`buf 8 asc`, `buf 8 asc zterm`, `buf 5`, `buf 0`, `buf 4 as ipv4`, `buf 6 as mac`, `buf 16 as ipv6`, `buf 6 as utf16`, `n8 asc`,
		`n32 as float`, `n64 as float`, `n32 signed as fixed(2)`, `n32 time`, `n64 as time_ns`, `n8 as bool`, `n8 map Short`,
		`buf 100 asc`, `n8 map Long`,
	} {
		for _, layout := range []string{`%s "v"  8 n16 "a"`, `4 n32 signed "a"  %s "v"  4 n64 "b"`, `8 n8 "a"  %s "v"`} {
			text := `dec map Short { "none" 0  "a \"b\"" 1 }  map Long { "` + long + `" 1 }  def main { ` + fmt.Sprintf(layout, field) + " }"
			plan := decodetest.Plan(t, text, decode.Options{})
			r := rand.New(rand.NewPCG(2, uint64(i)))
			data := make([]byte, 60_000)
			for j := range data {
				// Plain letters come first, then anything, and then what takes most escaping.
				data[j] = []byte{'a' + byte(r.UintN(26)), byte(r.Uint32()), byte(r.UintN(3))}[3*j/len(data)]
			}
			t.Run(fmt.Sprintf(layout, field), func(t *testing.T) {
				withTwins(t, inBands(t, plan, data), plan, data, NDJSON{})
				outputs := []decode.Output{XML{}}
				for _, tabs := range []bool{false, true} {
					table, err := NewTable(Options{}, tabs, plan.Outline(false))
					if err != nil {
						t.Fatal(err)
					}
					outputs = append(outputs, table)
				}
				for _, output := range outputs {
					withTwins(t, decodetest.Text(t, plan, data, output), plan, data, output)
				}
			})
		}
	}
}
