package main

import (
	"encoding/json"
	"os"
	"strings"
	"testing"
)

type partition struct {
	Start, Sectors, Type, Bootable uint64
}

type bootRecord struct {
	Sector    uint64
	Partition partition
	Next      struct{ To *bootRecord }
}

func (r *bootRecord) logical() partition {
	p := r.Partition
	p.Start += r.Sector
	return p
}

func TestPartitionTables(t *testing.T) {
	for _, c := range []struct {
		name, script string
		logical      int
	}{
		{"primary only", ",1M,83,*\n,2M,82\n,1M,c\n,,ef\n", 0},
		{"extended first", ",12M,f\n,1M,83\n,1M,7\n,1M,83\n,2M,82\n", 1},
		{"chain", ",1M,83\n,12M,5\n,1M,7\n,,b\n,2M,82\n,1M,c,*\n,1M,83\n,,8e\n", 4},
	} {
		t.Run(c.name, func(t *testing.T) {
			path := partitionedDisk(t, "label: dos\n"+c.script)
			id, want := sfdiskTable(t, path)
			sameRecords(t, decodeClean[partition](t, path, "-f", "mbr", "-q", `
				(.partitions[] | select(.os_type != 0)), (.logical.to | recurse(.next.to; .) | values | .partition + {starting_lba: .first_lba})
				| {start: .starting_lba, sectors: .size_in_lba, type: .os_type, bootable: (.boot_indicator / 128)}`), want)

			disks := decodeClean[struct {
				ID      uint64 `json:"disk_id"`
				Primary []partition
				Logical struct{ To *bootRecord }
			}](t, path, "-s", example("mbr.ini"))
			if len(disks) != 1 || disks[0].ID != id {
				t.Fatalf("got %+v, want one disk with the id %d", disks, id)
			}
			var got []partition
			for _, p := range disks[0].Primary {
				if p.Type != 0 {
					got = append(got, p)
				}
			}
			for r := disks[0].Logical.To; r != nil; r = r.Next.To {
				got = append(got, r.logical())
			}
			if sameRecords(t, got, want); c.logical == 0 {
				return
			}

			got = nil
			for _, r := range decodeClean[bootRecord](t, path,
				"-s", example("mbr.ini"), "--root", "EBR", "--at", "EXTENDED*SECTOR", "--walk", "next") {
				got = append(got, r.logical())
			}
			sameRecords(t, got, want[len(want)-c.logical:])
		})
	}
}

func partitionedDisk(t *testing.T, script string) string {
	t.Helper()
	path := writeFile(t, t.TempDir(), "disk.img", nil)
	if err := os.Truncate(path, 16<<20); err != nil {
		t.Fatal(err)
	}
	runPeer(t, []byte(script), "sfdisk", "--no-reread", "--no-tell-kernel", path)
	return path
}

type gptPartition struct {
	Node, Type, UUID, Name string
	Start, Size            uint64
}

func TestGPT(t *testing.T) {
	for _, script := range []string{
		"size=1M, type=U, name=\"boot\"\nsize=2M, type=S\ntype=L, name=\"all the rest of it, to 36 characters\"\n",
		"table-length: 9\ndisk3: size=1M, attrs=RequiredPartition\ndisk9: size=1M\n",
	} {
		path := partitionedDisk(t, "label: gpt\n"+script)
		want := records[struct {
			PartitionTable struct{ Partitions []gptPartition }
		}](t, strings.ReplaceAll(runPeer(t, nil, "sfdisk", "--json", path), "\n", ""))[0].PartitionTable.Partitions
		args := []string{"-f", "gpt", "--arg", "disk", path, "-q", `{node: "\($disk)\(.number)", name: .partition_name,
			type: (.partition_type_guid | ascii_upcase), uuid: (.unique_partition_guid | ascii_upcase),
			start: .starting_lba, size: (.ending_lba - .starting_lba + 1)}`}
		sameRecords(t, decodeClean[gptPartition](t, path, args...), want)
		sameRecords(t, decodeClean[gptPartition](t, path, append(args, "-D", "BACKUP")...), want)

		// One byte is in the header's disk GUID, and the other in the first entry's name.
		for offset, check := range map[int]string{512 + 60: "header_crc32", 1024 + 120: "partition_entry_array_crc32"} {
			data := readFile(t, path)[:64<<10]
			data[offset] ^= 1
			if o := runBdec(t, data, "-f", "gpt"); o.status != statusNonconforming || strings.Count(o.stderr, "\n") != 1 || !strings.Contains(o.stderr, check+": check failed") {
				t.Errorf("a change at %d gives status %d: %s", offset, o.status, o.stderr)
			}
		}
	}
}

func sfdiskTable(t *testing.T, path string) (id uint64, all []partition) {
	t.Helper()
	var out struct {
		PartitionTable struct {
			ID         string
			Partitions []struct {
				Start, Size uint64
				Type        string
				Bootable    bool
			}
		}
	}
	if err := json.Unmarshal([]byte(runPeer(t, nil, "sfdisk", "--json", path)), &out); err != nil {
		t.Fatal(err)
	}
	for _, p := range out.PartitionTable.Partitions {
		all = append(all, partition{Start: p.Start, Sectors: p.Size, Type: number(t, p.Type, 16)})
		if p.Bootable {
			all[len(all)-1].Bootable = 1
		}
	}
	return number(t, out.PartitionTable.ID, 0), all
}
