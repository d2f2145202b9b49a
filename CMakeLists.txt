# For add_subdirectory and FetchContent. It gives the targets that find_package does, dynhuff::dynhuff
# and dynhuff::static, and has the Makefile build them.

cmake_minimum_required(VERSION 3.16...3.31)
project(dynhuff LANGUAGES C)

option(DYNHUFF_SMALL "Build only a small static library, without Rust's runtime" OFF)
set(DYNHUFF_CODERS "" CACHE STRING "The coders to keep, of tree, periodic, contexts and models; empty for all")
set(DYNHUFF_TARGET "" CACHE STRING "The Rust target, when cross-compiling")
if(CMAKE_CROSSCOMPILING AND NOT DYNHUFF_TARGET)
  message(FATAL_ERROR "Set DYNHUFF_TARGET to the Rust target, such as thumbv7em-none-eabi")
endif()

foreach(tool IN ITEMS "MAKE;gmake;make" "CARGO;cargo")
  list(POP_FRONT tool name)
  find_program(DYNHUFF_${name} NAMES ${tool} HINTS "$ENV{HOME}/.cargo/bin" NO_CMAKE_FIND_ROOT_PATH)
  if(NOT DYNHUFF_${name})
    message(FATAL_ERROR "dynhuff needs GNU make and Rust's cargo, and found no ${name}")
  endif()
endforeach()
get_filename_component(rust_folder "${DYNHUFF_CARGO}" DIRECTORY)

set(out "${PROJECT_BINARY_DIR}/out")
set(import_library "")
set(static_library "${out}/libdynhuff.a")
if(DYNHUFF_SMALL OR DYNHUFF_TARGET MATCHES "-none-")
  set(small 1)
  set(shared_library "")
else()
  set(small 0)
  set(shared_library "${out}/${CMAKE_SHARED_LIBRARY_PREFIX}dynhuff${CMAKE_SHARED_LIBRARY_SUFFIX}")
  if(WIN32)
    set(shared_library "${out}/dynhuff.dll")
    set(import_library "${out}/libdynhuff.dll.a")
  endif()
endif()
string(REPLACE ";" " " coders "${DYNHUFF_CODERS}")
set(make "${CMAKE_COMMAND}" -E env --unset=MAKEFLAGS "PATH=$ENV{PATH}:${rust_folder}"
  "${DYNHUFF_MAKE}" -s -C "${PROJECT_SOURCE_DIR}" "CARGO=${DYNHUFF_CARGO}" "TARGET=${DYNHUFF_TARGET}"
  "SMALL=${small}" "CODERS=${coders}" "BUILD=${out}" "CARGO_TARGET_DIR=${PROJECT_BINARY_DIR}/cargo")

# This always runs, and cargo decides what is stale.
add_custom_target(dynhuff_libraries ALL COMMAND ${make} libraries
  BYPRODUCTS "${static_library}" ${shared_library} ${import_library} USES_TERMINAL VERBATIM)

# Only the build tells which system libraries Rust needs, so the linker reads them from a file.
add_library(dynhuff::static STATIC IMPORTED GLOBAL)
set_target_properties(dynhuff::static PROPERTIES
  IMPORTED_LOCATION "${static_library}"
  INTERFACE_INCLUDE_DIRECTORIES "${PROJECT_SOURCE_DIR}/include"
  INTERFACE_LINK_LIBRARIES "-Wl,\"@${out}/static-needs\""
  INTERFACE_LINK_OPTIONS "LINKER:$<IF:$<PLATFORM_ID:Darwin>,-dead_strip,--gc-sections>")
add_dependencies(dynhuff::static dynhuff_libraries)

if(small)
  add_library(dynhuff::dynhuff INTERFACE IMPORTED GLOBAL)
  set_target_properties(dynhuff::dynhuff PROPERTIES INTERFACE_LINK_LIBRARIES dynhuff::static)
else()
  add_library(dynhuff::dynhuff SHARED IMPORTED GLOBAL)
  set_target_properties(dynhuff::dynhuff PROPERTIES
    IMPORTED_LOCATION "${shared_library}"
    IMPORTED_IMPLIB "${import_library}"
    INTERFACE_INCLUDE_DIRECTORIES "${PROJECT_SOURCE_DIR}/include")
  add_dependencies(dynhuff::dynhuff dynhuff_libraries)
endif()

if(CMAKE_SOURCE_DIR STREQUAL PROJECT_SOURCE_DIR)
  list(JOIN make "]] [[" words)
  install(CODE "execute_process(COMMAND [[${words}]] install \"PREFIX=\${CMAKE_INSTALL_PREFIX}\" RESULT_VARIABLE status)
    if(status)
      message(FATAL_ERROR \"make install failed\")
    endif()")
endif()
