#!/usr/bin/env bash
# deb.sh FOLDER
# Makes the Debian package of what is installed in FOLDER/debian/gabbro, the place where dpkg-shlibdeps looks for a
# package's own libraries. The package goes beside FOLDER.
set -euo pipefail
: "${VERSION:?}" "${SONAME:?}"
umask 022
cd "$1"
root=debian/gabbro
architecture=$(dpkg --print-architecture)
programs=("$root/usr/bin/gabbro" "$root"/usr/lib/*/"libgabbro.so.$VERSION")

strip --strip-unneeded "${programs[@]}"
strip --strip-debug "$root"/usr/lib/*/libgabbro.a
gzip -9n "$root"/usr/share/man/man?/*

mkdir "$root/DEBIAN"
echo 'Source: gabbro' >debian/control
echo "libgabbro ${SONAME##*.} gabbro (>= $VERSION)" >"$root/DEBIAN/shlibs"
echo 'activate-noawait ldconfig' >"$root/DEBIAN/triggers"
(cd "$root" && find usr -type f -print0 | sort -z | xargs -0 md5sum) >"$root/DEBIAN/md5sums"
depends=$(dpkg-shlibdeps -O "${programs[@]}")

cat >"$root/DEBIAN/control" <<END
Package: gabbro
Version: $VERSION
Architecture: $architecture
Maintainer: ${DEBFULLNAME:-Gabbro maintainers}${DEBEMAIL:+ <$DEBEMAIL>}
Installed-Size: $(du -sk --apparent-size "$root/usr" | cut -f 1)
Depends: ${depends#shlibs:Depends=}
Recommends: tzdata, librdkafka1
Suggests: pkg-config, librocksdb-dev, liburing-dev, zlib1g-dev, libsnappy-dev, libzstd-dev, liblz4-dev,
 libpcre2-dev, libutf8proc-dev, libexpat1-dev
Section: database
Priority: optional
Description: embedded transactional property-graph store
 The gabbro command, which loads, queries and checks graphs, and runs the LDBC
 ACID suite and Social Network Benchmark with a crash-recovery audit; and the
 C library, shared and static, with its headers and manual.
END
chmod -R u=rwX,go=rX "$root"
dpkg-deb --root-owner-group -Zgzip -z6 --build "$root" "../gabbro_${VERSION}_$architecture.deb" >/dev/null
echo "Built $(realpath "../gabbro_${VERSION}_$architecture.deb")"
