#!/usr/bin/env bash
# The C++ tests under the address and undefined-behaviour sanitizers. Needs CMake, Ninja and doctest.
# With "arm64" it cross-compiles them instead and runs them under QEMU, which tests the NEON kernels.
set -euo pipefail
cd "$(dirname "$0")/.."

if [[ "${1:-}" == arm64 ]]; then
  cmake -S . -B build-arm64 -G Ninja -DKRILLCAST_TESTS=ON -DCMAKE_CXX_FLAGS='-O1 -Werror -Wno-psabi' \
    -DCMAKE_SYSTEM_NAME=Linux -DCMAKE_SYSTEM_PROCESSOR=aarch64 -DCMAKE_CXX_COMPILER=aarch64-linux-gnu-g++
  cmake --build build-arm64
  qemu-aarch64 -L /usr/aarch64-linux-gnu build-arm64/native_tests
else
  cmake -S . -B build-sanitize -G Ninja -DKRILLCAST_TESTS=ON -DCMAKE_CXX_FLAGS='-O1 -g1 -Werror' \
    -DKRILLCAST_SANITIZE=address,undefined
  cmake --build build-sanitize
  build-sanitize/native_tests
fi
