# Defines mstlo_add_monitors. docs/c.md is its manual.
cmake_minimum_required(VERSION 3.21...3.31)
project(mstlo LANGUAGES NONE)

set(MSTLO_TARGET "" CACHE STRING "Rust's name for the target, such as thumbv7em-none-eabihf")
set(MSTLO_COMMAND "" CACHE FILEPATH "An installed mstlo command, which spares building the generator")
set(MSTLO_BUILD_DIR "${CMAKE_CURRENT_BINARY_DIR}/cargo" CACHE PATH "Where Cargo builds")
find_program(MSTLO_CARGO cargo HINTS ENV CARGO_HOME PATHS "$ENV{HOME}/.cargo" PATH_SUFFIXES bin
    NO_CMAKE_FIND_ROOT_PATH DOC "The Cargo that builds the monitors")
if(NOT MSTLO_CARGO)
    message(FATAL_ERROR "mstlo needs a Rust toolchain to build monitors, and found no `cargo`. "
        "Install one from https://rustup.rs, or set MSTLO_CARGO.")
endif()

# The function runs in its caller's folder, which sees properties but not this folder's variables.
if(MSTLO_COMMAND)
    find_program(MSTLO_FOUND_COMMAND "${MSTLO_COMMAND}" NO_CMAKE_FIND_ROOT_PATH NO_CACHE)
    if(NOT MSTLO_FOUND_COMMAND)
        message(FATAL_ERROR "MSTLO_COMMAND is `${MSTLO_COMMAND}`, and there is no such program.")
    endif()
    add_custom_target(mstlo_generator)
    set_target_properties(mstlo_generator PROPERTIES MSTLO_FILE "${MSTLO_FOUND_COMMAND}" MSTLO_VERB compile)
else()
    get_filename_component(checkout "${CMAKE_CURRENT_SOURCE_DIR}" REALPATH)
    get_filename_component(checkout "${checkout}" DIRECTORY)
    set(sources "${checkout}/Cargo.lock" "${checkout}/mstlo-c/build.rs")
    foreach(folder src mstlo-spec/src mstlo-codegen/src mstlo-runtime/src
            mstlo-c/src mstlo-c/library mstlo-c/include)
        file(GLOB_RECURSE found LIST_DIRECTORIES false "${checkout}/${folder}/*")
        list(APPEND sources ${found})
    endforeach()

    get_filename_component(tools "${MSTLO_CARGO}" DIRECTORY)
    find_program(MSTLO_RUSTC rustc HINTS "${tools}" NO_CMAKE_FIND_ROOT_PATH NO_CACHE)
    execute_process(COMMAND "${MSTLO_RUSTC}" --print host-tuple
        OUTPUT_VARIABLE host OUTPUT_STRIP_TRAILING_WHITESPACE RESULT_VARIABLE failed)
    if(failed)
        message(FATAL_ERROR "mstlo needs Rust 1.89 or later, and `${MSTLO_RUSTC}` is not that.")
    endif()
    if(CMAKE_HOST_WIN32)
        set(suffix .exe)
    else()
        set(suffix "")
    endif()
    set(generator "${CMAKE_CURRENT_BINARY_DIR}/mstlo-compile${suffix}")
    # The target is named because the project's own Cargo settings may name another.
    add_custom_command(OUTPUT "${generator}"
        COMMAND "${CMAKE_COMMAND}" -E env --unset=MAKEFLAGS --unset=MFLAGS "RUSTC=${MSTLO_RUSTC}"
            "${MSTLO_CARGO}" build --quiet --locked --package mstlo-c --target "${host}"
            --manifest-path "${checkout}/Cargo.toml" --target-dir "${MSTLO_BUILD_DIR}/generator"
        COMMAND "${CMAKE_COMMAND}" -E copy
            "${MSTLO_BUILD_DIR}/generator/${host}/debug/mstlo-compile${suffix}" "${generator}"
        COMMAND "${CMAKE_COMMAND}" -E touch "${generator}"
        DEPENDS ${sources}
        COMMENT "Building mstlo's generator"
        VERBATIM)
    add_custom_target(mstlo_generator DEPENDS "${generator}")
    set_target_properties(mstlo_generator PROPERTIES MSTLO_FILE "${generator}" MSTLO_VERB "")
endif()

# mstlo_add_monitors(<name> SPECS <file>... [SEMANTICS <semantics>] [SPANS | ALARMS] [STAMPED]
#                    [PREFIX <text>] [TARGET <triple>] [OPTIMIZE speed|size] [DENY_WARNINGS])
function(mstlo_add_monitors name)
    set(flags SPANS ALARMS STAMPED DENY_WARNINGS)
    set(settings SEMANTICS PREFIX TARGET OPTIMIZE)
    cmake_parse_arguments(PARSE_ARGV 1 arg "${flags}" "${settings}" SPECS)
    set(call "mstlo_add_monitors(${name})")
    if(DEFINED arg_UNPARSED_ARGUMENTS)
        message(FATAL_ERROR "${call} does not know `${arg_UNPARSED_ARGUMENTS}`. Specs follow SPECS.")
    elseif(DEFINED arg_KEYWORDS_MISSING_VALUES)
        message(FATAL_ERROR "${call} needs a value after ${arg_KEYWORDS_MISSING_VALUES}.")
    elseif(NOT DEFINED arg_SPECS)
        message(FATAL_ERROR "${call} needs SPECS, with one or more .stl files.")
    endif()
    if(NOT DEFINED arg_TARGET AND MSTLO_TARGET)
        set(arg_TARGET "${MSTLO_TARGET}")
    elseif(NOT DEFINED arg_TARGET AND CMAKE_CROSSCOMPILING)
        message(FATAL_ERROR "${call} is cross-compiling, so it needs Rust's name for the target. "
            "Set MSTLO_TARGET: a Cortex-M4F, for one, is thumbv7em-none-eabihf.")
    endif()

    set(arguments "")
    foreach(option IN LISTS flags settings)
        string(TOLOWER "--${option}" argument)
        string(REPLACE "_" "-" argument "${argument}")
        if(option IN_LIST settings AND DEFINED arg_${option})
            list(APPEND arguments "${argument}=${arg_${option}}")
        elseif(arg_${option})
            list(APPEND arguments "${argument}")
        endif()
    endforeach()

    set(out "${CMAKE_CURRENT_BINARY_DIR}/${name}.mstlo")
    if(arg_TARGET MATCHES "-msvc$" OR (MSVC AND NOT DEFINED arg_TARGET))
        set(library "${out}/${name}.lib")
    else()
        set(library "${out}/lib${name}.a")
    endif()
    set(specs "")
    set(headers "${out}/mstlo.h")
    foreach(spec IN LISTS arg_SPECS)
        get_filename_component(spec "${spec}" ABSOLUTE)
        get_filename_component(stem "${spec}" NAME_WLE)
        list(APPEND specs "${spec}")
        list(APPEND headers "${out}/${arg_PREFIX}${stem}.h")
    endforeach()
    # The generator, not CMake, is the one to say that two specs share a name.
    list(REMOVE_DUPLICATES headers)

    get_target_property(generator mstlo_generator MSTLO_FILE)
    get_target_property(verb mstlo_generator MSTLO_VERB)
    add_custom_command(OUTPUT "${library}"
        BYPRODUCTS ${headers}
        COMMAND "${generator}" ${verb} "--name=${name}" --out "${out}" ${arguments}
            --cargo "${MSTLO_CARGO}" --build-dir "${MSTLO_BUILD_DIR}" --depfile "${out}.d" ${specs}
        DEPFILE "${out}.d"
        DEPENDS ${specs} "${generator}"
        COMMENT "Compiling the monitors of ${name}"
        VERBATIM)
    add_custom_target(${name}_mstlo DEPENDS "${library}")
    add_dependencies(${name}_mstlo mstlo_generator)

    # With sources, it is also a target that can be built by its name.
    add_library(${name} INTERFACE ${specs})
    add_dependencies(${name} ${name}_mstlo)
    target_include_directories(${name} INTERFACE "$<BUILD_INTERFACE:${out}>")
    target_link_libraries(${name} INTERFACE "$<BUILD_INTERFACE:${library}>")
    if(arg_TARGET MATCHES "-none-" AND (CMAKE_C_COMPILER_ID STREQUAL GNU OR CMAKE_CXX_COMPILER_ID STREQUAL GNU))
        # Rust's objects have a note on the stack and newlib's have none, which GNU ld warns of.
        target_link_options(${name} INTERFACE "LINKER:-z,noexecstack")
    endif()
endfunction()
