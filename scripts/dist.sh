#!/bin/sh
# Builds an archive for each system, a .deb for each Linux, and their checksums. It needs bin/bdec, tar, zip and dpkg-deb.
#
#	scripts/dist.sh DIRECTORY [OS/ARCH...]
set -eu
umask 022
out=$1
case $out in \~ | \~/*) out=$HOME${out#\~} ;; esac # as in install.sh
mkdir -p "$out"
out=$(cd "$out" && pwd)
shift
[ $# -gt 0 ] || set -- linux/amd64 linux/arm64 darwin/amd64 darwin/arm64 windows/amd64 windows/arm64
cd "$(dirname "$0")/.."
version=$(bin/bdec --version | cut -d' ' -f2)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

deb() {
	scripts/install.sh bin/bdec "$work/deb/usr" vendor-completions
	cp "$work/$name/bin/bdec" "$work/deb/usr/bin"
	gzip -9n "$work/deb/usr/share/man/man1/bdec.1"
	mkdir "$work/deb/DEBIAN"
	cat >"$work/deb/DEBIAN/control" <<-END
		Package: bdec
		Version: $version
		Architecture: $arch
		Maintainer: ${MAINTAINER:-The bdec maintainers}
		Installed-Size: $(du -sk "$work/deb/usr" | cut -f1)
		Section: utils
		Priority: optional
		Description: decode data by a description of its format
		 A filter that prints the records of dumps, captures and text files as
		 NDJSON, XML or CSV, with jq built in.
	END
	dpkg-deb -Zgzip --root-owner-group --build "$work/deb" "$work/out/bdec_${version}_$arch.deb" >/dev/null
	rm -r "$work/deb"
}

mkdir "$work/out"
for target; do
	os=${target%/*} arch=${target#*/}
	name=bdec-$version-$os-$arch
	scripts/install.sh bin/bdec "$work/$name"
	rm "$work/$name/bin/bdec"
	CGO_ENABLED=0 GOOS=$os GOARCH=$arch "${GO:-go}" build -trimpath -ldflags='-s -w' -o "$work/$name/bin/" ./cmd/bdec
	case $os in
	windows) (cd "$work" && zip -qr "out/$name.zip" "$name") ;;
	*) tar -C "$work" --owner=0 --group=0 --numeric-owner -czf "$work/out/$name.tar.gz" "$name" ;;
	esac
	[ "$os" != linux ] || deb
done
(cd "$work/out" && sha256sum bdec* >SHA256SUMS)
mv "$work"/out/* "$out"
