//go:build !amd64 || purego

package words

import "bdec/schema"

// Nothing calls these without vectors.
const hasVectors = false

func classifyInAssembly(*classTable, *window, *[windowSize]byte) {}

func followInAssembly(*classTable, *Way, []byte, uint64, []uint64, []uint32) int { return 0 }

func alikeInAssembly(*classTable, []byte, schema.Syntax, int, *uint64) int { return 0 }
