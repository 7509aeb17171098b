find_package(GTest REQUIRED)
include(GoogleTest)

file(GLOB runtime_tests CONFIGURE_DEPENDS cpp/*.cpp)
add_executable(runtime_tests ${runtime_tests})
target_link_libraries(runtime_tests PRIVATE chr_agg_runtime GTest::gtest_main)
gtest_discover_tests(runtime_tests)

# Each file of plunit tests gets a process of its own.
file(GLOB prolog_tests CONFIGURE_DEPENDS prolog/test_*.pl)
foreach(file ${prolog_tests})
  get_filename_component(name "${file}" NAME_WE)
  add_test(NAME ${name}
           COMMAND "${SWIPL}" --on-error=status --on-warning=status -p library=prolog -g run_tests -t halt "${file}"
           WORKING_DIRECTORY "${PROJECT_SOURCE_DIR}")
  set_tests_properties(${name} PROPERTIES TIMEOUT 900)
endforeach()
