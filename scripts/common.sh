# Shared by the scripts here: install what is missing, and build.

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)

has_header() {
  command -v c++ >/dev/null && echo "#include <$1>" | c++ -std=c++20 -x c++ -E - >/dev/null 2>&1
}

# Whether what this Debian package provides is there, however it was installed.
is_present() {
  case $1 in
    swi-prolog-nox) command -v swipl >/dev/null ;;
    g++) command -v c++ >/dev/null ;;
    graphviz) command -v dot >/dev/null ;;
    libboost-dev) has_header boost/unordered/unordered_flat_map.hpp ;;
    libxbyak-dev) has_header xbyak/xbyak.h || [[ $(uname -sm) != 'Linux x86_64' ]] ;;
    libsqlite3-dev) has_header sqlite3.h ;;
    libgtest-dev) has_header gtest/gtest.h ;;
    *) command -v "$1" >/dev/null ;;
  esac
}

# Installs those of the named Debian packages that are missing.
need() {
  local package missing=() sudo=()
  for package in "$@"; do is_present "$package" || missing+=("$package"); done
  ((${#missing[@]} > 0)) || return 0

  if ((EUID != 0)); then sudo=(sudo); fi
  if ! command -v apt-get >/dev/null || { ((EUID != 0)) && ! command -v sudo >/dev/null; }; then
    # The pack builds without these two.
    [[ ! ${missing[*]} =~ ^(libxbyak-dev)?\ ?(libsqlite3-dev)?$ ]] || return 0
    echo "Please install these, or your system's equivalents: ${missing[*]}" >&2
    echo "SWI-Prolog must be 9.0.4 or later, Boost 1.81 or later, and the compiler must know C++20." >&2
    exit 1
  fi
  echo "Installing with apt: ${missing[*]}" >&2
  "${sudo[@]}" apt-get update -qq >&2
  # Debian 12's default Boost is too old, but it has 1.81 under another name.
  if apt-cache show libboost1.81-dev >/dev/null 2>&1; then missing=("${missing[@]/#libboost-dev/libboost1.81-dev}"); fi
  "${sudo[@]}" env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends "${missing[@]}" >&2 </dev/null
  rm -f "$root/build/Makefile" # So that the next build looks for them again.
}

# Usage: build TARGET [CMAKE_OPTION...]. The log is shown only if the build fails.
build() {
  local target=$1 log=$root/build/build.log
  shift
  mkdir -p "$root/build"
  compgen -G "$root/lib/*/chr_agg.*" >/dev/null || echo "Building chr_agg, which takes a minute or two..." >&2
  {
    if (($# > 0)) || [[ ! -f $root/build/Makefile ]]; then cmake -S "$root" -B "$root/build" -G 'Unix Makefiles' "$@"; fi &&
      cmake --build "$root/build" --target "$target" --parallel "$(getconf _NPROCESSORS_ONLN)"
  } >"$log" 2>&1 </dev/null || { cat "$log" >&2; exit 1; }
}

build_packages=(swi-prolog-nox g++ make cmake libboost-dev libxbyak-dev libsqlite3-dev)
test_packages=(libgtest-dev git graphviz tmux sqlite3)
