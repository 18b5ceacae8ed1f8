# Which target cargo is given: for a table of toolchains, and in a project that is configured for another machine.
#
#   cmake -DFOLDER=scratch -P ctests/cross.cmake
cmake_minimum_required(VERSION 3.21)
set(root "${CMAKE_CURRENT_LIST_DIR}/..")
include("${root}/cmake/triple.cmake")

# The other arguments are NAME=VALUE.
function(expect wanted host CMAKE_SYSTEM_NAME CMAKE_SYSTEM_PROCESSOR)
  set(CMAKE_SIZEOF_VOID_P 8)
  set(APPLE OFF)
  foreach(setting IN LISTS ARGN)
    string(REGEX MATCH "^([^=]+)=(.*)$" setting "${setting}")
    set(${CMAKE_MATCH_1} "${CMAKE_MATCH_2}")
  endforeach()
  nurbsx_rust_target(${host} found)
  if(NOT "${found}" STREQUAL "${wanted}")
    message(FATAL_ERROR "${ARGV} gives '${found}'")
  endif()
endfunction()

set(linux x86_64-unknown-linux-gnu)
set(cross CMAKE_CROSSCOMPILING=ON)
expect("" ${linux} Linux x86_64)
expect("" x86_64-alpine-linux-musl Linux x86_64 CMAKE_LIBRARY_ARCHITECTURE=x86_64-alpine-linux-musl)
expect("" s390x-unknown-linux-gnu Linux s390x)
expect(i686-unknown-linux-gnu ${linux} Linux x86_64 CMAKE_SIZEOF_VOID_P=4)
expect(aarch64-unknown-linux-gnu ${linux} Linux aarch64 ${cross})
expect(aarch64-unknown-linux-musl ${linux} Linux aarch64 ${cross} CMAKE_C_COMPILER=/opt/aarch64-linux-musl-gcc)
expect(NOTFOUND ${linux} Linux mips ${cross})
expect(x86_64-pc-windows-gnu ${linux} Windows AMD64 ${cross})
expect(x86_64-pc-windows-gnu x86_64-pc-windows-msvc Windows AMD64 CMAKE_C_COMPILER_ID=GNU)
expect("" x86_64-pc-windows-msvc Windows AMD64 MSVC=ON CMAKE_C_COMPILER_ARCHITECTURE_ID=x64)
expect(aarch64-pc-windows-msvc x86_64-pc-windows-msvc Windows AMD64 MSVC=ON CMAKE_C_COMPILER_ARCHITECTURE_ID=ARM64)
expect("" aarch64-apple-darwin Darwin arm64 APPLE=ON)
expect(x86_64-apple-darwin aarch64-apple-darwin Darwin arm64 APPLE=ON CMAKE_OSX_ARCHITECTURES=x86_64)
expect(NOTFOUND aarch64-apple-darwin Darwin arm64 APPLE=ON "CMAKE_OSX_ARCHITECTURES=x86_64\;arm64")

# This cargo says how it was called, and leaves the files where the real one does.
file(REMOVE_RECURSE "${FOLDER}")
file(WRITE "${FOLDER}/cargo" [[#!/bin/sh
echo "cargo $* with linker $CARGO_TARGET_RISCV64GC_UNKNOWN_LINUX_GNU_LINKER"
while [ $# -gt 0 ]; do
  case "$1" in --target) triple="$2" ;; --target-dir) folder="$2" ;; esac
  shift
done
[ -n "$folder" ] || exit 0
mkdir -p "$folder/$triple/release" && cd "$folder/$triple/release" && touch nurbsx libnurbsx.a libnurbsx.so
]])
file(CHMOD "${FOLDER}/cargo" PERMISSIONS OWNER_READ OWNER_EXECUTE)
unset(ENV{CARGO_BUILD_TARGET})
execute_process(COMMAND ${CMAKE_COMMAND} -S "${root}" -B "${FOLDER}/build" -DNURBSX_TESTS=OFF -DNURBSX_GPU=OFF
  "-DNURBSX_CARGO=${FOLDER}/cargo" -DCMAKE_SYSTEM_NAME=Linux -DCMAKE_SYSTEM_PROCESSOR=riscv64
  OUTPUT_QUIET COMMAND_ERROR_IS_FATAL ANY)
execute_process(COMMAND ${CMAKE_COMMAND} --build "${FOLDER}/build" OUTPUT_VARIABLE said COMMAND_ERROR_IS_FATAL ANY)
if(NOT said MATCHES "--target riscv64gc-unknown-linux-gnu .* with linker /")
  message(FATAL_ERROR "${said}")
endif()
