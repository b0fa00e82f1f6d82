package edit

import (
	"fmt"

	"bdec/decode"
	"bdec/emit"
)

// compareRecords returns an error if a change has moved anything in a record, and
// a warning if it has given the same bytes to other members.
func compareRecords(old, now *arrayFilter) (warning string, err error) {
	if len(old.parts) > 0 && len(now.parts) > 0 {
		if p := old.moved(0, &now.partList, 0); p != nil {
			f := p.node.Field
			return "", &refusal{field: f, text: needsEncode("the change would move %q, or alter its size", f.Name).Error()}
		}
	}
	if old.start != now.start || old.end != now.end {
		return "", needsEncode("the change would alter the record's size")
	}
	const otherMembers = "the change gives the record other members%s; they have the bytes of the old ones"
	if name := old.switched(&now.partList); name != "" {
		return fmt.Sprintf(otherMembers, fmt.Sprintf(", from %q on", name)), nil
	}
	sameMembers := old.unlisted.members == now.unlisted.members
	if old.unlisted.bounds != now.unlisted.bounds || sameMembers && old.unlisted.places != now.unlisted.places {
		return "", needsEncode("the change would move an array's elements, or alter their size or number")
	}
	if !sameMembers {
		return fmt.Sprintf(otherMembers, ""), nil
	}
	return "", nil
}

// switched returns the name of a member that only one of two lists has, or "". What lies behind pointers does not count.
func (l *partList) switched(other *partList) string {
	i, j := l.nextField(0), other.nextField(0)
	for i < len(l.parts) {
		if f := l.parts[i].node.Field; j >= len(other.parts) || f != other.parts[j].node.Field {
			return f.Name
		}
		i = l.nextField(l.after(i))
		j = other.nextField(other.after(j))
	}
	if j < len(other.parts) {
		return other.parts[j].node.Field.Name
	}
	return ""
}

// after returns the index of the next part that is not behind this one's pointer.
func (l *partList) after(i int) int {
	if l.parts[i].node.Pointer {
		return int(l.parts[i].end)
	}
	return i + 1
}

// nextField passes over the parts that the decoder adds.
func (l *partList) nextField(i int) int {
	for i < len(l.parts) && l.parts[i].node.Field == nil {
		i++
	}
	return i
}

// moved compares part i with the other list's part j. It returns one in it that has
// moved, or nil. A member may have come or gone, and a pointer may lead elsewhere.
func (l *partList) moved(i int32, other *partList, j int32) *part {
	p, q := &l.parts[i], &other.parts[j]
	switch {
	case p.node.Field != q.node.Field || p.medium == inUnpacked:
		return nil
	case !emit.IsContainer(p.node):
		hasMoved := p.size != q.size || p.addr != q.addr && p.size > 0
		if hasMoved && p.node.Field != nil {
			return p
		}
		return nil
	case p.node.Pointer && p.end > i+1 && q.end > j+1 && l.parts[i+1].firstBytes != other.parts[j+1].firstBytes:
		return nil // its first part, the address, has changed
	case p.node.Kind == decode.Array:
		return l.movedElement(i, other, j)
	}
	return l.movedMember(i, other, j)
}

// movedElement returns the array itself if its length has changed.
func (l *partList) movedElement(i int32, other *partList, j int32) *part {
	p, q := &l.parts[i], &other.parts[j]
	a, b := i+1, j+1
	for a < p.end && b < q.end {
		if found := l.moved(a, other, b); found != nil {
			return found
		}
		a = l.parts[a].end
		b = other.parts[b].end
	}
	if (a < p.end || b < q.end) && p.node.Field != nil {
		return p
	}
	return nil
}

func (l *partList) movedMember(i int32, other *partList, j int32) *part {
	unmatched, end := j+1, other.parts[j].end
	for a := i + 1; a < l.parts[i].end; a = l.parts[a].end {
		b := unmatched
		for b < end && other.parts[b].key != l.parts[a].key {
			b = other.parts[b].end
		}
		if b >= end {
			continue
		}
		if found := l.moved(a, other, b); found != nil {
			return found
		}
		unmatched = other.parts[b].end
	}
	return nil
}
