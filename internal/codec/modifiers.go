package codec

import "strconv"

var trimRule = Rule{
	Name:  "trim",
	From:  Bytes | Characters,
	To:    Characters,
	Apply: func(f *Format) { f.Trim, f.Show = true, ShowText },
}

var zigzagRule = Rule{
	Name:  "zigzag",
	From:  Integer,
	To:    Integer,
	Once:  true,
	Apply: func(f *Format) { f.Zigzag = true },
}

var boolRow = ShowRow{Name: "bool", from: Integer}

// maxPlaces bounds the scale of a fixed-point number, either way.
const maxPlaces = 76

var fixedRow = ShowRow{
	Name: "fixed",
	from: Integer,
	argument: &Argument{
		Usage: "fixed needs the number of decimal places, as in fixed(2)",
		Range: "fixed takes from -" + strconv.Itoa(maxPlaces) + " to " + strconv.Itoa(maxPlaces) + " places",
		Set:   setPlaces,
	},
}

func setPlaces(f *Format, value uint64) bool {
	places := int64(value)
	if places < -maxPlaces || places > maxPlaces {
		return false
	}
	f.Places = int(places)
	return true
}
