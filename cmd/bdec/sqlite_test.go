package main

import (
	"encoding/binary"
	"encoding/hex"
	"encoding/json"
	"fmt"
	"math"
	"math/big"
	"path/filepath"
	"strings"
	"testing"
)

const sqliteRows = `.. | select(.rowid?) | [.rowid, .values[].value]`

// sqliteTable has every type and every size of integer, on several levels of pages, and pages that have been freed.
const sqliteTable = `
	create table other(x);
	create table t(whole, text, real, bytes);
	with recursive n(i) as (select 1 union all select i+1 from n where i < 6000)
	insert into t select (i%3-1) << (i%63), nullif('Zoë € ' || (i*i), 'Zoë € 4'), i/8.0 + 0.0625, cast('b' || i as blob) from n;
	insert into t(rowid, whole) values (-5, 1), (-9223372036854775808, 9223372036854775807), (1 << 56, -9223372036854775808);
	pragma secure_delete = off;
	delete from t where rowid between 1000 and 2000;`

func TestSQLiteExampleAgreesWithSQLite(t *testing.T) {
	for _, c := range []struct {
		encoding string
		pageSize int
	}{{"UTF-8", 512}, {"UTF-16le", 4096}, {"UTF-16be", 65536}} {
		t.Run(c.encoding, func(t *testing.T) {
			path := filepath.Join(t.TempDir(), "t.db")
			runPeer(t, nil, "sqlite3", path, fmt.Sprintf("pragma page_size = %d; pragma encoding = '%s';", c.pageSize, c.encoding)+sqliteTable)
			tables := decodeClean[[]any](t, path, "-s", example("sqlite.ini"), "-q", sqliteRows+` | select(.[2] == "t")`)
			if len(tables) != 1 {
				t.Fatalf("the list of tables has %v", tables)
			}
			got := decodeClean[[]any](t, path, "-s", example("sqlite.ini"), "-q", sqliteRows, "-S", fmt.Sprint("root=", tables[0][4]))
			const asJSON = "select json_array(rowid, whole, text, real, nullif(lower(hex(bytes)), '')) from t order by rowid"
			sameRecords(t, got, records[[]any](t, runPeer(t, nil, "sqlite3", path, asJSON)))
		})
	}
}

// longRows has rows of many sizes around those that overflow, with numbers between two texts, so that each kind of
// value comes to cross a page. Its last row takes many pages.
const longRows = `
	create table t(first, text, whole, real, none, bytes, last);
	with recursive n(i) as (select 1 union all select i+1 from n where i < 1200)
	insert into t select i, printf('%.*c', i, 'é'), 1000000007*i, i+0.25, null, cast(i as blob), printf('%.*c', i*7%1100, 'z') from n;
	insert into t(bytes, last) values (cast(replace(hex(zeroblob(50000)), '0', 'pages') as blob), 'end');`

func TestSQLiteExampleFollowsOverflowPages(t *testing.T) {
	for _, pageSize := range []int{512, 1024} {
		path := filepath.Join(t.TempDir(), "t.db")
		runPeer(t, nil, "sqlite3", path, fmt.Sprintf("pragma page_size = %d;", pageSize)+longRows)
		rows := decodeClean[sqliteRow](t, path, "-s", example("sqlite.ini"), "-q", ".. | select(.rowid?)", "-S", "root=2")
		var got [][]any
		var overflowPages []int
		typesInPieces := map[int]bool{}
		for _, row := range rows {
			for _, v := range row.Values {
				typesInPieces[v.SerialType] = true
			}
			got = append(got, row.columns(t))
			if row.OverflowPage != 0 {
				overflowPages = append(overflowPages, row.OverflowPage)
			}
		}
		if !typesInPieces[sqliteFloat] {
			t.Errorf("no float crosses a page of %d bytes", pageSize)
		}
		const asJSON = "select json_array(first, text, whole, real, none, lower(hex(bytes)), last) from t order by rowid"
		sameRecords(t, got, records[[]any](t, runPeer(t, nil, "sqlite3", path, asJSON)))
		const firstOfEachChain = "select pageno from dbstat where name = 't' and path like '%+000000' order by path"
		sameRecords(t, overflowPages, records[int](t, runPeer(t, nil, "sqlite3", path, firstOfEachChain)))
	}
}

// Serial types. Those below a float's are whole numbers, and from the first blob's on, blobs and texts alternate.
const (
	sqliteFloat     = 7
	sqliteFirstBlob = 12
)

type sqliteRow struct {
	OverflowPage int `json:"overflow_page"`
	Values       []struct {
		Value      any
		SerialType int `json:"serial_type"`
		Pieces     []struct{ Bytes string }
	}
}

// columns puts together the values that are in pieces.
func (r sqliteRow) columns(t *testing.T) (all []any) {
	for _, v := range r.Values {
		var digits strings.Builder
		for _, piece := range v.Pieces {
			digits.WriteString(piece.Bytes)
		}
		stored, err := hex.DecodeString(digits.String())
		if err != nil {
			t.Fatal(err)
		}
		switch {
		case v.Pieces == nil:
			all = append(all, v.Value)
		case v.SerialType < sqliteFloat:
			all = append(all, json.Number(new(big.Int).SetBytes(stored).String()))
		case v.SerialType == sqliteFloat:
			all = append(all, json.Number(fmt.Sprint(math.Float64frombits(binary.BigEndian.Uint64(stored)))))
		case (v.SerialType-sqliteFirstBlob)%2 == 0:
			all = append(all, digits.String())
		default:
			all = append(all, string(stored))
		}
	}
	return all
}

func TestSQLiteExampleGivesTheBytesOfARowWhoseHeaderOverflows(t *testing.T) {
	const columns = 500
	var names []string
	for i := range columns {
		names = append(names, fmt.Sprintf("c%d default 7", i))
	}
	path := filepath.Join(t.TempDir(), "t.db")
	runPeer(t, nil, "sqlite3", path, "pragma page_size = 512; create table t("+strings.Join(names, ",")+"); insert into t default values")
	root := strings.TrimSpace(runPeer(t, nil, "sqlite3", path, "select rootpage from sqlite_schema"))
	got := decodeClean[string](t, path, "-s", example("sqlite.ini"), "-q", "[.table.to.cells[0].to.row.pieces[].bytes] | add", "-S", "root="+root)
	// The header's size is 502, as a varint. Then each column has the type of one byte, and then each has its byte.
	sameRecords(t, got, []string{"8376" + strings.Repeat("01", columns) + strings.Repeat("07", columns)})
}

func TestSQLiteExampleNamesABrokenChain(t *testing.T) {
	const pageSize = 512
	dir := t.TempDir()
	path := filepath.Join(dir, "t.db")
	runPeer(t, nil, "sqlite3", path, "pragma page_size = 512; create table t(x); insert into t values ('a'), (zeroblob(9000)), ('c')")
	data := readFile(t, path)
	clear(data[2*pageSize:][:4]) // the first overflow page's link
	o := decodeFile(t, writeFile(t, dir, "broken.db", data), "-s", example("sqlite.ini"), "-q", sqliteRows+"?", "-S", "root=2")
	if o.status != statusNonconforming || !strings.Contains(o.stderr, "pages end before the row") || !strings.HasSuffix(o.stdout, `[3,"c"]`+"\n") {
		t.Errorf("status %d\n%s%s", o.status, o.stdout, o.stderr)
	}
}
