package codec

import (
	"math/big"
	"strconv"
)

const maxFractionBits = 64

// qRow is binary fixed point: the number over 2^N.
var qRow = ShowRow{
	Name: "q",
	from: Integer,
	argument: &Argument{
		Usage: "q needs the number of fraction bits, as in q(8)",
		Range: "q takes from 0 to " + strconv.Itoa(maxFractionBits) + " fraction bits",
		Set:   setFractionBits,
	},
}

func setFractionBits(f *Format, count uint64) bool {
	if count > maxFractionBits {
		return false
	}
	f.FractionBits = uint8(count)
	return true
}

// StepOfQ returns the digits of 2^-N, which has N decimal places. They are 5^N.
func StepOfQ(fractionBits uint8) *big.Int {
	return new(big.Int).Exp(big.NewInt(5), big.NewInt(int64(fractionBits)), nil)
}
