package ecu

import (
	"bytes"
	"slices"
)

// An exchange is a request and the frames that answer it.
type exchange struct {
	Place
	request []byte // perhaps with its checksum
	reply   []byte
	ends    []int // of the parts of reply, as they were recorded
	failure code  // or 0
	framing framing
	supply  supply
	named   namedJobs

	explained       bool // a run that counts has taken it, or it has been passed over
	sharedWithFirst bool // the initialising job has taken it, and another job may take it too
}

// A namedJobs has the jobs that a trace names, in the order in which they are preferred. Each may be nil.
type namedJobs [2]*routine

const (
	latestJob  = iota // named since the request before
	runningJob        // the latest named, apart from the initialising job
)

// cost is about how many bytes the exchange holds.
func (e *exchange) cost() uint64 { return uint64(256 + len(e.request) + len(e.reply) + 8*len(e.ends)) }

// A traffic is a recording of exchanges in their order. It reads no further than
// a job needs, so a live one is decoded at once.
type traffic struct {
	session *session
	in      *reader
	kind    recordingKind

	queue []*exchange // those that have been read, from the first unexplained one on
	spare []*exchange // kept to be used again
	open  *exchange   // the latest, while it can get more frames
	held  uint64      // the cost of the queue
	ended bool

	hasExchanges bool

	recorded framing // as the recording says or shows
	expected framing // as the jobs will say, if they agree
	supply   supply
	named    namedJobs
	starts   map[string][]*routine // the jobs, by their first requests
	trace    traceState
	frame    []byte

	// Of the current run.
	next    int         // the index in queue of the first exchange that it may take
	took    []*exchange // the exchanges that it has taken
	current *exchange   // the latest of those, or nil if its latest request was not found
	sought  []byte      // the request that is being looked for
	part    int         // the index of the next part of current's reply
	rest    []byte      // the frames that are left of the part before that
}

func newTraffic(in *reader, kind recordingKind, s *session) *traffic {
	return &traffic{session: s, in: in, kind: kind}
}

// read takes a little more of the recording, and reports whether there was any.
func (t *traffic) read() bool {
	if t.ended {
		return false
	}
	var more bool
	switch t.kind {
	case interfaceTrace:
		more = t.readInterfaceTrace()
	case libraryTrace:
		more = t.readLibraryTrace()
	case hexFrames:
		more = t.readHexFrame()
	default:
		more = t.readBinaryFrame()
	}
	if t.held > t.session.opts.MaxRecord+maxLine {
		t.in.errorf("one job or reply takes more of the recording than the limit of %d bytes (--max-record)",
			t.session.opts.MaxRecord)
		more, t.in.broken = false, true
	}
	t.ended = !more
	if t.ended {
		t.close()
	}
	return true
}

func (t *traffic) close() { t.open = nil }

func (t *traffic) request(at Place, frame []byte) {
	if len(t.spare) == 0 {
		t.spare = append(t.spare, new(exchange))
	}
	t.hasExchanges = true
	e := t.spare[len(t.spare)-1]
	*e = exchange{
		Place:   at,
		request: append(e.request[:0], frame...),
		reply:   e.reply[:0],
		ends:    e.ends[:0],
		framing: t.recorded,
		supply:  t.supply,
		named:   t.named,
	}
	t.spare = t.spare[:len(t.spare)-1]
	t.queue = append(t.queue, e)
	t.open = e
	t.named[latestJob] = nil
	t.held += e.cost()
}

func (t *traffic) reply(at Place, frame []byte) {
	if t.open == nil {
		t.request(at, nil)
	}
	// If its job is over, that has not asked for more.
	if e := t.open; !e.explained {
		t.held -= e.cost()
		e.reply = append(e.reply, frame...)
		e.ends = append(e.ends, len(e.reply))
		t.held += e.cost()
	}
}

// at returns an exchange of the queue, or nil if the recording ends first.
func (t *traffic) at(i int) *exchange {
	for i >= len(t.queue) {
		if !t.read() {
			return nil
		}
	}
	return t.queue[i]
}

// first returns the earliest exchange that is not explained, or nil.
func (t *traffic) first() *exchange {
	for {
		done := 0
		for done < len(t.queue) && t.queue[done].explained {
			t.held -= t.queue[done].cost()
			done++
		}
		// One that is still open is used again only by the request that closes it.
		t.spare = append(t.spare, t.queue[:done]...)
		t.queue = slices.Delete(t.queue, 0, done)
		if e := t.at(0); e == nil || !e.explained {
			return e
		}
	}
}

// begin starts a run, which takes exchanges on trial.
func (t *traffic) begin() {
	t.next = 0
	t.took = t.took[:0]
	t.current = nil
	t.rest = nil
}

// lookAhead is how many exchanges of other conversations a job's next one may lie behind.
const lookAhead = 16

// sends reports whether the exchange has this request, with or without a checksum.
func (e *exchange) sends(request []byte) bool {
	n := len(request)
	if len(e.request) != n+1 {
		return bytes.Equal(e.request, request)
	}
	if n == 0 || !bytes.HasPrefix(e.request, request) {
		return false
	}
	// The last byte is one, perhaps a bad one, if a length says so; or else if it adds up.
	sized := func(f framing) bool { return f.size(e.request) == n+1 }
	return slices.ContainsFunc(framingsToTry[anyFraming], sized) || ds2.checksumFits(e.request) || bmwFast.checksumFits(e.request)
}

// find takes the next exchange with the unit, if that has this request.
func (t *traffic) find(request []byte) *exchange {
	t.sought = append(t.sought[:0], request...)
	for i, passed := t.next, 0; passed <= lookAhead; i++ {
		e := t.at(i)
		switch {
		case e == nil:
			return nil
		case e.explained:
			continue
		case e.sends(request):
			t.next = i + 1
			t.took = append(t.took, e)
			return e
		}
		wanted, _ := t.session.framingNow().unit(request)
		if unit, idle := anyFraming.unit(e.request); wanted < 0 || unit == wanted && !idle {
			return nil
		}
		passed++
	}
	return nil
}

// nextFrame returns another of the current exchange's, or nil.
func (t *traffic) nextFrame(f framing) (frame []byte) {
	e := t.current
	if e == nil {
		return nil
	}
	if t.rest == nil {
		for t.part == len(e.ends) && t.open == e && t.read() {
			continue
		}
		if t.part == len(e.ends) {
			return nil
		}
		t.rest = e.part(t.part)
		t.part++
	}
	frame, t.rest = f.next(t.rest)
	return frame
}

func (e *exchange) part(i int) []byte {
	if i == 0 {
		return e.reply[:e.ends[0]]
	}
	return e.reply[e.ends[i-1]:e.ends[i]]
}

func (t *traffic) send(request []byte, f framing) answer {
	if len(request) == 0 {
		if frame := t.nextFrame(f); frame != nil {
			return answer{frame: frame, at: t.current.Place}
		}
	}
	e := t.find(request)
	t.current = e
	t.part = 0
	t.rest = nil
	if e == nil {
		// That no further frame came is nothing that a recording would show.
		return answer{missing: len(request) > 0}
	}
	t.session.job.Progress()
	a := answer{frame: t.nextFrame(f), at: e.Place}
	a.failure = e.failure
	if len(e.request) > len(request) {
		a.sent = e.request
	}
	return a
}

func (t *traffic) keyBytes() []byte { return nil }

func (t *traffic) voltage(which supplyKind) measurement {
	if t.current != nil {
		return t.current.supply[which]
	}
	if e := t.at(0); e != nil {
		return e.supply[which]
	}
	return t.supply[which]
}
