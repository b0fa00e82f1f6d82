package be

import (
	"strconv"
	"strings"
)

// bitWidth returns N for a name that is written as bN, and otherwise 0.
func bitWidth(name string) int {
	digits, isNamedSo := strings.CutPrefix(name, "b")
	width, err := strconv.Atoi(digits)
	if !isNamedSo || err != nil || digits[0] == '0' {
		return 0
	}
	return width
}
