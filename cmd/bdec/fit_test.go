package main

import (
	"encoding/binary"
	"encoding/xml"
	"fmt"
	"math"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"
)

type trackPoint struct {
	Timestamp string  `xml:"time"`
	Latitude  float64 `xml:"lat,attr"`
	Longitude float64 `xml:"lon,attr"`
	Altitude  float64 `xml:"ele"`
	HeartRate int     `xml:"extensions>TrackPointExtension>hr" json:"heart_rate"`
}

// rounded leaves the five decimals of a degree on which GPSBabel, whose circle is a step short, agrees.
func rounded(points []trackPoint) []trackPoint {
	for i, p := range points {
		points[i].Latitude = math.Round(p.Latitude*1e5) / 1e5
		points[i].Longitude = math.Round(p.Longitude*1e5) / 1e5
	}
	return points
}

func trackOf(t *testing.T, path string) []trackPoint {
	const query = `select(.message == "record") | {timestamp} + (.fields | add)`
	return rounded(decodeClean[trackPoint](t, path, "-s", example("fit.ini"), "-q", query))
}

func TestFITExampleReadsWhatGPSBabelWrites(t *testing.T) {
	var want []trackPoint
	var gpx strings.Builder
	for i := range 50 {
		p := trackPoint{fmt.Sprintf("2024-05-01T10:%02d:07Z", i), float64(i-20) / 8, float64(-i) / 16, float64(10*i - 100), 0}
		fmt.Fprintf(&gpx, `<trkpt lat="%v" lon="%v"><ele>%v</ele><time>%s</time></trkpt>`, p.Latitude, p.Longitude, p.Altitude, p.Timestamp)
		want = append(want, p)
	}
	path := filepath.Join(t.TempDir(), "course.fit")
	text := `<gpx version="1.0"><trk><trkseg>` + gpx.String() + `</trkseg></trk></gpx>`
	runPeer(t, []byte(text), "gpsbabel", "-t", "-i", "gpx", "-f", "-", "-o", "garmin_fit", "-F", path)
	sameRecords(t, trackOf(t, path), want)
}

func fitCheck(data []byte) (sum uint16) {
	for _, b := range data {
		sum ^= uint16(b)
		for range 8 {
			sum = sum>>1 ^ 0xa001*(sum&1)
		}
	}
	return sum
}

// activity has both byte orders, a local number that is laid out anew, a developer's field,
// heart rates that were not measured, and headers with five bits of the time.
func activity() []byte {
	var body []byte
	for i := range 120 {
		var order binary.AppendByteOrder = binary.LittleEndian
		isBig := byte(i / 40 % 2)
		if isBig == 1 {
			order = binary.BigEndian
		}
		place := []byte{0, 4, 0x85, 1, 4, 0x85, 2, 2, 0x84, 3, 1, 2}
		if i%40 == 0 {
			record := order.AppendUint16([]byte{0, isBig}, 20)
			body = slices.Concat(body, []byte{0x60 | 9}, record, []byte{5, 253, 4, 0x86}, place, []byte{1, 0, 3, 0})
			body = slices.Concat(body, []byte{0x40 | 2}, record, []byte{4}, place)
		}
		clock, hasTime := uint32(1_000_000_000+7*i), i%10 == 0
		if hasTime {
			body = order.AppendUint32(append(body, 9), clock)
		} else {
			body = append(body, 0x80|2<<5|byte(clock%32))
		}
		body = order.AppendUint32(body, uint32(int32(i-60)<<21))
		body = order.AppendUint32(body, uint32(int32(-i)<<22))
		body = order.AppendUint16(body, uint16(2400+5*i))
		body = append(body, []byte{byte(60 + i), 0xff}[i%7/6])
		if hasTime {
			body = append(body, 1, 2, 3)
		}
	}
	file := slices.Concat(binary.LittleEndian.AppendUint32([]byte{12, 0x20, 0, 8}, uint32(len(body))), []byte(".FIT"), body)
	return binary.LittleEndian.AppendUint16(file, fitCheck(file))
}

func TestFITExampleAgreesWithGPSBabelOnAnActivity(t *testing.T) {
	path := writeFile(t, t.TempDir(), "activity.fit", activity())
	var gpx struct {
		Points []trackPoint `xml:"trk>trkseg>trkpt"`
	}
	text := runPeer(t, nil, "gpsbabel", "-t", "-i", "garmin_fit", "-f", path, "-o", "gpx,garminextensions", "-F", "-")
	if err := xml.Unmarshal([]byte(text), &gpx); err != nil {
		t.Fatal(err)
	}
	// GPSBabel counts five bits of the time from the last full one, and so loses each 32 seconds.
	start := time.Date(1989, 12, 31, 0, 0, 1_000_000_000, 0, time.UTC)
	for i := range gpx.Points {
		gpx.Points[i].Timestamp = start.Add(time.Duration(7*i) * time.Second).Format(time.RFC3339)
	}
	sameRecords(t, trackOf(t, path), rounded(gpx.Points))
}

func TestFITExampleIsWrittenBack(t *testing.T) {
	data := activity()
	all := runBdec(t, data, "-s", example("fit.ini"), "--all", "--header")
	if o := runBdec(t, []byte(all.stdout), "encode", "-s", example("fit.ini")); o != (outcome{stdout: string(data)}) {
		t.Errorf("encode gives status %d and other bytes\n%s", o.status, o.stderr)
	}
}

func TestFITExampleTestsTheChecksum(t *testing.T) {
	data := activity()
	data[len(data)-4]++
	o := runBdec(t, data, "-s", example("fit.ini"))
	if o.status != statusNonconforming || !strings.Contains(o.stderr, "check: check failed") {
		t.Errorf("status %d and %q", o.status, o.stderr)
	}
}
