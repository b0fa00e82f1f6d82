package schema

// A Call runs a function of the Library, and gives a number.
type Call struct {
	Pos
	Name string
	// Args has a number for each n, r and U of the signature, and for each a or A
	// an *Array, a *Literal, or an *After that ends in one of those.
	Args []Expr
}

// An Array is one of a job's variables that hold bytes.
type Array struct {
	Pos
	Index int
}

// Library has the signature of each function that a job can call: a letter for each argument.
//
//	n an integer   N an integer that is set
//	r a real       R a real that is set       U a real that is read and set
//	a an array     A an array that is changed
//
// A Call's value is what N, R or U is to be set to, and a real is its IEEE 754
// bits. The names that are no identifiers stand for a language's operators.
var Library = map[string]string{
	"/": "nn", "%": "nn", // rounding down
	"[]": "ann", "[]=": "Annn", "=": "Aa", // an element goes by its index and its size
	"(argument)": "n", "(array argument)": "An", "(given)": "n",
	"(result)": "nn", "(array result)": "na", "(wanted)": "n",
	"(status)": "a", "(refuse)": "a",

	"open_communication": "", "close_communication": "", "stop_frequent": "",
	"set_communication_pars": "a", "set_answer_length": "a", "set_repeat_counter": "n",
	"send_and_receive": "Aa", "send_frequent": "a", "recv_frequent": "A", "recv_keybytes": "A",
	"get_battery_voltage": "", "get_ignition_voltage": "", "iftype": "A", "wait": "n", "waitex": "n",

	"datalen": "a", "dataclear": "A", "datacopy": "Aann", "datacat": "Aa", "datacmp": "aa",
	"dataerase": "Ann", "datainsert": "Aan", "datarevers": "A",

	"strlen": "a", "strcat": "Aa", "strcmp": "aa", "strcut": "An", "strrevers": "A", "strerase": "Ann",
	"strinsert": "Aan", "get_token": "Aaan", "strcpy": "Aa", "strncpy": "Aan",

	"atoi": "a", "itoad": "An", "uitoad": "An", "itoax": "An",
	"bcd2ascii": "Aann", "hex2ascii": "Aann", "ascii2hex": "Aan", "atoy": "Aa",

	"ator": "Ra", "itor": "Rn", "rtoi": "r", "rtoa": "Arn", "realcomp": "rr",
	"realadd": "Ur", "realsub": "Ur", "realmul": "Ur", "realdiv": "Ur",
	"data_to_real": "Rannn", "real_to_data": "Arnnn",

	"tabset": "a", "tabsetext": "aa", "tabseek": "aa", "tabseeku": "an", "tabget": "Aa", "tabline": "n",
	"tabrows": "", "tabcolumns": "", "tab_suche_index": "an", "tab_suche_unsigned": "an", "tab2fix": "Na",

	"new_set_of_results": "", "parcount": "",
	"var_result_long": "an", "var_result_real": "ar", "var_result_string": "aa", "var_result_data": "aa",
	"shdataset": "aa", "shdataget": "aA", "getCfgInt": "a", "getCfgString": "Aa", "getdate": "A", "gettime": "A",
	"doNewInit": "", "updateInfo": "a", "setProgressRange": "n", "incProgressPos": "n",

	"set_trap_mask": "n", "get_trap_mask": "", "clear_error": "", "get_error": "n",
	"make_error": "n", "userbreak": "", "generateRunError": "n",
}
