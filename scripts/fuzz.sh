#!/bin/sh
# Runs each fuzzer in turn. A finding is saved under its package's testdata, where it runs as a test.
#
#	scripts/fuzz.sh [TIME [PATTERN]]
set -eu
cd "$(dirname "$0")/.."
status=0
for file in $(grep -rl --include='*_test.go' '^func Fuzz' .); do
	for name in $(sed -n 's/^func \(Fuzz[A-Za-z0-9]*\)(.*/\1/p' "$file" | grep -e "${2:-.}"); do
		echo "$name"
		go test "$(dirname "$file")" -run '^$' -fuzz "^$name\$" -fuzztime "${1:-10m}" -fuzzminimizetime 5s || status=1
	done
done
exit "$status"
