package main

import (
	"fmt"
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

func TestSQLiteExampleNamesARowThatOverflows(t *testing.T) {
	path := filepath.Join(t.TempDir(), "t.db")
	runPeer(t, nil, "sqlite3", path, "create table t(x); insert into t values ('a'), (zeroblob(9000)), ('c')")
	o := decodeFile(t, path, "-s", example("sqlite.ini"), "-q", sqliteRows+"?", "-S", "root=2")
	if o.status != statusNonconforming || !strings.Contains(o.stderr, "overflow pages") || !strings.HasSuffix(o.stdout, `[3,"c"]`+"\n") {
		t.Errorf("status %d\n%s%s", o.status, o.stdout, o.stderr)
	}
}
