package syntax

type unwinding struct{}

// Unwind abandons the parse that the innermost Try began. The fault must have
// been reported.
func Unwind() { panic(unwinding{}) }

// Try reports whether parse got to its end. Any panic but Unwind's is a bug,
// and passes on.
func Try(parse func()) (ok bool) {
	defer func() {
		if r := recover(); r != nil && r != (unwinding{}) {
			panic(r)
		}
	}()
	parse()
	return true
}
