package main

import (
	"fmt"
	"slices"
	"strings"
	"testing"
)

type bundledGIFBlock struct {
	Block   string
	Left    int                     `json:"image_left_position"`
	Top     int                     `json:"image_top_position"`
	Width   int                     `json:"image_width"`
	Height  int                     `json:"image_height"`
	Delay   *int                    `json:"delay_time"`
	Comment []struct{ Text string } `json:"comment_data"`
	Header  struct {
		Width  int `json:"logical_screen_width"`
		Height int `json:"logical_screen_height"`
	} `json:"_header"`
}

func TestFormatGIFAgreesWithIdentify(t *testing.T) {
	formatIsNotSpooled(t, "gif")
	for name, args := range map[string]string{
		"GIF87:old.gif": "-size 9x5 xc:red",
		"comment.gif":   "-size 120x90 plasma: -interlace GIF -set comment " + strings.Repeat("long", 150),
		"moving.gif":    "-loop 3 -delay 7 -size 40x30 plasma: -delay 300 -size 10x20 -page +5+6 gradient:red-blue",
	} {
		t.Run(name, func(t *testing.T) {
			path := convertImage(t, name, args)
			blocks := decodeClean[bundledGIFBlock](t, path, "-f", "gif", "--header")
			var got []string
			screen, delay, comment := blocks[0].Header, 0, ""
			for _, b := range blocks {
				for _, part := range b.Comment {
					comment += part.Text
				}
				if b.Delay != nil {
					delay = *b.Delay
				}
				if b.Block == "image" {
					got = append(got, fmt.Sprintf("%dx%d%+d%+d %dx%d %d %s\n", screen.Width, screen.Height, b.Left, b.Top, b.Width, b.Height, delay, comment))
				}
			}
			sameRecords(t, got, slices.Collect(strings.Lines(runPeer(t, nil, "identify", "-format", `%g %wx%h %T %c\n`, path))))
		})
	}
}

func TestFormatGIFExtensions(t *testing.T) {
	file := readFile(t, convertImage(t, "loop.gif", "-loop 0 -size 2x2 xc:red xc:blue"))
	o := runBdec(t, append(file[:len(file)-1], "\x21\x42\x02ab\x01c\x00;"...), "-f", "gif")
	for _, want := range []string{`"loop_count":0`, `"label":"0x42","sub_blocks":[{"data":"6162"},{"data":"63"}]`, `{"block":"trailer"}`} {
		if o.status != statusOK || !strings.Contains(o.stdout, want) {
			t.Errorf("no %s in %v", want, o)
		}
	}
}
