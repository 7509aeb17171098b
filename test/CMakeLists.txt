find_package(GTest REQUIRED)
include(GoogleTest)

file(GLOB runtime_tests CONFIGURE_DEPENDS cpp/*.cpp)
add_executable(runtime_tests ${runtime_tests})
target_link_libraries(runtime_tests PRIVATE chr_agg_runtime GTest::gtest_main)
gtest_discover_tests(runtime_tests)

# Each file of plunit tests gets a process of its own.
file(GLOB prolog_tests CONFIGURE_DEPENDS prolog/test_*.pl)

set(timeout 1800)

# swipl itself has no sanitizer, so it must be given the library of one.
if(CHR_AGG_SANITIZE)
  string(SUBSTRING "${CHR_AGG_SANITIZE}" 0 1 initial)
  foreach(library lib${initial}san.so libstdc++.so)
    execute_process(COMMAND "${CMAKE_CXX_COMPILER}" -print-file-name=${library} OUTPUT_VARIABLE path
                    OUTPUT_STRIP_TRAILING_WHITESPACE)
    string(APPEND preload "${path} ")
  endforeach()
  # swipl frees little at exit, and has a signal stack of its own. GCC 12 misjudges the size of its thread-local data.
  set(environment "LD_PRELOAD=${preload}" "ASAN_OPTIONS=detect_leaks=0:use_sigaltstack=0:intercept_tls_get_addr=0"
                  "TSAN_OPTIONS=intercept_tls_get_addr=0:suppressions=${CMAKE_CURRENT_SOURCE_DIR}/faults/races.txt")

  set(timeout 14400)

  target_sources(chr_agg PRIVATE faults/failing_new.cpp)
  target_link_options(chr_agg PRIVATE -Wl,--wrap=_Znwm)
  list(APPEND prolog_tests "${CMAKE_CURRENT_SOURCE_DIR}/faults/test_allocation.pl")
  list(FILTER prolog_tests EXCLUDE REGEX "test_(install|released|surroundings)")
endif()

function(add_prolog_test name file)
  add_test(NAME ${name}
           COMMAND "${SWIPL}" --on-error=status --on-warning=status -p library=prolog -g run_tests -t halt "${file}"
           WORKING_DIRECTORY "${PROJECT_SOURCE_DIR}")
  set_tests_properties(${name} PROPERTIES TIMEOUT ${timeout} ENVIRONMENT "${environment};${ARGN}")
  if(name MATCHES "against|install")
    set_tests_properties(${name} PROPERTIES COST 100) # The longest start first.
  endif()
endfunction()

# Few tests run long enough to get machine code. So most run once more with all code translated, and under the
# sanitizers they run with code that is translated after a few calls.
foreach(file ${prolog_tests})
  get_filename_component(name "${file}" NAME_WE)
  if(CHR_AGG_SANITIZE)
    add_prolog_test(${name} "${file}" CHR_AGG_HOT=2)
    continue()
  endif()
  add_prolog_test(${name} "${file}")
  if(NOT name MATCHES "action_rules|against|agent|install|layers|machine_code|manual|released|surroundings")
    add_prolog_test(${name}_translated "${file}" CHR_AGG_HOT=0)
  endif()
endforeach()
if(NOT CHR_AGG_SANITIZE)
  add_prolog_test(test_cases_interpreted "${CMAKE_CURRENT_SOURCE_DIR}/prolog/test_cases.pl" CHR_AGG_HOT=-1)
endif()
