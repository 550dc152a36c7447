# The example, and the programs that .ci/platform runs.
cmake_minimum_required(VERSION 3.21)
project(platform_tests LANGUAGES CXX)

add_subdirectory(../../examples/cpp example)
foreach(program encodings fallbacks kernels operators schedule seeded_fronts)
  add_executable(${program} ${program}.cpp)
  target_link_libraries(${program} PRIVATE hammingball::core)
  hammingball_warnings(${program})
endforeach()
