#!/bin/bash
# Builds and runs examples/hello.cpp, and roles.c by pkg-config, as a project outside the checkout.
#
#   packaging.sh BUILD_DIR [--install] [--fetch] [--deb]      the default is --install --fetch
#
#   --install  against `cmake --install`, moved afterwards, by find_package and by pkg-config
#   --fetch    by FetchContent from this repository's HEAD, which compiles the library again
#   --deb      against the unpacked .deb from cpack
set -euo pipefail

usage() {
  echo "usage: $0 BUILD_DIR [--install] [--fetch] [--deb]" >&2
  exit 2
}

[ -f "${1:-}/CMakeCache.txt" ] || usage
build=$(realpath "$1")
shift
[ $# -gt 0 ] || set -- --install --fetch
root=$(realpath "$(dirname "$0")/../..")
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cp "$root/examples/hello.cpp" "$root/examples/family.pl" "$scratch"
cd "$scratch"

# The host asks for C++11, so it builds only if mgu::mgu brings C++20 with it.
cat > CMakeLists.txt <<'END'
cmake_minimum_required(VERSION 3.25)
project(host LANGUAGES CXX)
set(CMAKE_CXX_STANDARD 11)
if(REPOSITORY)
  include(FetchContent)
  FetchContent_Declare(mgu GIT_REPOSITORY ${REPOSITORY} GIT_TAG ${COMMIT})
  FetchContent_MakeAvailable(mgu)
  if(TARGET mgu_command OR TARGET mgu_tests OR TARGET example_hello)
    message(FATAL_ERROR "as a subproject, mgu should build only its library")
  endif()
else()
  find_package(mgu CONFIG REQUIRED PATHS ${INSTALLED_AT} NO_DEFAULT_PATH)
endif()
add_executable(host hello.cpp)
target_link_libraries(host PRIVATE mgu::mgu)
END

quietly() {
  "$@" > log 2>&1 || { cat log >&2; echo "failed: $*" >&2; exit 1; }
}

run_host() {
  quietly "$1/host"
  grep -qx "alan is an ancestor of fred" log
  echo "ok: $1"
}

with_cmake() {
  quietly cmake -S . -B "$@"
  quietly cmake --build "$1" --parallel "$(nproc)"
  run_host "$1"
}

with_pkg_config() {
  local folder text flags
  folder=$(dirname "$(find "$2" -name mgu.pc)")
  text=$(PKG_CONFIG_PATH=$folder pkg-config --cflags --libs mgu)
  read -ra flags <<< "$text"
  mkdir "$1"
  # The standard is the host's choice.
  echo 'static_assert(__cplusplus > 202002L);' > later.cpp
  # shellcheck disable=SC2046
  quietly "${CXX:-c++}" -std=c++2b -fsyntax-only later.cpp $(PKG_CONFIG_PATH=$folder pkg-config --cflags mgu)
  quietly "${CXX:-c++}" -std=c++20 hello.cpp -o "$1/host" "${flags[@]}" "-Wl,-rpath,$folder/.."
  run_host "$1"
  quietly "${CC:-cc}" -std=c99 "$root/examples/roles.c" -o "$1/roles" "${flags[@]}" "-Wl,-rpath,$folder/.."
  quietly "$1/roles"
}

for way in "$@"; do
  case $way in
    --install)
      quietly cmake --install "$build" --prefix "$scratch/installed"
      mv installed moved
      with_cmake find_package -DINSTALLED_AT="$scratch/moved"
      with_pkg_config pkg-config "$scratch/moved"
      ;;
    --fetch)
      with_cmake FetchContent -DREPOSITORY="file://$root" -DCOMMIT="$(git -C "$root" rev-parse HEAD)"
      ;;
    --deb)
      quietly cpack --config "$build/CPackConfig.cmake" -B packed
      quietly dpkg-deb --field packed/*.deb Depends
      for library in 'libc6' 'libstdc++6' 'libedit2' 'libutf8proc[0-9]*'; do
        grep -q "$library (>= " log || { echo "no version of $library in: $(cat log)" >&2; exit 1; }
      done
      if readelf -V "$build/mgu" | grep GLIBC_ABI_DT_RELR > /dev/null; then grep -qF 'libc6 (>= 2.36)' log; fi
      dpkg-deb -x packed/*.deb unpacked
      quietly unpacked/usr/bin/mgu family.pl -g 'ancestor(alan, fred)'
      with_cmake deb-find_package -DINSTALLED_AT="$scratch/unpacked/usr"
      with_pkg_config deb-pkg-config "$scratch/unpacked"
      ;;
    *) usage ;;
  esac
done
