# What depends on the compiler, the linker and the system.
include(CheckLinkerFlag)

if(MSVC)
  add_compile_options(/utf-8)
  set(GFC_ARITHMETIC_FLAGS /fp:strict)
else()
  add_compile_options(-Wall -Wextra -Wshadow $<$<BOOL:${GFC_WERROR}>:-Werror>)
  # The specification forbids fused multiply-adds in the making of a basis, and the extra bits of the x87.
  set(GFC_ARITHMETIC_FLAGS -ffp-contract=off -fno-math-errno)
  if(CMAKE_SIZEOF_VOID_P EQUAL 4 AND CMAKE_SYSTEM_PROCESSOR MATCHES "86|AMD64")
    add_compile_options(-msse2 -mfpmath=sse)
  endif()
endif()

if(WIN32)
  add_compile_definitions(NOMINMAX)
elseif(CMAKE_SIZEOF_VOID_P EQUAL 4)
  add_compile_definitions(_FILE_OFFSET_BITS=64)
endif()
# GCC spills AVX registers as if Windows aligned the stack for them.
if(MINGW AND CMAKE_CXX_COMPILER_ID STREQUAL GNU)
  add_compile_options(-Wa,-muse-unaligned-vector-move)
endif()

# In a run path, the folder of the library that has it.
if(APPLE)
  set(GFC_ORIGIN @loader_path)
else()
  set(GFC_ORIGIN $ORIGIN)
endif()

# Has a shared library export the C API that its objects define.
function(gfc_export_api library objects)
  if(WIN32)
    target_compile_definitions(${objects} PRIVATE "GFC_API=__declspec(dllexport)")
    # MSVC would give the import library the name of the static one.
    set_target_properties(${library} PROPERTIES IMPORT_SUFFIX .dll${CMAKE_STATIC_LIBRARY_SUFFIX})
    return()
  endif()
  # Hidden visibility alone would still export the standard library's templates.
  set(exports ${PROJECT_SOURCE_DIR}/codec/api/exports.map)
  check_linker_flag(CXX LINKER:--version-script=${exports} GFC_HAS_VERSION_SCRIPT)
  if(GFC_HAS_VERSION_SCRIPT)
    target_link_options(${library} PRIVATE LINKER:--version-script=${exports})
    set_target_properties(${library} PROPERTIES LINK_DEPENDS ${exports})
  endif()
endfunction()
