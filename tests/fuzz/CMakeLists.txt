find_package(ZLIB REQUIRED)

# Only the mutators see libgfc's private headers.
add_library(gfc_fuzz_mutators OBJECT mutators.cpp)
target_include_directories(gfc_fuzz_mutators PRIVATE ../../codec ../..)
target_link_libraries(gfc_fuzz_mutators PRIVATE libgfc ZLIB::ZLIB)

if(GFC_FUZZ)
  # tests/fuzz/run sets the compiler's flags, and builds no more of the apps than the targets need.
  add_subdirectory(../../apps apps EXCLUDE_FROM_ALL)
  add_executable(gfc_fuzzer fuzzer.cpp inputs.cpp units.cpp)
  target_link_libraries(gfc_fuzzer PRIVATE gfc_fuzz_mutators gfc_files_objects libgfc_files)
  target_link_options(gfc_fuzzer PRIVATE -fsanitize=fuzzer)
  target_precompile_headers(gfc_fuzzer PRIVATE <algorithm> <filesystem> <functional> <map> <random> <set>)
  # What an arithmetic decoder compares is not in the input, so tracing it would only cost time.
  target_compile_options(gfc_objects PRIVATE -fno-sanitize-coverage=trace-cmp)
  return()
endif()

add_executable(gfc_replay inputs.cpp replay.cpp units.cpp)
target_link_libraries(gfc_replay PRIVATE gfc_fuzz_mutators gfc_files_objects libgfc_files)
foreach(target gfc_fuzz_mutators gfc_replay)
  target_compile_options(${target} PRIVATE $<$<CONFIG:Release>:-O0>)
endforeach()

set(seeds "${CMAKE_CURRENT_BINARY_DIR}/seeds")
add_test(NAME fuzz.seeds COMMAND /usr/bin/python3 -B "${PROJECT_SOURCE_DIR}/tests/files/fuzz_seeds.py" "${seeds}")
set_tests_properties(fuzz.seeds PROPERTIES FIXTURES_SETUP fuzz_seeds)
foreach(target container predictive exact fast superray vq images names)
  add_test(NAME fuzz.${target} COMMAND sh -c [["$0" "$1" "$2/$1"/*]] $<TARGET_FILE:gfc_replay> ${target} "${seeds}")
  set_tests_properties(fuzz.${target} PROPERTIES FIXTURES_REQUIRED fuzz_seeds)
endforeach()
