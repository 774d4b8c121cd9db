#!/bin/bash
# Builds and runs hosts in C++ and C, with and without the native part, outside the checkout.
#
#   packaging.sh BUILD_DIR [--install] [--fetch] [--deb]      the default is all three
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
[ $# -gt 0 ] || set -- --install --deb --fetch
root=$(realpath "$(dirname "$0")/../..")
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cp "$root"/examples/{hello.cpp,family.pl,roles.c} "$root"/tests/embedding/native_host.{cpp,c} "$scratch"
cd "$scratch"

expected=interpreted
[ ! -f "$build/libmgu_native.a" ] || expected=translated

# The host asks for C++11, so it builds only if mgu::mgu brings C++20 with it.
cat > CMakeLists.txt <<'END'
cmake_minimum_required(VERSION 3.25)
project(host LANGUAGES C CXX)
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
function(add_host name source library)
  add_executable(${name} ${source})
  target_link_libraries(${name} PRIVATE ${library})
endfunction()
add_host(hello hello.cpp mgu::mgu)
add_host(roles roles.c mgu::mgu)
add_host(native_cpp native_host.cpp mgu::native)
add_host(native_c native_host.c mgu::native)
END

quietly() {
  "$@" > log 2>&1 || { cat log >&2; echo "failed: $*" >&2; exit 1; }
}

# prints LINE COMMAND...
prints() {
  quietly "${@:2}"
  grep -qxF "$1" log || { cat log >&2; echo "${*:2} should have printed: $1" >&2; exit 1; }
}

run_hosts() {
  prints "alan is an ancestor of fred" "$1/hello"
  quietly "$1/roles"
  prints "$expected" "$1/native_cpp"
  prints "$expected" "$1/native_c"
  echo "ok: $1"
}

with_cmake() {
  quietly cmake -S . -B "$@"
  quietly cmake --build "$1" --parallel "$(nproc)"
  run_hosts "$1"
}

with_pkg_config() {
  local folder core native
  folder=$(dirname "$(find "$2" -name mgu.pc)")
  read -ra core <<< "$(PKG_CONFIG_PATH=$folder pkg-config --cflags --libs mgu) -Wl,-rpath,$folder/.."
  read -ra native <<< "$(PKG_CONFIG_PATH=$folder pkg-config --cflags --libs mgu-native) -Wl,-rpath,$folder/.."
  mkdir "$1"
  # The standard is the host's choice.
  echo 'static_assert(__cplusplus > 202002L);' > later.cpp
  # shellcheck disable=SC2046
  quietly "${CXX:-c++}" -std=c++2b -fsyntax-only later.cpp $(PKG_CONFIG_PATH=$folder pkg-config --cflags mgu)
  quietly "${CXX:-c++}" -std=c++20 hello.cpp -o "$1/hello" "${core[@]}"
  quietly "${CC:-cc}" -std=c99 roles.c -o "$1/roles" "${core[@]}"
  quietly "${CXX:-c++}" -std=c++20 native_host.cpp -o "$1/native_cpp" "${native[@]}"
  quietly "${CC:-cc}" -std=c99 native_host.c -o "$1/native_c" "${native[@]}"
  run_hosts "$1"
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
      grep -q libutf8proc-dev log
      [ "$expected" = interpreted ] || grep -q libasmjit-dev log
      if readelf -V "$build/mgu" | grep GLIBC_ABI_DT_RELR > /dev/null; then grep -qF 'libc6 (>= 2.36)' log; fi
      dpkg-deb -x packed/*.deb unpacked
      quietly unpacked/usr/bin/mgu family.pl -g 'ancestor(alan, fred)'
      with_cmake deb-find_package -DINSTALLED_AT="$scratch/unpacked/usr"
      with_pkg_config deb-pkg-config "$scratch/unpacked"
      ;;
    *) usage ;;
  esac
done
