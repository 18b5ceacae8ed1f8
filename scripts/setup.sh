# Sourced by the other scripts: goes to the project's root and installs what a Debian machine with Rust lacks.

set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")/.."
PATH="$PATH:${CARGO_HOME:-$HOME/.cargo}/bin"
command -v cargo >/dev/null || { echo "nurbsx needs Rust: see https://rustup.rs" >&2; exit 1; }

# Installs the packages that are missing. Without apt, it leaves them to the user.
need() {
  command -v apt-get >/dev/null || return 0
  local package missing=() as_root=()
  for package in "$@"; do
    [[ "$(dpkg-query -W -f='${Status}' "$package" 2>/dev/null)" == *"ok installed" ]] || missing+=("$package")
  done
  ((${#missing[@]})) || return 0
  ((EUID == 0)) || as_root=(sudo)
  echo "Installing ${missing[*]}" >&2
  "${as_root[@]}" apt-get update -qq >&2
  "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends "${missing[@]}" >/dev/null
}

need build-essential cmake pkg-config libshaderc-dev glslang-dev spirv-tools libvulkan1 mesa-vulkan-drivers

target="${CARGO_TARGET_DIR:-$PWD/target}"
cmake -DSHADERC_FOLDER="$target/shaderc" -P cmake/shaderc.cmake
if [[ -e "$target/shaderc/libshaderc_shared.so" ]]; then
  export SHADERC_LIB_DIR="${SHADERC_LIB_DIR:-$target/shaderc}"
fi
