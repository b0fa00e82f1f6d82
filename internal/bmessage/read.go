package bmessage

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
)

// BeOS R5's format: a header, and then each field with its items.
const (
	r5HeaderSize                                   = 17
	r5AtSize, r5AtWhat, r5AtFlags                  = 8, 12, 16
	r5HasTarget, r5HasReply                        = 2, 4
	r5IsValid, r5IsMini, r5IsFixed, r5IsSingleItem = 1, 2, 4, 8
)

// ErrOtherFormat is for bytes that do not start like a message that can be read.
var ErrOtherFormat = errors.New("this is no message in the format of Haiku or BeOS R5")

func format(data []byte) (order binary.ByteOrder, isR5 bool, err error) {
	switch string(data[:min(len(data), 4)]) {
	case haikuMagic:
		return binary.LittleEndian, false, nil
	case "1FMH":
		return binary.BigEndian, false, nil
	case "1BOF":
		return binary.LittleEndian, true, nil
	case "FOB1":
		return binary.BigEndian, true, nil
	case "2BOF", "FOB2":
		return nil, false, fmt.Errorf("%w, but one of BeOS Dano", ErrOtherFormat)
	case "GsMk", "kMsG":
		return nil, false, fmt.Errorf("%w, but one of the kernel", ErrOtherFormat)
	}
	return nil, false, ErrOtherFormat
}

// Size returns the size of the message that data starts with, as far as data
// tells it. If that is more than data has, ask again with that many bytes.
func Size(data []byte) (uint64, error) {
	if len(data) < 4 {
		return 4, nil
	}
	switch order, isR5, err := format(data); {
	case err != nil:
		return 0, err
	case isR5 && len(data) < r5HeaderSize:
		return r5HeaderSize, nil
	case isR5:
		return max(uint64(order.Uint32(data[r5AtSize:])), r5HeaderSize), nil
	case len(data) < headerSize:
		return headerSize, nil
	default:
		return headerSize + fieldSize*uint64(order.Uint32(data[atFieldCount:])) + uint64(order.Uint32(data[atDataSize:])), nil
	}
}

// Parse reads a message that fills data. The items are parts of data, and
// together no larger than it.
func Parse(data []byte) (*Message, error) {
	order, isR5, err := format(data)
	if err != nil {
		return nil, err
	}
	if size, _ := Size(data); size != uint64(len(data)) {
		return nil, fmt.Errorf("the message says that it has %d bytes, and it has %d", size, len(data))
	}
	r := &reader{data: data, order: order, end: len(data)}
	m := &Message{Big: order == binary.BigEndian}
	if isR5 {
		return m, r.r5(m)
	}
	return m, r.haiku(m)
}

// A reader gives zeros once it has passed its end.
type reader struct {
	data    []byte
	order   binary.ByteOrder
	at, end int
	pastEnd bool // a read has passed the end
}

func (r *reader) take(n uint64) Item {
	r.pastEnd = r.pastEnd || n > uint64(r.end-r.at)
	if r.pastEnd {
		return Item{}
	}
	r.at += int(n)
	return Item{r.data[r.at-int(n) : r.at], r.at - int(n)}
}

func (r *reader) takeByte() uint64 {
	if b := r.take(1).Data; b != nil {
		return uint64(b[0])
	}
	return 0
}

func (r *reader) takeWord() uint64 {
	if b := r.take(4).Data; b != nil {
		return uint64(r.order.Uint32(b))
	}
	return 0
}

func (r *reader) word(at int) uint64 { return uint64(r.order.Uint32(r.data[at:])) }

// items reads a field's items. Those that are not of a fixed size each have a length,
// and are padded with it to a multiple.
func (r *reader) items(f *Field, count, size uint64, fixed bool, multiple uint64) error {
	all := r.take(size)
	if r.pastEnd {
		return fmt.Errorf("the field %q reaches past the end of the message", f.Name)
	}
	in := reader{data: r.data, order: r.order, at: all.Offset, end: r.at}
	in.pastEnd = count > size || fixed && count > 0 && size%count != 0
	for i := uint64(0); i < count && !in.pastEnd; i++ {
		if fixed {
			f.Items = append(f.Items, in.take(size/count))
			continue
		}
		n := in.takeWord()
		f.Items = append(f.Items, in.take(n))
		in.take(min((multiple-(n+4)%multiple)%multiple, uint64(in.end-in.at)))
	}
	if in.pastEnd || in.at != in.end {
		return fmt.Errorf("the %d bytes of the field %q are not the %d items that it counts", size, f.Name, count)
	}
	return nil
}

func (r *reader) haiku(m *Message) error {
	m.What = uint32(r.word(atWhat))
	if r.word(atFlags)&isValid == 0 {
		return errors.New("the message is not marked as valid")
	}
	m.Fields = make([]Field, r.word(atFieldCount))
	dataStart := headerSize + fieldSize*len(m.Fields)
	total := uint64(0)
	for i := range m.Fields {
		at, f := headerSize+fieldSize*i, &m.Fields[i]
		flags := r.order.Uint16(r.data[at:])
		nameSize := uint64(r.order.Uint16(r.data[at+atNameSize:]))
		size := r.word(at + atItemsSize)
		r.at = dataStart
		r.take(r.word(at + atName))
		name, _, _ := bytes.Cut(r.take(nameSize).Data, []byte{0})
		if r.pastEnd {
			return fmt.Errorf("the name of field %d lies past the end of the message", i)
		}
		f.Name = string(name)
		f.Code = Code(r.word(at + atCode))
		if err := r.items(f, r.word(at+atCount), size, flags&isFixed != 0, 1); err != nil {
			return err
		}
		// Fields that shared a nested message would double the output at each level.
		total += nameSize + size
		if total > r.word(atDataSize) {
			return fmt.Errorf("the field %q overlaps another", f.Name)
		}
	}
	return nil
}

func (r *reader) r5(m *Message) error {
	m.What = uint32(r.word(r5AtWhat))
	r.at = r5HeaderSize
	if r.data[r5AtFlags]&r5HasTarget != 0 {
		r.take(4)
	}
	if r.data[r5AtFlags]&r5HasReply != 0 {
		r.take(16)
	}
	for flags := r.takeByte(); flags&r5IsValid != 0; flags = r.takeByte() {
		f := Field{Code: Code(r.takeWord())}
		count := uint64(1)
		takeNumber := r.takeWord
		if flags&r5IsMini != 0 {
			takeNumber = r.takeByte
		}
		if flags&r5IsSingleItem == 0 {
			count = takeNumber()
		}
		size := takeNumber()
		f.Name = string(r.take(r.takeByte()).Data)
		if err := r.items(&f, count, size, flags&r5IsFixed != 0, 8); err != nil {
			return err
		}
		m.Fields = append(m.Fields, f)
	}
	if r.pastEnd {
		return errors.New("the message ends before its last field")
	}
	return nil
}
