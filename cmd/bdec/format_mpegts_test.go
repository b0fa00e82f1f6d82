package main

import (
	"cmp"
	"encoding/binary"
	"encoding/json"
	"fmt"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

type transportPacket struct {
	PID        int
	Payload    string
	Adaptation struct {
		PCR int64
	} `json:"adaptation_field"`
	PAT struct {
		Programs []struct {
			Number int `json:"program_number"`
			PID    int `json:"program_map_PID"`
		}
	}
	PMT *struct {
		Number  int `json:"program_number"`
		Clock   int `json:"PCR_PID"`
		Streams []struct {
			Type int `json:"stream_type"`
			PID  int `json:"elementary_PID"`
		}
	}
	PES *struct{ PTS, DTS int64 }
}

func ffmpegTransportStream(t *testing.T, args string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "made.ts")
	const inputs = "-v error -f lavfi -i testsrc=d=0.6:s=64x48 -f lavfi -i sine=d=0.6 -map 0 -map 1 -c:v mpeg2video -bf 2 -g 6 "
	runPeer(t, nil, "ffmpeg", append(strings.Fields(inputs+args), path)...)
	return path
}

func TestMPEGTSFormatAgreesWithFfprobe(t *testing.T) {
	t.Parallel()
	for name, args := range map[string]string{
		"plain":                    "-c:a mp2",
		"two programs":             "-c:a aac -program program_num=7:st=0 -program program_num=9:st=1",
		"padded, times of 33 bits": "-c:a mp2 -muxrate 1000000 -output_ts_offset 50000 -metadata:s:1 language=eng",
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			path := ffmpegTransportStream(t, args)
			var probe struct {
				Programs []struct {
					Number  int `json:"program_num"`
					Map     int `json:"pmt_pid"`
					Clock   int `json:"pcr_pid"`
					Streams []struct {
						ID   string
						Type string `json:"codec_tag"`
					}
				}
				Packets []struct {
					PTS, DTS  int64
					Pos, Size json.Number
				}
			}
			text := runPeer(t, nil, "ffprobe", append(strings.Fields(
				"-v error -fflags +noparse+nofillin -correct_ts_overflow 0 -of json -show_programs -show_packets"), path)...)
			if err := json.Unmarshal([]byte(text), &probe); err != nil {
				t.Fatal(err)
			}
			var got, want []string
			for _, p := range probe.Programs {
				want = append(want, fmt.Sprintln("program", p.Number, p.Map))
				for _, s := range p.Streams {
					want = append(want, fmt.Sprintln("stream", p.Number, p.Map, p.Clock, number(t, s.ID, 0), number(t, s.Type, 0)))
				}
			}
			for _, p := range probe.Packets {
				want = append(want, fmt.Sprintln("PES", p.Pos, p.PTS, p.DTS, p.Size))
			}

			packets := decodeClean[transportPacket](t, path, "-f", "mpegts", "--numeric")
			var clocks []string
			for i, p := range packets {
				for _, program := range p.PAT.Programs {
					got = append(got, fmt.Sprintln("program", program.Number, program.PID))
				}
				if p.PMT != nil {
					for _, s := range p.PMT.Streams {
						got = append(got, fmt.Sprintln("stream", p.PMT.Number, p.PID, p.PMT.Clock, s.PID, s.Type))
					}
				}
				if p.PES != nil {
					got = append(got, fmt.Sprintln("PES", i*188, p.PES.PTS, cmp.Or(p.PES.DTS, p.PES.PTS), elementarySize(packets[i:])))
				}
				if p.Adaptation.PCR != 0 {
					clocks = append(clocks, fmt.Sprintf("0x%016x", p.Adaptation.PCR))
				}
			}
			slices.Sort(got)
			slices.Sort(want)
			sameRecords(t, slices.Compact(got), want)
			// ffprobe does not show the clock.
			sameRecords(t, clocks, strings.Fields(runPeer(t, nil, "tshark", "-n", "-r", path, "-X", "read_format:MPEG2 transport stream",
				"-T", "fields", "-e", "mp2t.af.pcr")))
		})
	}
}

// elementarySize adds up the payloads of the PES packet that starts in the first packet.
func elementarySize(packets []transportPacket) (size int) {
	for i, p := range packets {
		if p.PID == packets[0].PID {
			if i > 0 && p.PES != nil {
				break
			}
			size += len(p.Payload) / 2
		}
	}
	return size
}

func TestMPEGTSFormatRegainsSync(t *testing.T) {
	t.Parallel()
	data := readFile(t, ffmpegTransportStream(t, "-c:a mp2"))
	want := runBdec(t, data, "-f", "mpegts").stdout
	damaged := slices.Concat([]byte("GIF"), data[:5*188], []byte("xGGGx"), data[5*188:], data[:100])
	o := decodeFile(t, writeFile(t, t.TempDir(), "damaged", damaged), "-f", "mpegts")
	if o.stdout != want || strings.Count(want, "\n") != len(data)/188 || !strings.Contains(o.stderr, "skipped 108 bytes in all") {
		t.Errorf("got %d packets of %d\n%s", strings.Count(o.stdout, "\n"), len(data)/188, o.stderr)
	}
}

func TestMPEGTSFormatInLongerPackets(t *testing.T) {
	t.Parallel()
	m2ts := readFile(t, ffmpegTransportStream(t, "-c:a mp2 -mpegts_m2ts_mode 1"))
	var plain, withParity []byte
	var arrivals []uint32
	for packet := range slices.Chunk(m2ts, 192) {
		plain = append(plain, packet[4:]...)
		withParity = slices.Concat(withParity, packet[4:], []byte("Goes for parity."))
		arrivals = append(arrivals, binary.BigEndian.Uint32(packet)&0x3fffffff)
	}
	for _, packets := range []int{2, 6, len(arrivals)} {
		want := runBdec(t, plain[:188*packets], "-f", "mpegts").stdout
		for size, data := range map[int][]byte{192: m2ts, 204: withParity} {
			got := runBdec(t, data[:size*packets], "-f", "mpegts")
			if got != (outcome{stdout: want}) || strings.Count(want, "\n") != packets {
				t.Errorf("%d packets of %d bytes gave %d: %s", packets, size, strings.Count(got.stdout, "\n"), got.stderr)
			}
		}
	}
	sameRecords(t, records[uint32](t, runBdec(t, m2ts, "-f", "mpegts", "-D", "ARRIVAL", "-q", ".arrival_time_stamp").stdout), arrivals)

	// The size is found again after noise.
	damaged := slices.Concat([]byte("noise"), m2ts[:5*192], []byte("xGGGx"), m2ts[5*192:])
	if got := runBdec(t, damaged, "-f", "mpegts"); got.stdout != runBdec(t, plain, "-f", "mpegts").stdout {
		t.Errorf("got %d packets of %d\n%s", strings.Count(got.stdout, "\n"), len(arrivals), got.stderr)
	}
}

func TestMPEGTSFormatKeepsDamagedPackets(t *testing.T) {
	t.Parallel()
	data := readFile(t, ffmpegTransportStream(t, "-c:a mp2"))[:4*188]
	var all []byte
	for i := range data {
		if i%188 != 0 {
			for _, b := range []byte{0, 0xb7, 0xff} {
				all = append(all, data[i/188*188:][:188]...)
				all[len(all)-188+i%188] = b
			}
		}
	}
	if got := decodeClean[transportPacket](t, writeFile(t, t.TempDir(), "damaged", all), "-f", "mpegts", "--numeric"); len(got) != len(all)/188 {
		t.Errorf("got %d packets, want %d", len(got), len(all)/188)
	}
}

func TestMPEGTSFormatBasics(t *testing.T) {
	t.Parallel()
	streamsFromPipe(t, "mpegts")
	skipsOtherFormat(t, "mpegts", "sync_byte")
}
