#!/usr/bin/env bash
# Decodes a file in shards with GNU parallel, to DIRECTORY/part-00001 and on, and exits with the highest status.
#
#	scripts/parallel.sh SHARDS DIRECTORY FILE FLAG...
#
# Options for parallel go in $PARALLEL: --sshlogin spreads the shards over machines that see the same files.
set -eu
if (($# < 3)) || [[ ! $1 =~ ^0*[1-9][0-9]{0,4}$ ]]; then
	echo "usage: $0 SHARDS DIRECTORY FILE FLAG..., with SHARDS from 1 to 99999" >&2
	exit 2
fi
shards=$1 directory=$2
shift 2
mkdir -p "$directory"
if [[ -n $(ls -A "$directory") ]]; then
	echo "$0: $directory is not empty" >&2
	exit 2
fi

# The command travels in a variable, since parallel would take a query's braces for its own.
BDEC_JOB="exec bdec -j1 --shard \$1/$shards $(printf '%q ' "$@") >$(printf %q "$directory")/part-\$1"
export BDEC_JOB
failed=0
seq -f %05g "$shards" | parallel --env BDEC_JOB --joblog "$directory/log" 'bash -c "$BDEC_JOB" bdec {}' || failed=$?

# Columns 7 and 8 of the log are a job's status and signal.
status=$(awk -F'\t' 'NR > 1 { s = $8 ? 128 + $8 : $7; if (s > top) top = s } END { print top + 0 }' "$directory/log")
exit $((status ? status : failed))
