# The development build, run through cmake-js by scripts/build-sanitized.js. Releases are built from ../binding.gyp.
cmake_minimum_required(VERSION 3.20)
project(jarsmith CXX)

set(CMAKE_CXX_STANDARD 17)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)

set(SANITIZERS -fsanitize=address,undefined -fno-sanitize-recover=all -fno-omit-frame-pointer)
add_compile_options(-O1 -g1 -Wall -Wextra -Werror -D_GLIBCXX_ASSERTIONS ${SANITIZERS})
add_link_options(${SANITIZERS})

file(GLOB LIBRARY_SOURCES CONFIGURE_DEPENDS classfile/*.cc files/*.cc placeholders/*.cc support/*.cc zip/*.cc)
list(FILTER LIBRARY_SOURCES EXCLUDE REGEX "compression_zlib")
add_library(kernel STATIC ${LIBRARY_SOURCES})
target_include_directories(kernel PUBLIC .)
target_include_directories(kernel SYSTEM PRIVATE ${LIBDEFLATE_INCLUDE})
target_link_libraries(kernel PRIVATE ${LIBDEFLATE_LIBRARY})

# Linked into nothing: it is here so that the fallback keeps compiling and is linted.
add_library(zlib_fallback OBJECT zip/compression_zlib.cc)
target_include_directories(zlib_fallback PRIVATE .)
target_include_directories(zlib_fallback SYSTEM PRIVATE ${NODE_INCLUDE})

add_library(jarsmith MODULE addon/addon.cc addon/background.cc addon/values.cc)
set_target_properties(jarsmith PROPERTIES PREFIX "" SUFFIX ".node")
target_include_directories(jarsmith SYSTEM PRIVATE ${CMAKE_JS_INC})
target_compile_definitions(jarsmith PRIVATE NAPI_VERSION=8 NODE_ADDON_API_CPP_EXCEPTIONS
                           NODE_ADDON_API_CPP_EXCEPTIONS_ALL NODE_API_SWALLOW_UNTHROWABLE_EXCEPTIONS)
target_link_libraries(jarsmith PRIVATE kernel)

# The libFuzzer targets, run by scripts/fuzz.js. The addon shares the instrumented library: ASan supplies idle hooks.
target_compile_options(kernel PRIVATE -fsanitize=fuzzer-no-link)
foreach(TARGET class deflate placeholders zip)
  add_executable(fuzz-${TARGET} fuzz/${TARGET}.cc)
  target_link_options(fuzz-${TARGET} PRIVATE -fsanitize=fuzzer)
  target_link_libraries(fuzz-${TARGET} PRIVATE kernel)
endforeach()
target_include_directories(fuzz-deflate SYSTEM PRIVATE ${LIBDEFLATE_INCLUDE})
