package emit

import (
	"encoding/binary"
	"fmt"
	"strings"
	"testing"
	"time"

	"bdec/decode"
	"bdec/internal/decodetest"
)

func TestTrialsKeepTheFasterWay(t *testing.T) {
	var data []byte
	var want strings.Builder
	for i := range uint64(200_000) {
		data = binary.LittleEndian.AppendUint64(data, i*i)
		fmt.Fprintf(&want, `{"a":%d,"b":%d,"c":%d}`+"\n", uint32(i*i), i*i>>32, uint64(uint32(i*i))+1)
	}
	plan := decodetest.Plan(t, `le dec  n32 "a"  n32 "b"  expr "a + 1" "c"`, decode.Options{})
	for _, c := range []struct {
		lost, trials int
		kept         bool
	}{{0, trialsNeeded, true}, {trialsNeeded / 2, trialsNeeded, true}, {trialsNeeded/2 + 1, trialsNeeded/2 + 1, false}} {
		if bestKernel != assembly {
			c.trials, c.kept = 0, false
		}
		// The clock is read three times in a trial. Bands lose the first trials, and win the rest.
		var clock time.Time
		readings := 0
		w := watched{now: func() time.Time {
			if losing := readings/3 < c.lost; losing == (readings%3 == 1) {
				clock = clock.Add(time.Second)
			}
			readings++
			return clock
		}}
		decodetest.Same(t, fmt.Sprint(c), decodetest.Text(t, plan, data, &w), want.String())
		kept := false
		for _, template := range w.encoder.records.all {
			kept = kept || template.steps != nil
		}
		if kept != c.kept || readings != 3*c.trials {
			t.Errorf("after %d lost trials: bands kept is %v, after %d readings; want %v, after %d", c.lost, kept, readings, c.kept, 3*c.trials)
		}
	}
}
