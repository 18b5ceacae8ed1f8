# Builds with cargo, and copies the libraries and the command to the folder `staged`.

include(${CMAKE_CURRENT_LIST_DIR}/names.cmake)
include(${CMAKE_CURRENT_LIST_DIR}/triple.cmake)
find_program(NURBSX_CARGO cargo HINTS "$ENV{CARGO_HOME}/bin" "$ENV{HOME}/.cargo/bin" REQUIRED)

set(environment "")
set(features "")
if(NOT NURBSX_READERS)
  set(features --no-default-features)
endif()
if(NURBSX_GPU)
  list(APPEND features --features gpu)
  set(SHADERC_FOLDER "${NURBSX_CARGO_TARGET_DIR}/shaderc")
  include(${CMAKE_CURRENT_LIST_DIR}/shaderc.cmake)
  if(EXISTS "${SHADERC_FOLDER}/libshaderc_shared.so" AND NOT DEFINED ENV{SHADERC_LIB_DIR})
    set(environment "SHADERC_LIB_DIR=${SHADERC_FOLDER}")
  endif()
endif()

execute_process(COMMAND "${NURBSX_CARGO}" --version --verbose
  WORKING_DIRECTORY "${PROJECT_SOURCE_DIR}" OUTPUT_VARIABLE about_cargo)
string(REGEX MATCH "host: ([^\r\n]+)" host_line "${about_cargo}")
set(rust_host "${CMAKE_MATCH_1}")
set(triple "${NURBSX_CARGO_TARGET}")
if(NOT triple AND (rust_host OR CMAKE_CROSSCOMPILING))
  nurbsx_rust_target("${rust_host}" triple)
endif()
if(triple STREQUAL NOTFOUND)
  message(FATAL_ERROR "No single Rust target is known for ${CMAKE_SYSTEM_NAME} on ${CMAKE_SYSTEM_PROCESSOR} "
    "${CMAKE_OSX_ARCHITECTURES}. Build for one architecture at a time, and name its target in NURBSX_CARGO_TARGET.")
endif()

set(built "${NURBSX_CARGO_TARGET_DIR}/release")
set(target_option "")
if(triple)
  message(STATUS "nurbsx is built for ${triple}; `rustup target add ${triple}` installs what Rust needs for that")
  set(built "${NURBSX_CARGO_TARGET_DIR}/${triple}/release")
  set(target_option --target ${triple})
  # Cargo links with CMake's compiler, unless the user has chosen. It finds Microsoft's linker by itself.
  string(MAKE_C_IDENTIFIER "CARGO_TARGET_${triple}" setting)
  string(TOUPPER ${setting} setting)
  if(NOT triple MATCHES "-msvc$" AND NOT triple STREQUAL rust_host AND NOT DEFINED ENV{${setting}_LINKER})
    list(APPEND environment "${setting}_LINKER=${CMAKE_C_COMPILER}")
    set(link_flags "")
    if(CMAKE_C_COMPILER_TARGET AND CMAKE_C_COMPILER_ID MATCHES Clang)
      string(APPEND link_flags " -Clink-arg=--target=${CMAKE_C_COMPILER_TARGET}")
    endif()
    if(CMAKE_SYSROOT)
      string(APPEND link_flags " -Clink-arg=--sysroot=${CMAKE_SYSROOT}")
    endif()
    if(link_flags)
      list(APPEND environment "${setting}_RUSTFLAGS=$ENV{${setting}_RUSTFLAGS}${link_flags}")
    endif()
  endif()
endif()
if(APPLE AND CMAKE_OSX_DEPLOYMENT_TARGET)
  list(APPEND environment "MACOSX_DEPLOYMENT_TARGET=${CMAKE_OSX_DEPLOYMENT_TARGET}")
endif()

set(staged "${PROJECT_BINARY_DIR}/staged")
set(copied ${nurbsx_static_name})
if(NURBSX_READERS)
  list(APPEND copied nurbsx${CMAKE_EXECUTABLE_SUFFIX})
endif()
if(WIN32)
  list(APPEND copied ${nurbsx_import_name})
endif()
list(TRANSFORM copied PREPEND "${built}/" OUTPUT_VARIABLE sources)
list(TRANSFORM copied PREPEND "${staged}/" OUTPUT_VARIABLE products)
file(MAKE_DIRECTORY "${staged}")

add_custom_target(nurbsx_cargo ALL
  COMMAND ${CMAKE_COMMAND} -E env ${environment}
    "${NURBSX_CARGO}" build --release --locked ${features} ${target_option} --target-dir "${NURBSX_CARGO_TARGET_DIR}"
  COMMAND ${CMAKE_COMMAND} -E copy_if_different ${sources} "${staged}"
  COMMAND ${CMAKE_COMMAND} -E copy_if_different "${built}/${nurbsx_built_name}" "${staged}/${nurbsx_shared_name}"
  BYPRODUCTS ${products} "${staged}/${nurbsx_shared_name}"
  WORKING_DIRECTORY "${PROJECT_SOURCE_DIR}"
  USES_TERMINAL VERBATIM)
