# Builds with cargo, and copies the libraries and the command to the folder `staged`.

include(${CMAKE_CURRENT_LIST_DIR}/names.cmake)
find_program(NURBSX_CARGO cargo HINTS "$ENV{CARGO_HOME}/bin" "$ENV{HOME}/.cargo/bin" REQUIRED)

set(environment "")
set(features "")
if(NURBSX_GPU)
  set(features --features gpu)
  set(SHADERC_FOLDER "${NURBSX_CARGO_TARGET_DIR}/shaderc")
  include(${CMAKE_CURRENT_LIST_DIR}/shaderc.cmake)
  if(EXISTS "${SHADERC_FOLDER}/libshaderc_shared.so" AND NOT DEFINED ENV{SHADERC_LIB_DIR})
    set(environment "SHADERC_LIB_DIR=${SHADERC_FOLDER}")
  endif()
endif()

set(built "${NURBSX_CARGO_TARGET_DIR}/release")
set(staged "${PROJECT_BINARY_DIR}/staged")
set(copied ${nurbsx_static_name} nurbsx${CMAKE_EXECUTABLE_SUFFIX})
if(WIN32)
  list(APPEND copied ${nurbsx_import_name})
endif()
list(TRANSFORM copied PREPEND "${built}/" OUTPUT_VARIABLE sources)
list(TRANSFORM copied PREPEND "${staged}/" OUTPUT_VARIABLE products)
file(MAKE_DIRECTORY "${staged}")

add_custom_target(nurbsx_cargo ALL
  COMMAND ${CMAKE_COMMAND} -E env ${environment}
    "${NURBSX_CARGO}" build --release --locked ${features} --target-dir "${NURBSX_CARGO_TARGET_DIR}"
  COMMAND ${CMAKE_COMMAND} -E copy_if_different ${sources} "${staged}"
  COMMAND ${CMAKE_COMMAND} -E copy_if_different "${built}/${nurbsx_built_name}" "${staged}/${nurbsx_shared_name}"
  BYPRODUCTS ${products} "${staged}/${nurbsx_shared_name}"
  WORKING_DIRECTORY "${PROJECT_SOURCE_DIR}"
  USES_TERMINAL VERBATIM)
