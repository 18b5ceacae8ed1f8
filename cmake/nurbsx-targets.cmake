# Defines nurbsx::nurbsx, nurbsx::static and, where Fortran is enabled, nurbsx::fortran. The build
# and the installed package both use it.
function(nurbsx_add_targets include_folder library_folder runtime_folder)
  include(${CMAKE_CURRENT_FUNCTION_LIST_DIR}/names.cmake)
  if(NOT TARGET nurbsx::nurbsx)
    add_library(nurbsx::nurbsx SHARED IMPORTED GLOBAL)
    if(WIN32)
      set_target_properties(nurbsx::nurbsx PROPERTIES
        IMPORTED_LOCATION "${runtime_folder}/${nurbsx_shared_name}"
        IMPORTED_IMPLIB "${library_folder}/${nurbsx_import_name}")
      set(before "")
      set(after kernel32 ntdll userenv ws2_32 dbghelp)
    else()
      set(soname ${nurbsx_shared_name})
      if(APPLE)
        set(soname @rpath/${soname})
      endif()
      set_target_properties(nurbsx::nurbsx PROPERTIES
        IMPORTED_LOCATION "${library_folder}/${nurbsx_shared_name}" IMPORTED_SONAME ${soname})
      # The archive has its own sqrt and fmod, which would replace the host's unless libm comes first.
      set(before -lm)
      set(after ${CMAKE_DL_LIBS} pthread m)
      if(APPLE)
        list(APPEND after objc "-framework Foundation")
      endif()
    endif()

    add_library(nurbsx::archive STATIC IMPORTED GLOBAL)
    set_target_properties(nurbsx::archive PROPERTIES
      IMPORTED_LOCATION "${library_folder}/${nurbsx_static_name}" INTERFACE_LINK_LIBRARIES "${after}")
    add_library(nurbsx::static INTERFACE IMPORTED GLOBAL)
    target_link_libraries(nurbsx::static INTERFACE ${before} nurbsx::archive)
    set_target_properties(nurbsx::nurbsx nurbsx::static PROPERTIES INTERFACE_INCLUDE_DIRECTORIES "${include_folder}")
  endif()

  # A module file suits one compiler only, so the host's compiles the source.
  if(CMAKE_Fortran_COMPILER_LOADED AND NOT TARGET nurbsx::fortran)
    set(modules "${CMAKE_CURRENT_BINARY_DIR}/nurbsx_modules")
    add_library(nurbsx_fortran STATIC EXCLUDE_FROM_ALL "${include_folder}/nurbsx.f90")
    set_target_properties(nurbsx_fortran PROPERTIES Fortran_MODULE_DIRECTORY "${modules}" POSITION_INDEPENDENT_CODE ON)
    target_include_directories(nurbsx_fortran PUBLIC "${modules}")
    if(NURBSX_FORTRAN_STATIC)
      target_link_libraries(nurbsx_fortran PUBLIC nurbsx::static)
    else()
      target_link_libraries(nurbsx_fortran PUBLIC nurbsx::nurbsx)
    endif()
    add_library(nurbsx::fortran ALIAS nurbsx_fortran)
  endif()
endfunction()
