cmake_minimum_required(VERSION 3.21)
project(example LANGUAGES CXX)

add_subdirectory(../.. hammingball)
add_executable(example main.cpp)
target_link_libraries(example PRIVATE hammingball::core)
