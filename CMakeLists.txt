cmake_minimum_required(VERSION 3.25)
project(NodalStudio VERSION 0.1.0 LANGUAGES CXX)

option(NODAL_WINDOW "Build the window as well as the engine and the command" ON)
option(NODAL_TESTS "Build the tests and benchmarks" ON)
option(NODAL_PORTABLE "Build for any processor of this family, as a package must, and not for AVX2" OFF)
option(NODAL_WERROR "Treat warnings as errors" OFF)
set(NODAL_SANITIZE "" CACHE STRING "Sanitizers to build with, such as address,undefined or thread")

if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "" FORCE)
endif()
# Most code is not hot, and -O1 builds it in half the time. The engine raises the level where it counts.
set(CMAKE_CXX_FLAGS_RELEASE "-O1 -DNDEBUG")
set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_AUTOMOC_COMPILER_PREDEFINES OFF) # With them, the moc of Qt 6.4 trips over <concepts>.
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)

set(hot_options $<$<CONFIG:Release>:-O3> $<$<CONFIG:Sanitize>:-Og>)
if(NOT NODAL_PORTABLE AND NOT CMAKE_CROSSCOMPILING)
  include(CheckCXXSourceRuns)
  check_cxx_source_runs("int main() { return !(__builtin_cpu_supports(\"avx2\") && __builtin_cpu_supports(\"fma\")); }" HAVE_AVX2)
  if(HAVE_AVX2)
    list(APPEND hot_options -mavx2 -mfma)
  endif()
endif()

find_program(CCACHE ccache)
if(CCACHE)
  # The sloppiness lets ccache store files that use a precompiled header.
  set(CMAKE_CXX_COMPILER_LAUNCHER ${CMAKE_COMMAND} -E env CCACHE_BASEDIR=${PROJECT_SOURCE_DIR}
      CCACHE_SLOPPINESS=pch_defines,time_macros,include_file_mtime,include_file_ctime ${CCACHE})
endif()

add_compile_options(-Wall -Wextra -Wpedantic -Wshadow -Wconversion -Wno-sign-conversion -Wold-style-cast
                    -Wnon-virtual-dtor -Woverloaded-virtual -fno-semantic-interposition)
if(CMAKE_CXX_COMPILER_ID STREQUAL GNU AND CMAKE_CXX_COMPILER_VERSION VERSION_LESS 13)
  add_compile_options(-Wno-restrict) # GCC 12 sees overlaps in std::string's own code.
endif()
if(NODAL_WERROR)
  add_compile_options(-Werror)
endif()
if(NODAL_SANITIZE)
  add_compile_options(-fsanitize=${NODAL_SANITIZE} -fno-sanitize-recover=all -fno-omit-frame-pointer)
  add_compile_definitions(_GLIBCXX_ASSERTIONS)
  add_link_options(-fsanitize=${NODAL_SANITIZE})
endif()

add_subdirectory(engine)
if(NODAL_WINDOW)
  find_package(Qt6 6.4 REQUIRED COMPONENTS Widgets Charts Svg)
  add_subdirectory(ui)
endif()
add_subdirectory(app)
if(NODAL_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
