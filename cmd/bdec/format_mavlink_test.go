package main

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"testing"
)

// mavlinkMessages gives each field's type, name and count, in the order of the wire. CRC_EXTRA
// is a hash of these, so a frame passes only if they agree with the schema's published value.
var mavlinkMessages = []struct {
	id                       int
	name, fields, extensions string
}{
	{0, "HEARTBEAT", "u32 custom_mode,u8 type,u8 autopilot,u8 base_mode,u8 system_status,u8 mavlink_version", ""},
	{1, "SYS_STATUS", "u32 onboard_control_sensors_present,u32 onboard_control_sensors_enabled,u32 onboard_control_sensors_health,u16 load,u16 voltage_battery,i16 current_battery,u16 drop_rate_comm,u16 errors_comm,u16 errors_count1,u16 errors_count2,u16 errors_count3,u16 errors_count4,i8 battery_remaining", ""},
	{2, "SYSTEM_TIME", "u64 time_unix_usec,u32 time_boot_ms", ""},
	{22, "PARAM_VALUE", "f32 param_value,u16 param_count,u16 param_index,c8 param_id 16,u8 param_type", ""},
	{24, "GPS_RAW_INT", "u64 time_usec,i32 lat,i32 lon,i32 alt,u16 eph,u16 epv,u16 vel,u16 cog,u8 fix_type,u8 satellites_visible", "i32 alt_ellipsoid,u32 h_acc,u32 v_acc,u32 vel_acc,u32 hdg_acc,u16 yaw"},
	{27, "RAW_IMU", "u64 time_usec,i16 xacc,i16 yacc,i16 zacc,i16 xgyro,i16 ygyro,i16 zgyro,i16 xmag,i16 ymag,i16 zmag", "u8 id,i16 temperature"},
	{29, "SCALED_PRESSURE", "u32 time_boot_ms,f32 press_abs,f32 press_diff,i16 temperature", "i16 temperature_press_diff"},
	{30, "ATTITUDE", "u32 time_boot_ms,f32 roll,f32 pitch,f32 yaw,f32 rollspeed,f32 pitchspeed,f32 yawspeed", ""},
	{31, "ATTITUDE_QUATERNION", "u32 time_boot_ms,f32 q1,f32 q2,f32 q3,f32 q4,f32 rollspeed,f32 pitchspeed,f32 yawspeed", ""},
	{32, "LOCAL_POSITION_NED", "u32 time_boot_ms,f32 x,f32 y,f32 z,f32 vx,f32 vy,f32 vz", ""},
	{33, "GLOBAL_POSITION_INT", "u32 time_boot_ms,i32 lat,i32 lon,i32 alt,i32 relative_alt,i16 vx,i16 vy,i16 vz,u16 hdg", ""},
	{62, "NAV_CONTROLLER_OUTPUT", "f32 nav_roll,f32 nav_pitch,f32 alt_error,f32 aspd_error,f32 xtrack_error,i16 nav_bearing,i16 target_bearing,u16 wp_dist", ""},
	{74, "VFR_HUD", "f32 airspeed,f32 groundspeed,f32 alt,f32 climb,i16 heading,u16 throttle", ""},
	{76, "COMMAND_LONG", "f32 param1,f32 param2,f32 param3,f32 param4,f32 param5,f32 param6,f32 param7,u16 command,u8 target_system,u8 target_component,u8 confirmation", ""},
	{77, "COMMAND_ACK", "u16 command,u8 result", "u8 progress,i32 result_param2,u8 target_system,u8 target_component"},
	{147, "BATTERY_STATUS", "i32 current_consumed,i32 energy_consumed,i16 temperature,u16 voltages 10,i16 current_battery,u8 id,u8 battery_function,u8 type,i8 battery_remaining", "i32 time_remaining,u8 charge_state"},
	{253, "STATUSTEXT", "u8 severity,c8 text 50", "u16 id,u8 chunk_seq"},
}

func mavlinkCRC(data []byte) uint16 {
	crc := uint16(0xffff)
	for _, b := range data {
		crc ^= uint16(b)
		for range 8 {
			crc = crc>>1 ^ crc&1*0x8408
		}
	}
	return crc
}

func mavlinkExtra(name, fields string) byte {
	types := strings.NewReplacer("c8", "char", "f32", "float")
	seed := []byte(name + " ")
	for field := range strings.SplitSeq(fields, ",") {
		words := strings.Fields(field)
		kind := types.Replace(words[0])
		if kind == words[0] {
			kind = strings.TrimPrefix(kind[:1], "i") + "int" + kind[1:] + "_t"
		}
		if seed = fmt.Appendf(seed, "%s %s ", kind, words[1]); len(words) > 2 {
			count, _ := strconv.Atoi(words[2])
			seed = append(seed, byte(count))
		}
	}
	crc := mavlinkCRC(seed)
	return byte(crc ^ crc>>8)
}

func mavlinkFrame(version, id int, extra byte, payload, signature []byte) []byte {
	frame := []byte{0xfe, byte(len(payload)), 9, 1, 2, byte(id)}
	if version == 2 {
		frame = []byte{0xfd, byte(len(payload)), byte(min(len(signature), 1)), 0, 9, 1, 2, byte(id), byte(id >> 8), byte(id >> 16)}
	}
	frame = append(frame, payload...)
	return append(binary.LittleEndian.AppendUint16(frame, mavlinkCRC(slices.Concat(frame[1:], []byte{extra}))), signature...)
}

// mavlinkValues reads a payload as a receiver does, with zeros after its end.
func mavlinkValues(fields string, payload []byte) (values map[string]string, size int) {
	values, payload = map[string]string{}, slices.Concat(payload, make([]byte, 255))
	for field := range strings.SplitSeq(strings.TrimSuffix(fields, ","), ",") {
		var kind rune
		var name string
		bits, count := 0, 1
		_, _ = fmt.Sscanf(field, "%c%d %s %d", &kind, &bits, &name, &count) // the count is optional
		if kind == 'c' {
			values[name] = string([]rune(strings.TrimRight(string(payload[size:size+count]), "\x00")))
			size += count
			continue
		}
		var list []string
		for range count {
			n := littleInteger(payload[size:size+bits/8], kind == 'i')
			size += bits / 8
			value := fmt.Sprint(n)
			switch {
			case kind == 'f':
				value = fmt.Sprint(math.Float32frombits(uint32(n)))
			case name == "lat" || name == "lon":
				value = fmt.Sprintf("%.7f", float64(n)/1e7)
			case kind == 'u':
				value = fmt.Sprint(uint64(n))
			}
			list = append(list, value)
		}
		if values[name] = list[0]; count > 1 {
			values[name] = fmt.Sprint(list)
		}
	}
	return values, size
}

func TestMAVLinkFormatAtEveryTrimmedLength(t *testing.T) {
	t.Parallel()
	for _, m := range mavlinkMessages {
		all := m.fields + "," + m.extensions
		_, base := mavlinkValues(m.fields, nil)
		_, size := mavlinkValues(all, nil)
		payload := make([]byte, size)
		for i := range payload {
			if payload[i] = byte(0x41 + i); !strings.Contains(all, "c8") {
				payload[i] += 0x60 // so that a wrong sign shows
			}
		}
		var data []byte
		var got, want []map[string]string
		add := func(version, n int) {
			values, _ := mavlinkValues(all, payload[:n])
			data, want = append(data, mavlinkFrame(version, m.id, mavlinkExtra(m.name, m.fields), payload[:n], nil)...), append(want, values)
		}
		add(1, base)
		for n := range size {
			add(2, n+1)
		}
		for _, frame := range decodeClean[map[string]any](t, writeFile(t, t.TempDir(), m.name, data), "-f", "mavlink") {
			message, _ := frame[strings.ToLower(m.name)].(map[string]any)
			values := map[string]string{}
			for name, value := range message {
				if values[name] = fmt.Sprint(value); strings.Contains(","+all+",", ",f32 "+name+",") {
					f, _ := strconv.ParseFloat(values[name], 32)
					values[name] = fmt.Sprint(float32(f))
				}
			}
			got = append(got, values)
		}
		sameRecords(t, got, want)
	}
}

func TestMAVLinkFormatSample(t *testing.T) {
	t.Parallel()
	o := decodeFile(t, sample(t, "battery_status.tlog"), "-f", "mavlink", "-q",
		"[.timestamp, .name, (.battery_status | .temperature, .voltages[0], .battery_remaining, .time_remaining)]")
	want := `["1970-01-01T00:00:47.333000Z","BATTERY_STATUS",32767,12587,100,0]` + "\n"
	if o.stdout != want || o.status != statusOK || !strings.Contains(o.stderr, "skipped 14 bytes") {
		t.Errorf("got %+v, want %s", o, want)
	}
}

func TestMAVLinkFormatAmongNoise(t *testing.T) {
	t.Parallel()
	beat := []byte{1, 0, 0, 0, 2, 3, 4, 5, 3}
	frames := [][]byte{
		mavlinkFrame(1, 0, 50, beat, nil),
		mavlinkFrame(2, 0, 51, beat, nil), // a bad checksum
		mavlinkFrame(2, 0, 50, append(beat, 0xee), bytes.Repeat([]byte{7}, 13)),
		mavlinkFrame(2, 70000, 99, []byte{0xab}, nil),
		mavlinkFrame(1, 200, 134, []byte{0xcd}, nil),
	}
	const query = "[.version, .msgid, .link_id, .payload // .heartbeat.extensions, has(\"timestamp\")]"
	const want = "[1,0,null,null,T]\n[2,0,7,\"ee\",T]\n[2,70000,null,\"ab\",T]\n[1,200,null,\"cd\",T]\n"
	noise, stamp := []byte("\xfe\x09ab\xfd\x20\x00\x00cd"), []byte{0, 6, 1, 2, 3, 4, 5, 6}
	for _, c := range []struct {
		start, between []byte
		tlog           bool
		flags          []string
	}{
		{noise, noise, false, nil},
		{nil, stamp, false, nil},
		{stamp, slices.Concat(noise, stamp), true, nil},
		{slices.Concat(noise, stamp), stamp, true, []string{"-D", "TLOG"}},
	} {
		o := runBdec(t, slices.Concat(c.start, bytes.Join(frames, c.between)), append(c.flags, "-f", "mavlink", "-q", query)...)
		if o.stdout != strings.ReplaceAll(want, "T", fmt.Sprint(c.tlog)) || o.status != statusOK {
			t.Errorf("%+v gave %+v", c, o)
		}
	}
}

func TestMAVLinkFormatUnknownFlag(t *testing.T) {
	frame := []byte{0xfd, 1, 0x02, 0, 9, 1, 2, 2, 0, 0, 0xab}
	extra := mavlinkExtra(mavlinkMessages[2].name, mavlinkMessages[2].fields)
	frame = binary.LittleEndian.AppendUint16(frame, mavlinkCRC(slices.Concat(frame[1:], []byte{extra})))
	if o := runBdec(t, frame, "-f", "mavlink", "-D", "RAW", "-q", "[.payload, .system_time]"); o != (outcome{stdout: `["ab",null]` + "\n"}) {
		t.Errorf("got %v, want the payload as bytes", o)
	}
}

func TestMAVLinkFormatBasics(t *testing.T) {
	t.Parallel()
	streamsFromPipe(t, "mavlink")
	streamsFromPipe(t, "mavlink", "-D", "TLOG")
	skipsOtherFormat(t, "mavlink", "mavlink_magic")
}
