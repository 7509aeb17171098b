cmake_minimum_required(VERSION 3.18)
project(chr_agg LANGUAGES CXX)

option(CHR_AGG_TESTS "Build the tests (needs GoogleTest)" OFF)
option(CHR_AGG_WERROR "Treat warnings as errors" OFF)
option(CHR_AGG_MACHINE_CODE "Translate hot rules to machine code, where that is possible (needs Xbyak)" ON)
option(CHR_AGG_SQLITE "Keep lasting stores in files, if SQLite is there" ON)
set(CHR_AGG_SANITIZE "" CACHE STRING "For scripts/stress: the value of -fsanitize")

if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()
set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_CXX_VISIBILITY_PRESET hidden)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)

# The machine's hot paths cross source files.
include(CheckIPOSupported)
check_ipo_supported(RESULT CMAKE_INTERPROCEDURAL_OPTIMIZATION_RELEASE)

# With a region for each loop, GCC spills the machine's frame and instruction pointer for the sake of rare cases.
if(CMAKE_CXX_COMPILER_ID STREQUAL GNU)
  add_compile_options(-fira-region=one)
  # Its default budget for inlining runs out before it gets to the smallest functions.
  add_compile_options(--param=inline-unit-growth=150)
  # With more, it sees overflows in Boost's big integers on paths that cannot be taken.
  add_link_options(--param=inline-unit-growth=150 -Wno-stringop-overflow -Wno-stringop-overread
                   -Wno-aggressive-loop-optimizations)
endif()

# A constraint's header is one word of bit fields, which Microsoft's layout would spread over two.
if(MINGW)
  add_compile_options(-mno-ms-bitfields)
endif()

add_compile_options(-Wall -Wextra -Wpedantic -Wshadow -Wconversion -Wno-missing-field-initializers)
if(CHR_AGG_WERROR)
  add_compile_options(-Werror)
endif()

if(CHR_AGG_SANITIZE)
  add_compile_options(-fsanitize=${CHR_AGG_SANITIZE} -fno-sanitize-recover=all -D_GLIBCXX_ASSERTIONS)
  add_link_options(-fsanitize=${CHR_AGG_SANITIZE})
endif()

# pack_install passes SWIPL. The swipl.cmake of 9.0.4 cannot be included, so ask swipl itself.
find_program(SWIPL swipl REQUIRED)
execute_process(COMMAND "${SWIPL}" --dump-runtime-variables OUTPUT_VARIABLE swipl_variables)
foreach(name PLBASE PLARCH PLSOEXT PLVERSION)
  if(NOT swipl_variables MATCHES "${name}=\"([^\"]*)\"")
    message(FATAL_ERROR "${SWIPL} --dump-runtime-variables does not give ${name}")
  endif()
  set(${name} "${CMAKE_MATCH_1}")
endforeach()

if(PLVERSION LESS 90004)
  message(FATAL_ERROR "chr_agg needs SWI-Prolog 9.0.4 or later, and ${SWIPL} is older.")
endif()

find_package(Boost QUIET CONFIG)
if(NOT Boost_FOUND OR Boost_VERSION VERSION_LESS 1.81)
  if(NOT Boost_FOUND)
    set(Boost_VERSION none)
  endif()
  message(FATAL_ERROR "chr_agg needs the headers of Boost 1.81 or later, and found ${Boost_VERSION}.\n"
                      "On Debian 12: sudo apt-get install libboost1.81-dev\n"
                      "On later ones: sudo apt-get install libboost-dev\n"
                      "Elsewhere, install it and set the environment variable Boost_ROOT to its prefix.")
endif()

file(GLOB_RECURSE runtime_sources CONFIGURE_DEPENDS cpp/runtime/*.cpp)
list(FILTER runtime_sources EXCLUDE REGEX "cpp/runtime/native/[^/]*$")
add_library(chr_agg_runtime OBJECT ${runtime_sources})

# The back end knows the calling convention and the unwinder of x86-64 Linux.
find_path(XBYAK_INCLUDE_DIR xbyak/xbyak.h)
if(CHR_AGG_MACHINE_CODE AND XBYAK_INCLUDE_DIR AND CMAKE_SYSTEM_NAME STREQUAL Linux AND CMAKE_SYSTEM_PROCESSOR STREQUAL x86_64)
  file(GLOB back_end_sources CONFIGURE_DEPENDS cpp/runtime/native/*.cpp)
  list(FILTER back_end_sources EXCLUDE REGEX "no_back_end.cpp$")
  target_sources(chr_agg_runtime PRIVATE ${back_end_sources})
  target_include_directories(chr_agg_runtime SYSTEM PRIVATE "${XBYAK_INCLUDE_DIR}")
else()
  message(STATUS "No machine code: that needs x86-64 Linux and Xbyak (libxbyak-dev). All rules will be interpreted.")
  target_sources(chr_agg_runtime PRIVATE cpp/runtime/native/no_back_end.cpp)
endif()
target_include_directories(chr_agg_runtime PUBLIC cpp)
target_link_libraries(chr_agg_runtime PUBLIC Boost::headers)
# Reading these takes a third of the time of a build.
target_precompile_headers(chr_agg_runtime PUBLIC <algorithm> <chrono> <map> <memory> <ranges> <vector>
                          <boost/container/deque.hpp> <boost/container/small_vector.hpp>
                          <boost/unordered/unordered_flat_map.hpp> <boost/unordered/unordered_flat_set.hpp>)

# The module is built straight into the pack, where both a checkout and an installed pack look for it.
set(module_dir "${PROJECT_SOURCE_DIR}/lib/${PLARCH}")
file(GLOB boundary_sources CONFIGURE_DEPENDS cpp/*.cpp cpp/stores/*.cpp)
list(FILTER boundary_sources EXCLUDE REGEX "database.cpp$")
add_library(chr_agg MODULE ${boundary_sources})

# A store file is locked by flock(), which Windows lacks.
if(CHR_AGG_SQLITE AND UNIX)
  find_package(SQLite3 3.24 QUIET)
endif()
if(SQLite3_FOUND)
  target_sources(chr_agg PRIVATE cpp/stores/database.cpp)
  target_link_libraries(chr_agg PRIVATE SQLite::SQLite3)
else()
  message(STATUS "No store files: those need SQLite (libsqlite3-dev). Lasting stores will be in memory only.")
  target_sources(chr_agg PRIVATE cpp/stores/no_database.cpp)
endif()
target_include_directories(chr_agg SYSTEM PRIVATE "${PLBASE}/include")
target_link_libraries(chr_agg PRIVATE chr_agg_runtime ${CMAKE_DL_LIBS})
set_target_properties(chr_agg PROPERTIES PREFIX "" SUFFIX ".${PLSOEXT}" LIBRARY_OUTPUT_DIRECTORY "${module_dir}")
# Elsewhere, the process that loads the module gives it these symbols.
if(WIN32 OR CYGWIN OR ANDROID)
  find_library(SWIPL_LIBRARY NAMES swipl libswipl HINTS "${PLBASE}/bin" "${PLBASE}/lib" "${PLBASE}/lib/${PLARCH}" REQUIRED)
  target_link_libraries(chr_agg PRIVATE "${SWIPL_LIBRARY}")
elseif(APPLE)
  target_link_options(chr_agg PRIVATE -undefined dynamic_lookup)
endif()
install(CODE "message(STATUS \"The module is in ${module_dir}\")")

if(CHR_AGG_TESTS)
  enable_testing()
  add_subdirectory(test)
endif()
