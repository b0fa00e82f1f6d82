package main

import (
	"os/exec"
	"path/filepath"
	"slices"
	"testing"
)

// These mirror testdata/linked.c.
type (
	pointer[Target any] struct {
		Ptr  uint64
		To   *Target
		Seen bool
	}
	listItem struct {
		Weight int16
		Name   string
		Serial uint32
	}
	listNode struct {
		listItem
		Next, Prev pointer[listNode]
	}
	treeNode struct {
		Key         uint8
		Left, Right pointer[treeNode]
	}
	tableSlot struct {
		Code    uint16
		Balance int64
	}
	// A memoryReport is what the program says of its own memory.
	memoryReport struct {
		Bias, Data, Heap string
		Items            []listItem
		Ranking          []pointer[tableSlot]
		Root             pointer[treeNode]
	}
)

func TestProgramDump(t *testing.T) {
	t.Parallel()
	program, dir := compileC(t, "linked.c"), t.TempDir()
	cmd := exec.Command(program)
	cmd.Dir = dir
	o := runProcess(t, nil, cmd)
	if o.status != statusOK {
		t.Fatalf("the program failed: %s", o.stderr)
	}
	want := records[memoryReport](t, o.stdout)[0]
	data, heap := filepath.Join(dir, "data.bin"), filepath.Join(dir, "heap.bin")
	names := writeFile(t, dir, "linked.nm", []byte(runPeer(t, nil, "nm", program)))

	t.Run("ELF symbols, with the heap loaded", func(t *testing.T) {
		recoverNodes(t, want, data, "-y", program+"@"+want.Bias, "--base", "__data_start", "--load", heap+"@"+want.Heap)
	})
	t.Run("nm symbols, with the data loaded", func(t *testing.T) {
		recoverNodes(t, want, heap, "-Y", "nm", "-y", names+"@"+want.Bias, "--base", want.Heap, "--load", data+"@"+want.Data)
	})
}

func recoverNodes(t *testing.T, want memoryReport, input string, flags ...string) {
	flags = append(flags, "-s", "../../testdata/linked.ini")
	type globals struct {
		Head    pointer[listNode]
		Root    pointer[treeNode]
		Ranking []pointer[tableSlot]
		Compare string
	}
	roots := decodeClean[globals](t, input, append(flags, "--depth", "1000")...)
	if len(roots) != 1 || roots[0].Compare != "ascending" {
		t.Fatalf("got %+v, want one record whose function pointer is named", roots)
	}
	got := roots[0]
	sameRecords(t, got.Ranking, want.Ranking)
	sameRecords(t, []pointer[treeNode]{got.Root}, []pointer[treeNode]{want.Root})
	var items []listItem
	for p, before := got.Head, uint64(0); p.To != nil; p, before = p.To.Next, p.Ptr {
		if back := (pointer[listNode]{Ptr: before, Seen: before != 0}); p.To.Prev != back {
			t.Fatalf("%s: prev is %+v, want %+v", p.To.Name, p.To.Prev, back)
		}
		items = append(items, p.To.listItem)
	}
	sameRecords(t, items, want.Items)

	walk := func(from, field string) []listItem {
		return decodeClean[listItem](t, input, append(flags, "--root", "ITEM", "--at", "[n64; "+from+"]", "--walk", field)...)
	}
	sameRecords(t, walk("head", "next"), want.Items)
	backwards := walk("tail", "prev")
	slices.Reverse(backwards)
	sameRecords(t, backwards, want.Items)
}

// compileC builds a program in testdata. It loads at any address, so its symbols need a bias.
func compileC(t *testing.T, name string) string {
	t.Helper()
	program := filepath.Join(t.TempDir(), "program")
	runPeer(t, nil, "gcc", "-fPIE", "-pie", "-o", program, filepath.Join("../../testdata", name))
	return program
}
