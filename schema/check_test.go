package schema_test

import (
	"reflect"
	"testing"

	"bdec/schema"
	"bdec/schema/be"
)

// checked returns the field "f" of a definition, written in BE for brevity.
func checked(t *testing.T, fields string) *schema.Field {
	t.Helper()
	var l schema.Loader
	u := be.Compile(&l, "", be.Options{Fields: &fields})
	if messages := l.String(); messages != "" {
		t.Fatal(messages)
	}
	return u.Schema.Def("main").Lookup("f")[0]
}

func TestFormats(t *testing.T) {
	for text, want := range map[string]schema.Format{
		`n8 bin`:                          {Show: schema.ShowInteger},
		`n32 ebc`:                         {Show: schema.ShowText, Charset: schema.CP037},
		`n32 sym`:                         {Show: schema.ShowSymbol},
		`n32 time as float`:               {Show: schema.ShowFloat},
		`buf 4`:                           {Show: schema.ShowBytes},
		`buf 4 as octal time`:             {Show: schema.ShowSeconds, Numeral: schema.OctalText},
		`buf 4 ebc as decimal`:            {Numeral: schema.DecimalText, Charset: schema.CP037},
		`buf 4 as packed as fixed(-3)`:    {Show: schema.ShowFixed, Numeral: schema.Packed, Places: -3},
		`buf ... as leb128 as zigzag`:     {Numeral: schema.LEB128, Zigzag: true},
		`buf 4 as gzip as cp1252 as trim`: {Show: schema.ShowText, Unpack: []schema.Packing{schema.Gzip}, Charset: schema.CP1252, Trim: true},
	} {
		if got := checked(t, text+` "f"`).Format; !reflect.DeepEqual(got, want) {
			t.Errorf("%s: got %+v, want %+v", text, got, want)
		}
	}
}

func TestReachAndChecks(t *testing.T) {
	for valid, want := range map[string]struct {
		reach  schema.Reach
		checks bool
	}{
		"before":    {schema.Earlier, false},
		"f>before":  {schema.Itself, true},
		"after":     {schema.Later, false},
		"f==copy":   {schema.Later, true},
		"0 && copy": {schema.Earlier, false},
	} {
		f := checked(t, `n8 "before" expr "after" "copy" n8 valid "`+valid+`" "f" n8 "after"`)
		if f.ValidReach != want.reach || f.Checks != want.checks {
			t.Errorf("%s: got reach %d and check %t, want %+v", valid, f.ValidReach, f.Checks, want)
		}
	}
}

func TestCandidatesEndAtACertainField(t *testing.T) {
	f := checked(t, `expr "v" "f"  buf 1 "v"  n8 if "[n8;.]" "v"  n8 "v"  n8 "v"`)
	if got, want := f.Value.(*schema.Ref).Fields, f.Owner.Fields[2:4]; !reflect.DeepEqual(got, want) {
		t.Errorf("got %d candidates, want the conditional number and the next", len(got))
	}
}
