# cmake -S workflows/higgs_jet -B build -DGRIDDER_SDK=the/folder/of/gridder/sdk
cmake_minimum_required(VERSION 3.15)
project(higgs_jet LANGUAGES C CXX)

set(GRIDDER_SDK "" CACHE PATH "The folder that `gridder sdk` wrote")
add_subdirectory(${GRIDDER_SDK} gridder)

find_package(Threads REQUIRED)
add_executable(spectrum spectrum.cpp)
target_compile_features(spectrum PRIVATE cxx_std_11)
target_link_libraries(spectrum gridder::gridder Threads::Threads)

if(TARGET gridder::fortran)
  enable_language(Fortran)
  add_executable(amplitudes amplitudes.f90)
  target_link_libraries(amplitudes gridder::fortran)
endif()
