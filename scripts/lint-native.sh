#!/usr/bin/env bash
# Format, include direction, kernel isolation and clang-tidy, on the C++ sources and tests.
set -euo pipefail
cd "$(dirname "$0")/.."

find native test/native -name '*.h' -o -name '*.cpp' | xargs clang-format-19 --dry-run --Werror

# A folder may include itself and those listed after it.
may_include() {
  local folder=$1 allowed
  allowed=$(IFS='|' && echo "$*")
  if grep -rnE '#include ("|<(napi|node))' "native/$folder" | grep -vE "#include \"($allowed)/"; then
    echo "native/$folder may include only: $*" >&2
    exit 1
  fi
}
may_include simd
may_include runtime
may_include svm runtime simd
may_include search runtime simd
may_include stats svm runtime simd
may_include trading stats runtime
may_include ensemble runtime
may_include models search runtime simd
may_include auto models svm runtime simd
may_include paths svm runtime
may_include tables svm runtime simd

npx cmake-js compile --out build-cmake --target krillcast --CDKRILLCAST_TESTS=ON --log-level error

# Any other shared symbol could let the linker hand AVX code to a CPU without it.
if nm --demangle --defined-only --extern-only build-cmake/libkernels_*.a | grep -E '^[0-9a-f]+ ' | grep -v 'Kernels()$'; then
  echo "A build of the kernels exports more than its table." >&2
  exit 1
fi

{ node native/sources.js binding && node native/sources.js core && echo native/simd/kernels.cpp test/native/*.cpp; } |
  xargs -P "$(nproc)" -n 1 clang-tidy-22 -p build-cmake --quiet
