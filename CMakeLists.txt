cmake_minimum_required(VERSION 3.21)

file(STRINGS Cargo.toml version_line REGEX "^version = " LIMIT_COUNT 1)
string(REGEX MATCH "[0-9]+\\.[0-9]+\\.[0-9]+" version "${version_line}")
project(nurbsx VERSION ${version} DESCRIPTION "Intersection of NURBS curves and surfaces" LANGUAGES C)

option(NURBSX_GPU "Build the Vulkan backend, which needs shaderc" ON)
option(NURBSX_READERS "Build the STEP and IGES readers, and the command, which needs them" ON)
option(NURBSX_TESTS "Build the tests" ${PROJECT_IS_TOP_LEVEL})
set(NURBSX_CARGO_TARGET_DIR "${PROJECT_BINARY_DIR}/cargo" CACHE PATH "Where cargo builds")
set(NURBSX_CARGO_TARGET "$ENV{CARGO_BUILD_TARGET}" CACHE STRING "The Rust target; empty for that of the C compiler")

include(GNUInstallDirs)
include(cmake/cargo.cmake)
include(cmake/nurbsx-targets.cmake)

if(NURBSX_TESTS)
  enable_language(CXX)
  include(CheckLanguage)
  check_language(Fortran)
  if(CMAKE_Fortran_COMPILER)
    enable_language(Fortran)
  endif()
endif()

nurbsx_add_targets("${PROJECT_SOURCE_DIR}/include" "${staged}" "${staged}")
add_dependencies(nurbsx::nurbsx nurbsx_cargo)
add_dependencies(nurbsx::archive nurbsx_cargo)
include(cmake/install.cmake)

if(NURBSX_TESTS)
  enable_testing()
  add_subdirectory(ctests)
endif()
