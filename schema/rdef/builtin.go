package rdef

import (
	"slices"
	"sync"

	"bdec/internal/bmessage"
	"bdec/schema"
)

var (
	// integerSizes has the codes that count as integers, whatever type has them.
	integerSizes = map[bmessage.Code]int{}

	boolType    = simple("bool", "BOOL", boolean, 1)
	int32Type   = simple("int32", "LONG", signed, 4)
	uint64Type  = simple("uint64", "ULLG", unsigned, 8)
	floatType   = simple("float", "FLOT", floating, 4)
	doubleType  = simple("double", "DBLE", floating, 8)
	stringType  = simple("string", "CSTR", text, 1)
	rawType     = simple("raw", "RAWT", raw, 0)
	messageType = simple("message", "MSGG", message, 0)
)

func simple(name, code string, c class, size int) *dataType {
	zeros := ready(make([]byte, size))
	return &dataType{name: name, code: bmessage.CodeOf(code), class: c, label: plainLabel, defaultValue: zeros}
}

const prelude = `type #'BPNT' point { float x, float y };
type #'RECT' rect { float left, float top, float right, float bottom };
type #'RGBC' rgb_color { uint8 red, uint8 green, uint8 blue, uint8 alpha = 255 };
type(1, "BEOS:APP_SIG") #'MIMS' app_signature { string signature };
type(1, "SYS:NAME") #'CSTR' app_name_catalog_entry { string catalog_entry };
type(1, "BEOS:APP_FLAGS") #'APPF' app_flags { uint32 flags };
type(1, "BEOS:APP_VERSION") #'APPV' app_version {
	uint32 major, uint32 middle, uint32 minor, uint32 variety, uint32 internal,
	string short_info[64], string long_info[256]
};
type(101, "BEOS:L:STD_ICON") #'ICON' large_icon { raw icon[1024] };
type(101, "BEOS:M:STD_ICON") #'MICN' mini_icon { raw icon[256] };
type(101, "BEOS:ICON") #'VICN' vector_icon { raw icon };
type(101, "BEOS:ICON") #'PNG ' png_icon { raw icon };
type(1, "BEOS:FILE_TYPES") #'MSGG' file_types { message types };
`

// LaunchModes, LaunchFlags and Varieties are the built-in constants. The first and
// the last count from 0, and the flags are the bits after the mode's two.
var (
	LaunchModes = []string{"B_SINGLE_LAUNCH", "B_MULTIPLE_LAUNCH", "B_EXCLUSIVE_LAUNCH"}
	LaunchFlags = []string{"B_BACKGROUND_APP", "B_ARGV_ONLY"}
	Varieties   = []string{
		"B_APPV_DEVELOPMENT",
		"B_APPV_ALPHA",
		"B_APPV_BETA",
		"B_APPV_GAMMA",
		"B_APPV_GOLDEN_MASTER",
		"B_APPV_FINAL",
	}
)

func constant(name string) (v uint64, ok bool) {
	if i := slices.Index(LaunchFlags, name); i >= 0 {
		return 4 << i, true
	}
	i := max(slices.Index(LaunchModes, name), slices.Index(Varieties, name))
	return uint64(i), i >= 0
}

// The built-in types are made on first use, as most runs read another language.
var (
	builtInOnce  sync.Once
	builtInTypes []*dataType
	builtInNames = map[string]*dataType{}
)

func builtIn() {
	builtInOnce.Do(func() {
		messageType.defaultValue = ready((&bmessage.Message{}).Flatten())
		add := func(types ...*dataType) {
			for _, t := range types {
				builtInTypes = append(builtInTypes, t)
				builtInNames[t.name] = t
				if t.class == signed || t.class == unsigned {
					integerSizes[t.code] = int(t.defaultValue.size)
				}
			}
		}
		add(boolType, int32Type, uint64Type, floatType, doubleType, stringType, rawType, messageType,
			simple("int8", "BYTE", signed, 1), simple("uint8", "UBYT", unsigned, 1),
			simple("int16", "SHRT", signed, 2), simple("uint16", "USHT", unsigned, 2),
			simple("uint32", "ULNG", unsigned, 4), simple("int64", "LLNG", signed, 8),
			simple("size_t", "SIZT", unsigned, 4), simple("ssize_t", "SSZT", signed, 4),
			simple("time_t", "TIME", signed, 4), simple("off_t", "OFFT", signed, 8), simple("buffer", "RAWT", raw, 0))
		add(parse(&schema.Diagnostics{}, &schema.Source{Name: "<built in>", Text: prelude}, Options{}).declared...)
	})
}
