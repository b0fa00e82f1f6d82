package main

import (
	"errors"
	"fmt"
	"math/bits"
	"os"
	"strconv"
	"strings"

	"bdec/decode"
)

// A shard is the value of --shard. The zero one is the whole.
type shard struct{ number, of uint64 }

func (s *shard) UnmarshalText(text []byte) (err error) {
	k, n, _ := strings.Cut(string(text), "/")
	if s.number, err = strconv.ParseUint(k, 10, 64); err == nil {
		s.of, err = strconv.ParseUint(n, 10, 64)
	}
	if err != nil || s.number < 1 || s.number > s.of {
		return fmt.Errorf("expected K/N with K from 1 to N, such as 1/4, not %q", text)
	}
	return nil
}

// boundary returns size*k/N, whose product may not fit in 64 bits.
func (s shard) boundary(size, k uint64) uint64 {
	high, low := bits.Mul64(size, k)
	offset, _ := bits.Div64(high, low, s.of)
	return offset
}

// checkShard refuses a plan that --shard cannot split.
func (d *decoding) checkShard() error {
	if d.Shard == (shard{}) {
		return nil
	}
	err := d.plan.CanShard()
	if d.AllowFiles {
		err = errors.New("with --allow-files, every shard would write the same files")
	}
	if err != nil {
		return fmt.Errorf("--shard cannot split this: %w", err)
	}
	return nil
}

// cut limits a job to its part of an open input.
func (d *decoding) cut(src *source, job *decode.Job) error {
	if d.Shard == (shard{}) {
		return nil
	}
	if d.plan.Schema.Text {
		src.in.AsText()
	}
	var size uint64
	if f, ok := src.reader.(*os.File); !src.in.MayBlock() {
		end, _ := src.in.End() // open has seen any error
		size = end - job.Base
	} else if info, err := f.Stat(); !ok || err != nil || !info.Mode().IsRegular() {
		return errors.New("a pipe or a device cannot be split; give a file")
	} else if info.Size() > 0 {
		return errors.New("a file that is compressed, or in UTF-16 or UTF-32, cannot be split; convert it first")
	}
	t := src.tally
	t.from, t.to = d.Shard.boundary(size, d.Shard.number-1), d.Shard.boundary(size, d.Shard.number)
	job.Shard = &decode.Shard{From: job.Base + t.from, To: job.Base + t.to}
	if d.Shard.number == 1 {
		job.Shard.From = 0
	}
	if d.Shard.number == d.Shard.of {
		job.Shard.To = decode.Nowhere
	}
	job.Shard.Header = d.Shard.number == 1 || d.query != nil && d.query.NeedsHeader()
	return nil
}
