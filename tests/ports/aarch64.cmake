# Cross-compiles on Debian, and runs the result under qemu-user. `./dev aarch64` unpacks the
# libraries that this needs.
set(CMAKE_SYSTEM_NAME Linux)
set(CMAKE_SYSTEM_PROCESSOR aarch64)
set(CMAKE_C_COMPILER aarch64-linux-gnu-gcc)
set(CMAKE_CXX_COMPILER aarch64-linux-gnu-g++)

cmake_path(SET libraries NORMALIZE ${CMAKE_CURRENT_LIST_DIR}/../../build/aarch64/libraries)
set(library_path ${libraries}/usr/lib/aarch64-linux-gnu:${libraries}/lib/aarch64-linux-gnu)
set(CMAKE_EXE_LINKER_FLAGS_INIT -Wl,-rpath-link,${library_path})
set(qemu qemu-aarch64 -L /usr/aarch64-linux-gnu -E LD_LIBRARY_PATH=${library_path})
# qemu-user keeps a record of each page that was ever reserved, and takes new addresses while there
# are any. So a test that makes many engines in turn would fill the memory, unless -R bounds them.
# The bound leaves room for the tests that keep hundreds of queries open.
set(CMAKE_CROSSCOMPILING_EMULATOR ${qemu} -R 512G)

# Boost and CLI11 are only headers, so this machine's own packages serve.
file(GLOB own_packages /usr/lib/*/cmake)
set(CMAKE_PREFIX_PATH ${libraries}/usr ${own_packages})

# For programs that take the path of the command. They may limit address space, so -R is left out.
list(JOIN qemu "' '" emulator)
file(CONFIGURE OUTPUT ${CMAKE_BINARY_DIR}/emulated-mgu @ONLY
     CONTENT "#!/bin/sh\nexec '@emulator@' '@CMAKE_BINARY_DIR@/mgu' \"$@\"\n")
file(CHMOD ${CMAKE_BINARY_DIR}/emulated-mgu PERMISSIONS OWNER_READ OWNER_WRITE OWNER_EXECUTE)
