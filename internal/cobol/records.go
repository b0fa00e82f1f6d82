package cobol

import (
	"fmt"
	"path/filepath"

	"bdec/internal/betext"
	"bdec/internal/codec"
	"bdec/internal/diag"
)

// write returns the whole text. The first root is the one that main decodes.
func (t *translator) write(roots []*item, path string) (*diag.Source, *fault) {
	record := roots[0]
	if t.recfm == lineRecords && record.size > codec.MaxLine {
		return nil, faultAt(record.start.pos, "a line has at most %d bytes, and this record has %d", codec.MaxLine, record.size)
	}
	t.path = path
	t.out.Comment(fmt.Sprintf("Imported from %s with --recfm %s --charset %s. The comments cite its lines.", filepath.Base(path), t.recfm, t.charsetName))
	t.out.Line(diag.Origin{}, "typed be dec", "")
	t.out.Blank()
	// The records have the first pick of names, since -e uses those most.
	var macros []string
	for _, root := range roots {
		root.definition = t.definitions.New(root.member())
		macros = append(macros, t.definitions.New(root.member()+"_members"))
	}
	for i, root := range roots {
		t.defineRecord(root, macros[i])
	}
	if t.recfm == blockedRecords {
		t.blocks(record, macros[0])
		return t.out.Source(path), nil
	}
	t.out.Open(record.start.origin(), "def main", "")
	switch t.recfm {
	case lineRecords:
		t.lines(record)
	case variableRecords:
		t.recordWithLength(record, macros[0])
	default:
		t.helper(record, macros[0])
	}
	t.out.Close()
	return t.out.Source(path), nil
}

// defineRecord writes the members as a macro, so that they can share an object with a length word.
func (t *translator) defineRecord(root *item, macro string) {
	t.defineInner(root)
	size := fmt.Sprintf("%d bytes", root.size)
	if root.sizeVaries {
		size = "up to " + size
	}
	t.out.Line(root.start.origin(), "defm "+macro, size)
	t.out.Indent()
	if root.sizeVaries && !t.recfm.hasLengthWords() {
		t.out.Open(root.start.origin(), fmt.Sprint("struct within ", root.size), "")
		t.members(root)
		t.out.Close()
	} else {
		t.members(root)
	}
	t.out.Outdent()
	t.helper(root, "endm")
	t.out.Line(root.start.origin(), "def "+root.definition+" { "+macro+" }", t.comment(&root.entry))
	t.out.Blank()
}

// The fields around a record have a blank in their names, or end in _, as no item of COBOL does.
var (
	recordLength = betext.Field("record length")
	segmentCode  = betext.Field("segment code")
)

func (t *translator) recfmOrigin() diag.Origin {
	return diag.Origin{File: "--recfm " + string(t.recfm)}
}

func (t *translator) framing(code string) { t.out.Line(t.recfmOrigin(), code, "") }

// recordWithLength reads IBM's record descriptor word: a length that counts the word's 4 bytes, and a segment code.
// Its bounds are written with <=, which a trace tests in one instruction.
func (t *translator) recordWithLength(record *item, members string) {
	t.framing(`n16 suppress "record length"`)
	t.framing(`n16 hidden "segment code"`)
	t.framing(requirement("4<="+recordLength, "the record's length word is below 4, which is its own size"))
	t.framing(requirement(segmentCode+"==0", "the record's length word does not end in two zero bytes; "+
		"a file of spanned records (RECFM=VS or VBS) must be copied to RECFM=VB first"))

	t.out.Open(record.start.origin(), "struct within "+recordLength+"-4", "")
	t.helper(record, members)
	tooLong := fmt.Sprintf("the record is longer than the %d bytes of %s", record.size, record.member())
	t.helper(record, requirement(fmt.Sprint(recordLength, "<=", record.size+4), tooLong))
	if spare := spareAtEnd(record); spare < record.size && record.hasVaryingCount() {
		t.helper(record, requirement(fmt.Sprint(bytesLeft, "<=", spare), "the record is longer than "+record.member()+" is with these counts"))
	}
	t.out.Close()
}

func (it *item) hasVaryingCount() bool {
	for inner := range it.all() {
		if inner.countVaries {
			return true
		}
	}
	return false
}

// spareAtEnd returns how many bytes may follow the last member, since they belong to one that is not printed.
func spareAtEnd(group *item) int {
	if !group.isGroup() || group.isTable() {
		return 0
	}
	last := group.slots[len(group.slots)-1]
	if len(last.items) > 1 || last.items[0].whens != nil {
		return last.size
	}
	return spareAtEnd(last.items[0])
}

// blocks writes a main whose records may each start a block. They are one array, so that no --each is needed.
func (t *translator) blocks(record *item, members string) {
	const atBlockEnd = ".==`block_end_ .`"
	definition := t.definitions.New(record.member() + "_in_block")
	t.out.Open(record.start.origin(), "def "+definition, "")
	t.out.Open(t.recfmOrigin(), "struct if "+betext.String(".>=`block_end_ 0`"), "a block starts")
	t.framing(requirement(atBlockEnd, "the record before this is longer than the rest of its block"))
	t.blockWord()
	t.out.Close()
	t.recordWithLength(record, members)
	t.out.Close()
	t.out.Blank()

	t.out.Open(record.start.origin(), "def main", "")
	t.helper(record, "... "+definition+` "records"`)
	t.framing(requirement(".>=`block_end_ .`", "the input ends inside a block, so records are missing"))
	t.framing(requirement(atBlockEnd, "the last record is longer than the rest of its block"))
	t.out.Close()
}

// blockWord reads a block descriptor word. With its top bit set, all of it is the length.
func (t *translator) blockWord() {
	word := betext.Field("block length word")
	forOneRecord := fmt.Sprintf("(%s+4<0x8000 ? (%[1]s+4)*0x10000 : %[1]s+0x80000004)", recordLength)
	// A word that is there equals itself. One that encode is not given is still zeros, and so is worked out.
	t.framing(hiddenValue("[n32;.]", "stored_word_"))
	stated := word + "==(stored_word_ ? stored_word_ : " + forOneRecord + ")"
	t.out.Line(t.recfmOrigin(), "n32 assert "+betext.String(stated)+` suppress "block length word"`, "without it, encode writes a block for each record")
	t.framing(requirement(word+">=0x80000000 || ("+word+"&0xffff)==0", "the block's length word does not end in two zero bytes"))
	t.framing(hiddenValue(fmt.Sprintf("%s<0x80000000 ? %[1]s>>16 : %[1]s&0x7fffffff", word), "block_size_"))
	t.framing(requirement("block_size_>=8", "the block's length word is below 8, the size of two length words"))
	t.framing(`expr ".-4+block_size_" keep hidden "block_end_"`)
}

func (t *translator) lines(record *item) {
	if t.isEBCDIC {
		t.helper(record, fmt.Sprintf(`... %s term @15 as ebcdic_line(%d) "records"`, record.definition, record.size))
		return
	}
	t.framing(`buf 3 if "[n24;.;0]==0xefbbbf" suppress "byte order mark"`)
	// The loop ends at a Ctrl-Z that is the last byte.
	t.helper(record, fmt.Sprintf(`... %s term @0a as line(%d) while "[n8;.]!=0x1a || [n8;.+1;256]!=256" "records"`, record.definition, record.size))
}
