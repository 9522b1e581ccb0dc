# The second build of the sources that binding.gyp builds, with the same flags. Under cmake-js it makes the
# addon. With KRILLCAST_TESTS it makes the C++ tests, which need doctest but no Node headers.
cmake_minimum_required(VERSION 3.20)
project(krillcast CXX)

option(KRILLCAST_TESTS "Build the C++ tests" OFF)
set(KRILLCAST_SANITIZE "" CACHE STRING "Sanitizers, such as address,undefined")

set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_CXX_VISIBILITY_PRESET hidden)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
find_package(Threads REQUIRED)

function(ask_node result)
  execute_process(COMMAND node ${ARGN} WORKING_DIRECTORY "${PROJECT_SOURCE_DIR}" OUTPUT_VARIABLE output
                  OUTPUT_STRIP_TRAILING_WHITESPACE COMMAND_ERROR_IS_FATAL ANY)
  separate_arguments(output)
  set(${result} ${output} PARENT_SCOPE)
endfunction()

ask_node(libsvm scripts/libsvm.js)
ask_node(core_sources native/sources.js core)
include_directories(native)
include_directories(SYSTEM ${libsvm})
add_compile_options(-Wall -Wextra -fno-math-errno)
if(KRILLCAST_SANITIZE)
  add_compile_options(-fsanitize=${KRILLCAST_SANITIZE} -fno-sanitize-recover=all -D_GLIBCXX_ASSERTIONS)
  add_link_options(-fsanitize=${KRILLCAST_SANITIZE})
endif()

add_library(svm STATIC ${libsvm}/svm.cpp)
target_compile_options(svm PRIVATE -w -include svm/libsvm_prelude.h)

add_library(core STATIC ${core_sources})
target_compile_options(core PUBLIC -ffp-contract=off)
target_link_libraries(core PUBLIC svm Threads::Threads)

function(add_kernels name symbol)
  add_library(kernels_${name} STATIC native/simd/kernels.cpp)
  target_compile_definitions(kernels_${name} PRIVATE KRILLCAST_KERNELS=${symbol})
  target_compile_options(kernels_${name} PRIVATE -ffp-contract=fast ${ARGN})
  target_link_libraries(core PUBLIC kernels_${name})
endfunction()

add_kernels(scalar ScalarKernels -DKRILLCAST_SCALAR -fno-tree-vectorize)
add_kernels(baseline BaselineKernels)
if(CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64")
  add_kernels(avx2 Avx2Kernels -mavx2 -mfma)
  add_kernels(avx512 Avx512Kernels -mavx512f -mavx512dq -mavx512vl -mfma)
endif()

if(CMAKE_JS_INC)
  ask_node(binding_sources native/sources.js binding)
  add_library(krillcast SHARED ${binding_sources} ${CMAKE_JS_SRC})
  set_target_properties(krillcast PROPERTIES PREFIX "" SUFFIX ".node")
  target_include_directories(krillcast SYSTEM PRIVATE ${CMAKE_JS_INC})
  target_compile_definitions(krillcast PRIVATE NAPI_VERSION=8 NAPI_CPP_EXCEPTIONS NODE_ADDON_API_CPP_EXCEPTIONS_ALL
                                               NODE_API_SWALLOW_UNTHROWABLE_EXCEPTIONS)
  target_link_libraries(krillcast PRIVATE core ${CMAKE_JS_LIB})
  target_link_options(krillcast PRIVATE $<$<PLATFORM_ID:Linux>:LINKER:-z,nodelete>)
endif()

if(KRILLCAST_TESTS)
  find_package(doctest REQUIRED)
  file(GLOB test_sources CONFIGURE_DEPENDS test/native/*.cpp)
  set_source_files_properties(test/native/main.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
  add_executable(native_tests ${test_sources})
  target_link_libraries(native_tests PRIVATE core doctest::doctest)
  add_executable(thread_tests EXCLUDE_FROM_ALL test/native/main.cpp test/native/svm_test.cpp
                 test/native/thread_pool_test.cpp)
  target_link_libraries(thread_tests PRIVATE core doctest::doctest)
endif()
