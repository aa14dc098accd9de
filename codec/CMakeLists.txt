find_package(Threads REQUIRED)
find_package(ZLIB REQUIRED)

add_library(libgfc STATIC
  base/thread_pool.cpp
)
set_target_properties(libgfc PROPERTIES OUTPUT_NAME gfc CXX_VISIBILITY_PRESET hidden)
target_include_directories(libgfc PUBLIC include PRIVATE . ..)
# The specification forbids fused multiply-adds in the making of a basis.
target_compile_options(libgfc PRIVATE -ffp-contract=off)
target_link_libraries(libgfc PRIVATE Threads::Threads ZLIB::ZLIB)
