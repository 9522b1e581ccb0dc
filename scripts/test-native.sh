#!/usr/bin/env bash
# The C++ tests under the address and undefined-behaviour sanitizers. Needs CMake, Ninja and doctest.
# With "threads" it runs those that use several threads under the thread sanitizer instead.
# With "arm64" it cross-compiles them all and runs them under QEMU, which tests the NEON kernels.
# With "clang" it builds the addon with Clang and libc++, as macOS does, and tries it.
set -euo pipefail
cd "$(dirname "$0")/.."

# Most of the compiler's time goes to headers, which a unity build reads once for several batches or tests.
build() {
  cmake -S . -B "$1" -G Ninja -DKRILLCAST_TESTS=ON -DCMAKE_UNITY_BUILD=ON "${@:3}"
  cmake --build "$1" --target "$2"
}

# To optimise the sanitizers' code takes longer than it saves.
case "${1:-}" in
  '')
    build build-sanitize native_tests -DCMAKE_CXX_FLAGS='-O0 -g1 -Werror' -DKRILLCAST_SANITIZE=address,undefined
    build-sanitize/native_tests
    ;;
  threads)
    build build-threads thread_tests -DCMAKE_CXX_FLAGS='-O0 -g1 -Werror' -DKRILLCAST_SANITIZE=thread
    # GCC 12's sanitizer fails to start under the wider address randomisation of recent kernels.
    plain_addresses=(setarch "$(uname -m)" -R)
    "${plain_addresses[@]}" true 2>/dev/null || plain_addresses=()
    TSAN_OPTIONS=halt_on_error=1 "${plain_addresses[@]}" build-threads/thread_tests --test-suite=threads
    ;;
  arm64)
    build build-arm64 native_tests -DCMAKE_CXX_FLAGS='-O1 -Werror -Wno-psabi' \
      -DCMAKE_SYSTEM_NAME=Linux -DCMAKE_SYSTEM_PROCESSOR=aarch64 -DCMAKE_CXX_COMPILER=aarch64-linux-gnu-g++
    qemu-aarch64 -L /usr/aarch64-linux-gnu build-arm64/native_tests
    ;;
  clang)
    node_headers=$(node -p "path.join(process.execPath, '../../include/node')")
    # As on Windows, the iterators of an array and a string_view are then no pointers.
    own_iterators='-D_LIBCPP_ABI_USE_WRAP_ITER_IN_STD_ARRAY -D_LIBCPP_ABI_USE_WRAP_ITER_IN_STD_STRING_VIEW'
    # Debian's shared libc++ is older than these headers, and Node's own C++ library must not stand in for it.
    own_library='-static-libstdc++ -Wl,--exclude-libs,ALL'
    # One batch is quickest, and shows any two private names that could clash in the other unity builds.
    build build-clang krillcast -DCMAKE_CXX_COMPILER=clang++-22 -DCMAKE_UNITY_BUILD_BATCH_SIZE=0 \
      -DCMAKE_CXX_FLAGS="-O0 -Werror -stdlib=libc++ $own_iterators" -DCMAKE_SHARED_LINKER_FLAGS="$own_library" \
      -DCMAKE_JS_INC="$node_headers;$PWD/node_modules/node-addon-api" \
      -DCMAKE_LIBRARY_OUTPUT_DIRECTORY="$PWD/build-clang/build/Release"
    if find build-clang -name '*.o' -exec nm --demangle --undefined-only {} + | grep -E 'to_chars|from_chars|pmr::'; then
      echo "The libc++ of macOS 11 lacks these." >&2
      exit 1
    fi
    KRILLCAST_PREBUILD="$PWD/build-clang" node scripts/check-binary.js
    ;;
  *)
    echo "Usage: npm run test:native [threads | arm64 | clang]" >&2
    exit 2
    ;;
esac
