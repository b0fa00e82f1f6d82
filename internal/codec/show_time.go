package codec

var (
	secondsRow  = ShowRow{from: Integer, isTime: true} // the display `time`
	millisRow   = ShowRow{Name: "time_ms", from: Integer, isTime: true, places: 3}
	microsRow   = ShowRow{Name: "time_us", from: Integer, isTime: true, places: 6}
	nanosRow    = ShowRow{Name: "time_ns", from: Integer, isTime: true, places: 9}
	filetimeRow = ShowRow{Name: "filetime", from: Integer, isTime: true, places: 7, epoch: startOf1601}
)

const startOf1601 = -11644473600
