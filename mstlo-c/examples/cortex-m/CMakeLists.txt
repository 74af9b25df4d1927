cmake_minimum_required(VERSION 3.21)
project(pump C)
set(CMAKE_C_STANDARD 99)

add_subdirectory(../.. mstlo)
# A product would choose one semantics. The prefixes let this one hold all four.
mstlo_add_monitors(robust PREFIX robust_ SEMANTICS DelayedQuantitative SPECS pump.stl)
mstlo_add_monitors(delayed PREFIX delayed_ SEMANTICS DelayedQualitative SPECS pump.stl)
mstlo_add_monitors(eager PREFIX eager_ SEMANTICS EagerQualitative SPECS pump.stl)
mstlo_add_monitors(rosi PREFIX rosi_ SEMANTICS Rosi SPECS pump.stl)

add_executable(pump main.c)
target_compile_options(pump PRIVATE -Wall -Wextra -pedantic -Werror)
target_link_libraries(pump PRIVATE robust delayed eager rosi)

if(CMAKE_CROSSCOMPILING)
    target_sources(pump PRIVATE startup.c)
    target_link_options(pump PRIVATE -T "${CMAKE_CURRENT_SOURCE_DIR}/mps2.ld" -nostartfiles
        --specs=nano.specs --specs=rdimon.specs -Wl,--gc-sections,--fatal-warnings)
endif()
