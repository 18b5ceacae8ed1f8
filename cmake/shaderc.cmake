# Debian's shaderc libraries leave symbols undefined, so the shader macros cannot load them. This
# writes a linker script that stands in for the shared library and brings in all the static ones.
# Point SHADERC_LIB_DIR at its folder; without Debian's libraries nothing is written.
#
#   cmake -DSHADERC_FOLDER=target/shaderc -P cmake/shaderc.cmake

file(GLOB debian_glslang /usr/lib/*/libMachineIndependent.a)
file(GLOB debian_shaderc /usr/lib/*/libshaderc_combined.a)
if(debian_glslang AND debian_shaderc)
  list(GET debian_glslang 0 folder)
  get_filename_component(folder "${folder}" DIRECTORY)
  set(archives "")
  foreach(name shaderc_combined glslang MachineIndependent GenericCodeGen OSDependent OGLCompiler SPIRV
      SPIRV-Tools-opt SPIRV-Tools)
    if(EXISTS "${folder}/lib${name}.a")
      string(APPEND archives " -l:lib${name}.a")
    endif()
  endforeach()
  file(CONFIGURE OUTPUT "${SHADERC_FOLDER}/libshaderc_shared.so" CONTENT "GROUP(${archives} )\n")
endif()
