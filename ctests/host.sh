# Sourced by the tests of installation: makes a host's project in a folder outside the checkout.

root="$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)"
outside="$(mktemp -d)"
trap 'rm -rf "$outside"' EXIT
cp -r "$root/ctests/host" "$outside/host"
cp "$root"/examples/first.* "$root/examples/pipe-tee.json" "$outside/host"

# Configures, builds and tests the project in the folder $1, with the other arguments for CMake.
build_host() {
  cmake -S "$outside/host" -B "$outside/$1" "${@:2}"
  cmake --build "$outside/$1"
  ctest --test-dir "$outside/$1" --output-on-failure --no-tests=error
}

# Tries the command $1.
solves() {
  [[ "$("$1" intersect "$outside/host/pipe-tee.json")" == "complete: "*" curves"* ]]
}
