find_package(Threads REQUIRED)
find_package(ZLIB REQUIRED)
# Only Highway's headers are used: see kernels/targets.cpp.
find_path(HIGHWAY_INCLUDE_DIR hwy/highway.h REQUIRED)

# One set of objects makes both the static and the shared library.
add_library(gfc_objects OBJECT)
set_target_properties(gfc_objects PROPERTIES CXX_VISIBILITY_PRESET hidden)
target_include_directories(gfc_objects PRIVATE . .. include)
target_include_directories(gfc_objects SYSTEM PRIVATE ${HIGHWAY_INCLUDE_DIR})
target_compile_definitions(gfc_objects PRIVATE
  GFC_VERSION="${PROJECT_VERSION}" GFC_HAS_ENCODER=$<BOOL:${GFC_BUILD_ENCODER}>)
target_compile_options(gfc_objects PRIVATE ${GFC_ARITHMETIC_FLAGS})
# A parent project with no build type would get a codec that is too slow to use.
target_compile_options(gfc_objects PRIVATE $<$<CONFIG:>:-O2>)
target_link_libraries(gfc_objects PRIVATE Threads::Threads ZLIB::ZLIB)
if(GFC_BUILD_ENCODER)
  find_package(Eigen3 REQUIRED NO_MODULE)
  target_compile_definitions(gfc_objects PRIVATE EIGEN_MPL2_ONLY)
  target_link_libraries(gfc_objects PRIVATE Eigen3::Eigen)
endif()

# What only the encoder needs lies in folders named enc.
file(GLOB_RECURSE sources CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} *.cpp ../container/*.cpp)
if(NOT GFC_BUILD_ENCODER)
  list(FILTER sources EXCLUDE REGEX /enc/)
endif()
target_sources(gfc_objects PRIVATE ${sources})

add_library(libgfc STATIC $<TARGET_OBJECTS:gfc_objects>)
add_library(libgfc_shared SHARED $<TARGET_OBJECTS:gfc_objects>)
add_library(gfc::gfc ALIAS libgfc_shared)
add_library(gfc::gfc_static ALIAS libgfc)
foreach(library libgfc libgfc_shared)
  set_target_properties(${library} PROPERTIES OUTPUT_NAME gfc)
  target_include_directories(${library} PUBLIC $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include>)
  target_link_libraries(${library} PRIVATE Threads::Threads ZLIB::ZLIB)
endforeach()

# What a C compiler must add when it links the static library.
set(cxx_runtime ${CMAKE_CXX_IMPLICIT_LINK_LIBRARIES})
list(REMOVE_ITEM cxx_runtime ${CMAKE_C_IMPLICIT_LINK_LIBRARIES})
foreach(library ${cxx_runtime})
  target_link_libraries(libgfc INTERFACE $<$<LINK_LANGUAGE:C>:${library}>)
endforeach()
list(TRANSFORM cxx_runtime PREPEND -l)
list(JOIN cxx_runtime " " cxx_runtime_flags)
set(GFC_STATIC_FLAGS "${cxx_runtime_flags} -pthread" PARENT_SCOPE)
set_target_properties(libgfc PROPERTIES EXPORT_NAME gfc_static)

gfc_export_api(libgfc_shared gfc_objects)
set_target_properties(libgfc_shared PROPERTIES
  EXPORT_NAME gfc VERSION ${PROJECT_VERSION} SOVERSION ${PROJECT_VERSION_MAJOR})
