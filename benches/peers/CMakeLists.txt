# The comparison with SISL and Open CASCADE, against an installed nurbsx. scripts/compare builds and runs it.
cmake_minimum_required(VERSION 3.21)
project(peers LANGUAGES CXX)
find_package(nurbsx REQUIRED)
find_path(OCCT_INCLUDE_DIR Geom_BSplineSurface.hxx PATH_SUFFIXES opencascade REQUIRED)

add_executable(peers main.cpp)
target_compile_features(peers PRIVATE cxx_std_17)
target_include_directories(peers SYSTEM PRIVATE "${OCCT_INCLUDE_DIR}" ../../cmake/occt)
target_link_libraries(peers PRIVATE nurbsx::nurbsx sisl TKBO TKTopAlgo TKGeomAlgo TKBRep TKGeomBase TKG3d TKMath TKernel)
