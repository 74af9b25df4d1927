cmake_minimum_required(VERSION 3.21)
project(oven C CXX)

add_subdirectory(../.. mstlo)
mstlo_add_monitors(guards SEMANTICS EagerQualitative SPECS oven.stl)

add_executable(app main.c)
target_link_libraries(app PRIVATE guards)

add_executable(app_cpp main.cpp)
target_compile_features(app_cpp PRIVATE cxx_std_17)
target_link_libraries(app_cpp PRIVATE guards)
