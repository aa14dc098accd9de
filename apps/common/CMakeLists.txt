find_package(Threads REQUIRED)

# Helpers with no state, which are compiled into both libgfc_files and the programs. They are not installed.
add_library(gfc_apps_common STATIC description.cpp grid.cpp picture.cpp region.cpp text.cpp)
set_target_properties(gfc_apps_common PROPERTIES CXX_VISIBILITY_PRESET hidden)
target_include_directories(gfc_apps_common PUBLIC ..)
target_link_libraries(gfc_apps_common PUBLIC libgfc Threads::Threads)
