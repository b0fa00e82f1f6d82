package main

import (
	"encoding/json"
	"os"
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
			path := writeFile(t, t.TempDir(), "disk.img", nil)
			if err := os.Truncate(path, 16<<20); err != nil {
				t.Fatal(err)
			}
			runPeer(t, []byte("label: dos\n"+c.script), "sfdisk", "--no-reread", "--no-tell-kernel", path)
			id, want := sfdiskTable(t, path)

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
