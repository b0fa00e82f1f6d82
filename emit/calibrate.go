package emit

// trials find out whether bands or rows are faster for a template on this processor.
// No flag tells: on ticks, bands save a sixth of the time with 256-bit vector units,
// and cost a seventh more on a Zen 1, whose units are half as wide.
type trials struct {
	held int
	lost int // by the bands
}

// trialsNeeded is enough that a few interrupted trials do not decide.
const trialsNeeded = 15

// tryBands formats the first of count rows, in bands if those pay, and returns how many.
func (f *formatter) tryBands(t *template, data []byte, values []uint64, count, room int) (done int) {
	if !t.planned {
		t.steps, t.planned = stepsFor(t), true
	}
	half := count / (2 * bandRows) * bandRows
	switch {
	case t.steps == nil:
		return 0
	case t.trials.held == trialsNeeded || half == 0 || f.now == nil:
		return f.runBands(t, data, values, count, room)
	}

	f.grow(min(count*room, flushSize))
	start := f.now()
	done = f.runBands(t, data, values, half, room)
	if done < half {
		return done
	}
	steps, middle := t.steps, f.now()
	t.steps = nil // so that run takes the rows
	f.run(t, data[half*t.size:][:half*t.size], values[half*t.values:], half)
	t.trials.held++
	if f.now().Sub(middle) < middle.Sub(start) {
		t.trials.lost++
	}
	if 2*t.trials.lost < trialsNeeded {
		t.steps = steps
	}
	return 2 * half
}
