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

foreach(name surfaces curves layouts separation reasons conics)
  add_program(${name} ${name}.c nurbsx::nurbsx)
  add_valgrind(${name})
endforeach()
add_program(first "${examples}/first.c" nurbsx::static)
set_tests_properties(first PROPERTIES PASS_REGULAR_EXPRESSION "^2 curves")
# These write a journal, so each run is given its own.
foreach(name wrapper abuse)
  add_program(${name} ${name}.cpp nurbsx::nurbsx)
  add_valgrind(${name} ${name}_valgrind.journal)
endforeach()
if(VALGRIND)
  set_tests_properties(abuse_valgrind PROPERTIES ENVIRONMENT "VK_ICD_FILENAMES=none.json;VK_DRIVER_FILES=none.json")
endif()

add_program(baseline baseline.c nurbsx::nurbsx)

if(CMAKE_SYSTEM_NAME STREQUAL Linux)
  add_program(limits limits.c nurbsx::nurbsx)
  if(NURBSX_READERS)
    add_test(NAME install COMMAND bash "${CMAKE_CURRENT_SOURCE_DIR}/install.sh" "${PROJECT_BINARY_DIR}")
  endif()
endif()

if(TARGET nurbsx::fortran)
  add_program(particles "${examples}/particles.f90" nurbsx::fortran)
  add_program(bounds bounds.f90 nurbsx::fortran)
  if(CMAKE_Fortran_COMPILER_ID STREQUAL GNU)
    target_compile_options(bounds PRIVATE -std=f2018 -ffpe-trap=invalid,zero,overflow)
    target_compile_options(particles PRIVATE -std=f2018 -ffpe-trap=invalid,zero,overflow)
    target_compile_options(nurbsx_fortran PRIVATE -std=f2018 -Wall -Werror)
  endif()
endif()

find_path(OCCT_INCLUDE_DIR Geom_BSplineSurface.hxx PATH_SUFFIXES opencascade)
if(OCCT_INCLUDE_DIR)
  add_program(occt occt.cpp nurbsx::nurbsx TKBO TKTopAlgo TKBRep TKGeomBase TKG3d TKG2d TKMath TKernel)
  target_include_directories(occt SYSTEM PRIVATE "${OCCT_INCLUDE_DIR}" "${PROJECT_SOURCE_DIR}/cmake/occt")
endif()

find_package(MPI COMPONENTS C)
if(MPI_C_FOUND)
  add_executable(shards "${examples}/shards.c")
  target_link_libraries(shards PRIVATE nurbsx::nurbsx MPI::MPI_C)
  add_test(NAME shards COMMAND ${MPIEXEC_EXECUTABLE} ${MPIEXEC_NUMPROC_FLAG} 2 $<TARGET_FILE:shards>)
  # Open MPI is told to use shared memory, whatever the user and the number of cores.
  set(open_mpi ALLOW_RUN_AS_ROOT=1 ALLOW_RUN_AS_ROOT_CONFIRM=1 MCA_rmaps_base_oversubscribe=1 MCA_pml=ob1
    MCA_btl=self,vader MCA_btl_vader_single_copy_mechanism=none MCA_oob_tcp_if_include=lo
    MCA_hwloc_base_binding_policy=none)
  list(TRANSFORM open_mpi PREPEND OMPI_)
  set_tests_properties(shards PROPERTIES ENVIRONMENT "${open_mpi}" TIMEOUT 120
    PASS_REGULAR_EXPRESSION "on 2 ranks have the bits")
endif()

add_program(no_device no_device.c nurbsx::nurbsx)
set_tests_properties(no_device PROPERTIES ENVIRONMENT "VK_ICD_FILENAMES=none.json;VK_DRIVER_FILES=none.json")

if(CMAKE_USE_PTHREADS_INIT)
  add_program(guest guest.c nurbsx::static Threads::Threads)
  add_valgrind(guest simulated)
  if(NURBSX_GPU)
    # The loader names the layer when it inserts it, and the layer prints what it objects to.
    set(synchronisation VK_VALIDATION_FEATURE_ENABLE_SYNCHRONIZATION_VALIDATION_EXT)
    add_test(NAME gpu_under_validation COMMAND guest gpu)
    add_test(NAME gpu_with_traps COMMAND guest gpu)
    set_tests_properties(gpu_under_validation PROPERTIES
      ENVIRONMENT "VK_INSTANCE_LAYERS=VK_LAYER_KHRONOS_validation;VK_LOADER_DEBUG=layer;VK_LAYER_ENABLES=${synchronisation}"
      PASS_REGULAR_EXPRESSION "Insert instance layer \"?VK_LAYER_KHRONOS_validation"
      FAIL_REGULAR_EXPRESSION "Validation (Error|Warning);VUID-;guest\\.c:")
  endif()
endif()

if(CMAKE_SYSTEM_NAME STREQUAL Linux)
  add_test(NAME cross COMMAND ${CMAKE_COMMAND} "-DFOLDER=${CMAKE_CURRENT_BINARY_DIR}/cross"
    -P "${CMAKE_CURRENT_SOURCE_DIR}/cross.cmake")
  add_program(processes processes.c nurbsx::nurbsx)
  add_program(stack stack.c nurbsx::nurbsx Threads::Threads)
  # Its own flock stands in for the system's.
  set_target_properties(processes PROPERTIES ENABLE_EXPORTS ON)

  find_path(VULKAN_INCLUDE_DIR vulkan/vulkan.h)
  find_library(VULKAN_LOADER libvulkan.so.1)
  if(NURBSX_GPU AND VULKAN_INCLUDE_DIR AND VULKAN_LOADER)
    # It has the loader's name, so it is kept out of the tests' folder.
    add_library(vulkan_shim SHARED vulkan_shim.c)
    set_target_properties(vulkan_shim PROPERTIES OUTPUT_NAME vulkan SOVERSION 1 LIBRARY_OUTPUT_DIRECTORY shim)
    target_compile_definitions(vulkan_shim PRIVATE LOADER="${VULKAN_LOADER}")
    target_include_directories(vulkan_shim PRIVATE "${VULKAN_INCLUDE_DIR}")
    target_link_libraries(vulkan_shim PRIVATE ${CMAKE_DL_LIBS})
    add_program(devices devices.c nurbsx::nurbsx ${CMAKE_DL_LIBS})
    target_compile_definitions(devices PRIVATE SHIM="$<TARGET_FILE:vulkan_shim>")
    add_dependencies(devices vulkan_shim)
  endif()
endif()

add_program(multiplicities multiplicities.c nurbsx::nurbsx)
add_valgrind(multiplicities)
add_program(first_calls first_calls.cpp nurbsx::nurbsx)
if(OCCT_INCLUDE_DIR)
  add_program(occt_shapes occt_shapes.cpp nurbsx::nurbsx TKGeomBase TKG3d TKG2d TKMath TKernel)
  target_include_directories(occt_shapes SYSTEM PRIVATE "${OCCT_INCLUDE_DIR}")
endif()

# The cookbook prints the same in each language.
add_program(cookbook_c "${examples}/cookbook.c" nurbsx::nurbsx)
add_program(cookbook_cpp "${examples}/cookbook.cpp" nurbsx::nurbsx)
set(cookbooks cookbook_c cookbook_cpp)
if(TARGET nurbsx::fortran)
  add_program(cookbook_fortran "${examples}/cookbook.f90" nurbsx::fortran)
  list(APPEND cookbooks cookbook_fortran)
  add_program(module module.f90 nurbsx::fortran)
  add_valgrind(module)
endif()
file(READ "${examples}/cookbook.txt" printed)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS "${examples}/cookbook.txt")
set_tests_properties(${cookbooks} PROPERTIES PASS_REGULAR_EXPRESSION "^${printed}$")

# Bodies and models.
add_program(bodies bodies.c nurbsx::nurbsx)
add_valgrind(bodies)
add_program(models models.c nurbsx::nurbsx)
add_valgrind(models models_valgrind.journal)
add_program(wrapped_bodies wrapped_bodies.cpp nurbsx::nurbsx)
foreach(name abuse wrapped_bodies)
  target_compile_definitions(${name} PRIVATE HAS_READERS=$<BOOL:${NURBSX_READERS}> EXAMPLES="${examples}")
endforeach()

find_package(OpenMP)
if(OpenMP_C_FOUND AND NOT MSVC)
  add_program(host_threads host_threads.c nurbsx::nurbsx OpenMP::OpenMP_C)
endif()

if(TARGET nurbsx::fortran)
  add_program(module_bodies module_bodies.f90 nurbsx::fortran)
  add_executable(chords "${examples}/chords.f90")
  target_link_libraries(chords PRIVATE nurbsx::fortran $<TARGET_NAME_IF_EXISTS:OpenMP::OpenMP_Fortran>)
  if(CMAKE_Fortran_COMPILER_ID STREQUAL GNU)
    target_compile_options(module_bodies PRIVATE -std=f2018 -ffpe-trap=invalid,zero,overflow)
    target_compile_options(chords PRIVATE -std=f2018 -ffpe-trap=invalid,zero,overflow)
  endif()
  if(NURBSX_READERS)
    add_test(NAME chords COMMAND chords "${examples}/part.step")
    set_tests_properties(chords PROPERTIES ENVIRONMENT "OMP_NUM_THREADS=2;OMP_WAIT_POLICY=passive")
  endif()
endif()

# One rank and three write the same file.
if(MPI_C_FOUND AND NURBSX_READERS)
  add_executable(distance_grid "${examples}/distance_grid.c")
  target_link_libraries(distance_grid PRIVATE nurbsx::nurbsx MPI::MPI_C ${math})
  foreach(ranks 1 3)
    add_test(NAME distance_grid_${ranks} COMMAND ${MPIEXEC_EXECUTABLE} ${MPIEXEC_NUMPROC_FLAG} ${ranks}
      $<TARGET_FILE:distance_grid> "${examples}/part.step" part_${ranks}.vtk)
    set_tests_properties(distance_grid_${ranks} PROPERTIES ENVIRONMENT "${open_mpi}" TIMEOUT 120 FIXTURES_SETUP grids
      PASS_REGULAR_EXPRESSION "on ${ranks} ranks enclose (0\\.99|1\\.00)")
  endforeach()
  add_test(NAME distance_grids_agree COMMAND ${CMAKE_COMMAND} -E compare_files part_1.vtk part_3.vtk)
  set_tests_properties(distance_grids_agree PROPERTIES FIXTURES_REQUIRED grids)
endif()

# Bodies against each other.
add_program(meetings meetings.c nurbsx::nurbsx)
add_valgrind(meetings)
add_program(wrapped_meetings wrapped_meetings.cpp nurbsx::nurbsx)
if(OCCT_INCLUDE_DIR)
  add_program(occt_booleans occt_booleans.cpp nurbsx::nurbsx
    TKOffset TKPrim TKBO TKTopAlgo TKBRep TKGeomBase TKG3d TKG2d TKMath TKernel)
  target_include_directories(occt_booleans SYSTEM PRIVATE "${OCCT_INCLUDE_DIR}" "${PROJECT_SOURCE_DIR}/cmake/occt")
endif()
