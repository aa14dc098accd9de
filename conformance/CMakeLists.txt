add_executable(conformance_dump dump_samples.cpp)
target_link_libraries(conformance_dump PRIVATE libgfc gfc_test_content)

add_executable(conformance_encode encode_streams.cpp super_ray_streams.cpp vq_streams.cpp)
target_link_libraries(conformance_encode PRIVATE libgfc gfc_test_content)

set(python /usr/bin/python3 -B)
set(with_spec ${CMAKE_COMMAND} -E env "PYTHONPATH=${PROJECT_SOURCE_DIR}/spec/tools" ${python})

add_custom_target(conformance_streams USES_TERMINAL
  COMMAND ${with_spec} "${CMAKE_CURRENT_SOURCE_DIR}/regenerate.py" $<TARGET_FILE:conformance_encode>)

set(check ${with_spec} "${CMAKE_CURRENT_SOURCE_DIR}/check.py")
add_test(NAME conformance.specification COMMAND ${check})
foreach(threads 1 3)
  add_test(NAME conformance.libgfc_threads_${threads} COMMAND ${check} $<TARGET_FILE:conformance_dump> ${threads})
endforeach()
foreach(level plain sse4 avx2)
  add_test(NAME conformance.libgfc_cpu_${level} COMMAND ${check} $<TARGET_FILE:conformance_dump> 1)
  set_tests_properties(conformance.libgfc_cpu_${level} PROPERTIES ENVIRONMENT GFC_CPU=${level})
endforeach()
add_test(NAME conformance.unknown_cpu_level
  COMMAND ${CMAKE_COMMAND} -E env GFC_CPU=z80 $<TARGET_FILE:conformance_dump> 1 "${CMAKE_CURRENT_SOURCE_DIR}/streams/grey.gfc")
set_tests_properties(conformance.unknown_cpu_level PROPERTIES PASS_REGULAR_EXPRESSION "GFC_CPU must be")
add_test(NAME conformance.generated_tables COMMAND ${python} "${PROJECT_SOURCE_DIR}/spec/tools/generate_tables.py" --check)
