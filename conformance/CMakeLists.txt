set(python /usr/bin/python3 -B)
set(here "${CMAKE_CURRENT_SOURCE_DIR}")

add_executable(conformance_encode writers/encode_streams.cpp writers/super_ray_streams.cpp writers/vq_streams.cpp)
target_link_libraries(conformance_encode PRIVATE libgfc gfc_test_content)
set(add_streams ${CMAKE_COMMAND} -E env "PYTHONPATH=${here}" ${python} "${here}/writers/add_streams.py")
list(APPEND add_streams --encoder $<TARGET_FILE:conformance_encode>)
add_custom_target(conformance_streams USES_TERMINAL COMMAND ${add_streams})
add_custom_target(conformance_streams_anew USES_TERMINAL COMMAND ${add_streams} --anew)

# The programs of format 1 use the shared library, as programs that were built then do.
foreach(program decode tour)
  add_executable(conformance_${program} format-1/${program}.c)
  target_link_libraries(conformance_${program} PRIVATE gfc::gfc)
endforeach()

set(run ${python} "${here}/run.py" --jobs 1)
set(strictly --invalid ^invalid: --truncated ^truncated: --unsupported ^unsupported: --limit ^limit: --names-elements)
# To the programs of format 1, such units are unsupported.
set(untyped --skip *typed-*)
set(decode $<TARGET_FILE:conformance_decode>)
add_test(NAME conformance.specification COMMAND ${python} "${here}/spec_coverage.py")
add_test(NAME conformance.specification_as_a_command
  COMMAND ${run} ${strictly} --only *-chunk* -- ${python} "${here}/spec_decoder.py" {input})
add_test(NAME conformance.libgfc COMMAND ${run} ${strictly} ${untyped} -- ${decode} 1 {input})
add_test(NAME conformance.libgfc_threads COMMAND ${run} ${strictly} ${untyped} --level any -- ${decode} 3 {input} no-limits)
foreach(level plain sse4 avx2 avx512)
  add_test(NAME conformance.libgfc_cpu_${level} COMMAND ${run} ${strictly} ${untyped} -- ${decode} 1 {input})
  set_tests_properties(conformance.libgfc_cpu_${level} PROPERTIES ENVIRONMENT GFC_CPU=${level})
endforeach()
add_test(NAME conformance.types_are_unsupported COMMAND ${decode} 1 "${here}/next/streams/typed-words.gfc")
set_tests_properties(conformance.types_are_unsupported PROPERTIES PASS_REGULAR_EXPRESSION "^unsupported:")
add_test(NAME conformance.random COMMAND "${here}/check-random" 0 6 ${decode} 1 {input})
add_test(NAME conformance.tour COMMAND conformance_tour)
add_test(NAME conformance.unknown_cpu_level
  COMMAND ${CMAKE_COMMAND} -E env GFC_CPU=z80 ${decode} 1 "${here}/format-1/streams/grey.gfc")
set_tests_properties(conformance.unknown_cpu_level PROPERTIES PASS_REGULAR_EXPRESSION "GFC_CPU must be")
add_test(NAME conformance.generated_tables COMMAND ${python} "${PROJECT_SOURCE_DIR}/spec/tools/generate_tables.py" --check)
# The longest tests start first. The label is for those that run no C++.
set_tests_properties(conformance.specification PROPERTIES COST 100 LABELS python)

if(GFC_BUILD_TOOLS)
  add_test(NAME conformance.gfc
    COMMAND ${run} --invalid ^gfc: --truncated truncated --unsupported "is unknown" --limit "above the limit"
            --names-elements -- $<TARGET_FILE:gfc> decode {input} --raw -o {output})
  add_test(NAME conformance.folder_and_runner COMMAND ${python} -m unittest discover -s "${PROJECT_SOURCE_DIR}/tests/conformance")
  set_tests_properties(conformance.folder_and_runner PROPERTIES
    ENVIRONMENT "PYTHONPATH=${here};GFC_PROGRAM=$<TARGET_FILE:gfc>;GFC_LIBRARY=$<TARGET_FILE:libgfc_shared>")
  # FFmpeg has no pixel format for 4:4:0 with alpha, or with more than 12 bits.
  add_test(NAME conformance.ffmpeg
    COMMAND ${run} --invalid "^FFmpeg refused" --truncated "^FFmpeg refused" --unsupported "is unknown"
            --limit "^FFmpeg refused" ${untyped} --skip *yuv440-alpha* --skip sampling-*-yuv440*
            -- ${python} "${here}/ffmpeg_decoder.py" {input} "${PROJECT_BINARY_DIR}/ffmpeg")
  set_tests_properties(conformance.ffmpeg PROPERTIES COST 50 LABELS ffmpeg)
endif()
