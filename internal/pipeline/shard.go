package pipeline

import (
	"errors"
	"fmt"
	"math/bits"
	"os"
	"strconv"
	"strings"

	"bdec/decode"
)

// A Shard is one of several equal byte ranges of a file, numbered from 1. The zero one is the whole file.
// The caller sees to it that the plan can be split.
type Shard struct{ Number, Of uint64 }

// IsZero reports whether no shard has been asked for.
func (s Shard) IsZero() bool { return s == Shard{} }

// UnmarshalText reads "K/N".
func (s *Shard) UnmarshalText(text []byte) error {
	k, n, _ := strings.Cut(string(text), "/")
	number, numberErr := strconv.ParseUint(k, 10, 64)
	of, ofErr := strconv.ParseUint(n, 10, 64)
	if numberErr != nil || ofErr != nil || number < 1 || number > of {
		return fmt.Errorf("expected K/N with K from 1 to N, such as 1/4, not %q", text)
	}
	*s = Shard{Number: number, Of: of}
	return nil
}

// Label is for a file's name. Those of one N sort in the order of the shards.
func (s Shard) Label() string {
	of := strconv.FormatUint(s.Of, 10)
	return fmt.Sprintf("%0*d-of-%s", len(of), s.Number, of)
}

// boundary returns size*k/N, whose product may not fit in 64 bits.
func (s Shard) boundary(size, k uint64) uint64 {
	high, low := bits.Mul64(size, k)
	offset, _ := bits.Div64(high, low, s.Of)
	return offset
}

// limitToShard limits a job to its part of an open input.
func (r *Run) limitToShard(src *Source, job *decode.Job) error {
	shard := r.Shard
	if shard.IsZero() {
		return nil
	}
	if r.plan.Schema.Text {
		src.in.AsText()
	}
	size, err := src.sizeToSplit()
	if err != nil {
		return err
	}
	from, to := shard.boundary(size, shard.Number-1), shard.boundary(size, shard.Number)
	src.counter.from, src.counter.to = from, to
	job.Shard = &decode.Shard{From: job.Base + from, To: job.Base + to, Header: shard.Number == 1 || r.queryNeedsHeader()}
	if shard.Number == 1 {
		job.Shard.From = 0
	}
	if shard.Number == shard.Of {
		job.Shard.To = decode.Nowhere
	}
	return nil
}

// sizeToSplit returns the size of an open source, or says why it has none before it is read.
func (src *Source) sizeToSplit() (uint64, error) {
	if !src.in.MayBlock() {
		end, _ := src.in.End() // Open has seen any error
		return end - src.space.Base, nil
	}
	errNotFile := errors.New("a pipe or a device cannot be split; give a file")
	file, ok := src.reader.(*os.File)
	if !ok {
		return 0, errNotFile
	}
	info, err := file.Stat()
	if err != nil || !info.Mode().IsRegular() {
		return 0, errNotFile
	}
	if info.Size() > 0 {
		return 0, errors.New("a file that is compressed, or in UTF-16 or UTF-32, cannot be split; convert it first")
	}
	return 0, nil
}
