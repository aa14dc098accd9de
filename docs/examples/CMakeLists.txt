# Also a project of its own, against an installed libgfc: cmake -S docs/examples -B FOLDER
cmake_minimum_required(VERSION 3.22)
project(gfc_examples LANGUAGES C CXX)

if(NOT TARGET gfc::gfc)
  find_package(gfc REQUIRED OPTIONAL_COMPONENTS files)
endif()

foreach(source in_memory.c encode_field.c decode_view.c round_trip.cpp)
  cmake_path(GET source STEM example)
  add_executable(${example} ${source})
  target_link_libraries(${example} PRIVATE gfc::gfc)
endforeach()
target_compile_features(round_trip PRIVATE cxx_std_20)

if(TARGET gfc::files)
  add_executable(encode_files encode_files.c)
  target_link_libraries(encode_files PRIVATE gfc::files)
endif()
