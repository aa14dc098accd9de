find_package(JPEG REQUIRED)
find_package(PNG 1.6 REQUIRED)
find_package(Threads REQUIRED)
find_package(TIFF 4.5 REQUIRED)
find_package(ZLIB REQUIRED)
find_path(DEFLATE_INCLUDE_DIR libdeflate.h REQUIRED)
find_library(DEFLATE_LIBRARY deflate REQUIRED)
set(dependencies ${DEFLATE_LIBRARY} JPEG::JPEG PNG::PNG Threads::Threads TIFF::TIFF ZLIB::ZLIB)

# One set of objects makes both the static and the shared library.
file(GLOB sources CONFIGURE_DEPENDS api/*.cpp image/*.cpp io/*.cpp views/*.cpp)
add_library(gfc_files_objects OBJECT ${sources})
set_target_properties(gfc_files_objects PROPERTIES CXX_VISIBILITY_PRESET hidden)
target_include_directories(gfc_files_objects PUBLIC . include)
target_include_directories(gfc_files_objects SYSTEM PRIVATE ${DEFLATE_INCLUDE_DIR})
target_link_libraries(gfc_files_objects PUBLIC gfc_apps_common PRIVATE ${dependencies})

set(objects $<TARGET_OBJECTS:gfc_files_objects> $<TARGET_OBJECTS:gfc_apps_common>)
add_library(libgfc_files STATIC ${objects})
add_library(libgfc_files_shared SHARED ${objects})
add_library(gfc::files ALIAS libgfc_files_shared)
add_library(gfc::files_static ALIAS libgfc_files)
foreach(library libgfc_files libgfc_files_shared)
  set_target_properties(${library} PROPERTIES OUTPUT_NAME gfc_files)
  target_include_directories(${library} PUBLIC $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include>)
  target_link_libraries(${library} PRIVATE ${dependencies})
endforeach()
target_link_libraries(libgfc_files PUBLIC libgfc)
set_target_properties(libgfc_files PROPERTIES EXPORT_NAME files_static)

# Hidden visibility alone would still export the standard library's templates.
set(exports ${PROJECT_SOURCE_DIR}/codec/api/exports.map)
target_link_libraries(libgfc_files_shared PUBLIC libgfc_shared)
target_link_options(libgfc_files_shared PRIVATE LINKER:--version-script=${exports})
# It finds libgfc beside itself, under any prefix.
set_target_properties(libgfc_files_shared PROPERTIES INSTALL_RPATH $ORIGIN
  EXPORT_NAME files VERSION ${PROJECT_VERSION} SOVERSION ${PROJECT_VERSION_MAJOR} LINK_DEPENDS ${exports})
