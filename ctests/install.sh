#!/usr/bin/env bash
# Installs the build in $1, moves it, and uses it from outside the checkout in every way that needs no Rust.
set -euo pipefail
source "$(dirname "${BASH_SOURCE[0]}")/host.sh"
build="$1"

cmake --install "$build" --prefix "$outside/first"
mv "$outside/first" "$outside/moved here"
build_host moved -DCMAKE_PREFIX_PATH="$outside/moved here"

(cd "$build" && cpack -B "$outside/packed")
mkdir "$outside/unpacked"
tar -xf "$outside"/packed/*.tar.gz -C "$outside/unpacked" --strip-components 1
solves "$outside/unpacked/bin/nurbsx"

libraries="$(dirname "$(find "$outside/unpacked" -name libnurbsx.a)")"
export PKG_CONFIG_PATH="$libraries/pkgconfig"
cc "$outside/host/first.c" -o "$outside/shared" $(pkg-config --cflags --libs nurbsx)
[[ "$(LD_LIBRARY_PATH="$libraries" "$outside/shared")" == "2 curves" ]]

dynamic="$(readelf -d "$libraries/libnurbsx.so")"
[[ "$dynamic" == *"soname: [libnurbsx.so.1]"* && "$dynamic" != *vulkan* ]]
exports="$(nm -D --defined-only "$libraries/libnurbsx.so")"
[[ "$exports" == *" nurbsx_version"* && -z "$(grep -v ' nurbsx_' <<<"$exports")" ]]

rm "$libraries"/libnurbsx.so*
cc "$outside/host/first.c" -o "$outside/static" $(pkg-config --static --cflags --libs nurbsx)
[[ "$("$outside/static")" == "2 curves" ]]
