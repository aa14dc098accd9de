# These compile programs as a user would, so they get the compilers and flags that the library was built with.
set(environment GFC_BUILD_FOLDER=${PROJECT_BINARY_DIR} CMAKE_GENERATOR=${CMAKE_GENERATOR}
  CC=${CMAKE_C_COMPILER} CFLAGS=${CMAKE_C_FLAGS} CXX=${CMAKE_CXX_COMPILER} CXXFLAGS=${CMAKE_CXX_FLAGS})

foreach(subject collections install)
  add_test(NAME packaging.${subject} COMMAND /usr/bin/python3 -B -m unittest test_${subject}
    WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR})
  set_tests_properties(packaging.${subject} PROPERTIES ENVIRONMENT "${environment}")
endforeach()
