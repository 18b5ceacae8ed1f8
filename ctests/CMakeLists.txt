set(CMAKE_C_STANDARD 11)
set(CMAKE_CXX_STANDARD 17)
if(NOT MSVC)
  add_compile_options(-Wall -Wextra -Werror $<$<COMPILE_LANGUAGE:C,CXX>:-pedantic>)
  set(math m)
endif()
add_compile_definitions($<$<COMPILE_LANGUAGE:C,CXX>:EXPECTED_VERSION="${PROJECT_VERSION}">)
find_package(Threads REQUIRED)
find_program(VALGRIND valgrind)
set(examples "${PROJECT_SOURCE_DIR}/examples")

# A program and its test.
function(add_program name source)
  add_executable(${name} ${source})
  target_link_libraries(${name} PRIVATE ${ARGN} ${math})
  add_test(NAME ${name} COMMAND ${name})
endfunction()

# The same program under valgrind. The standard library keeps a few blocks for each thread.
function(add_valgrind name)
  if(VALGRIND)
    add_test(NAME ${name}_valgrind COMMAND ${VALGRIND} --quiet --error-exitcode=1 --leak-check=full
      --show-leak-kinds=definite --errors-for-leak-kinds=definite $<TARGET_FILE:${name}> ${ARGN})
  endif()
endfunction()

foreach(name surfaces curves layouts)
  add_program(${name} ${name}.c nurbsx::nurbsx)
  add_valgrind(${name})
endforeach()
add_program(first "${examples}/first.c" nurbsx::static)
set_tests_properties(first PROPERTIES PASS_REGULAR_EXPRESSION "^2 curves")
add_program(no_device no_device.c nurbsx::nurbsx)
set_tests_properties(no_device PROPERTIES ENVIRONMENT "VK_ICD_FILENAMES=none.json;VK_DRIVER_FILES=none.json")

if(CMAKE_USE_PTHREADS_INIT)
  add_program(guest guest.c nurbsx::static Threads::Threads)
  add_valgrind(guest simulated)
  if(NURBSX_GPU)
    # The loader names the layer when it inserts it, and the layer prints what it objects to.
    add_test(NAME gpu_under_validation COMMAND guest gpu)
    add_test(NAME gpu_with_traps COMMAND guest gpu)
    set_tests_properties(gpu_under_validation PROPERTIES
      ENVIRONMENT "VK_INSTANCE_LAYERS=VK_LAYER_KHRONOS_validation;VK_LOADER_DEBUG=layer"
      PASS_REGULAR_EXPRESSION "Insert instance layer \"?VK_LAYER_KHRONOS_validation"
      FAIL_REGULAR_EXPRESSION "Validation (Error|Warning);VUID-;guest\\.c:")
  endif()
endif()
