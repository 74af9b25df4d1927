cmake_minimum_required(VERSION 3.21)
project(battery C)

add_subdirectory(../../../mstlo-c mstlo)
mstlo_add_monitors(guards SEMANTICS EagerQualitative ALARMS SPECS ../battery.stl)

add_executable(battery main.c)
target_link_libraries(battery PRIVATE guards)
