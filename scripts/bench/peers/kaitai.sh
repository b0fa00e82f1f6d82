#!/bin/sh
# Builds kaitai.go as PROGRAM, in a module of its own.
#
#	kaitai.sh PROGRAM
set -eu
program=$PWD/$1 work=$PWD/$1.module
cd "$(dirname "$0")"
rm -rf "$work"
kaitai-struct-compiler --target go --go-package main --outdir "$work" ticks.ksy
sed 1d kaitai.go >"$work/main/main.go"
cd "$work/main"
go mod init peer 2>/dev/null
go get github.com/kaitai-io/kaitai_struct_go_runtime/kaitai@v0.11.0
go build -o "$program"
