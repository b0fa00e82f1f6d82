// Package codec holds the conversions that may follow `as` in a field, each with both of
// its directions. The checker, the readers, the outputs and write-back all go by its table.
//
// There are five families. Each has a file that says what a row holds, and a file
// beside it for each codec or group of close ones.
//
//	packing.go   PackingRow   bytes and shorter bytes     gzip, padded
//	charset.go   CharsetRow   bytes and text              utf16, latin1
//	numeral.go   NumeralRow   bytes and a number          decimal, bcd, leb128
//	float.go     FloatRow     a number's bits and a real  float
//	show.go      ShowRow      a value and how it prints   uuid, ipv4, time_ms
//
// # Adding a codec
//
// Write a file that declares a row of its family, such as numeral_binary.go, and name the
// row at the end of that family's list in table.go. Its place there is its number in a
// Format, so it needs no constant. That is all that the program needs. The tests then ask
// for an example in codec_test.go and for a way to make values in internal/randschema, and
// users look for it in docs/be-extensions.md.
//
// A character set that needs no word of its own is a line in charset_names.go.
//
// # What lies elsewhere
//
// Some steps are part of what a value is, and no row could stand for them: trim, zigzag,
// fixed, q and bool each set a part of Format that readers and outputs know. Dates are
// spelt in emit and parsed in internal/fieldbytes, by the unit in their row. The templates
// of emit have faster ways for float, ipv4, mac and ASCII text. The compressed streams are
// in internal/compression, since whole files come in them too.
package codec
