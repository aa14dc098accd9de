gfc_decoder_sources(
  api.cpp
  camera.cpp
  kernels_plain.cpp
  kernels_simd.cpp
  light_field.cpp
  packed_buffer.cpp
  rays.cpp
)
set_property(SOURCE ${CMAKE_CURRENT_LIST_DIR}/light_field.cpp
  PROPERTY COMPILE_DEFINITIONS GFC_HAS_ENCODER=$<BOOL:${GFC_BUILD_ENCODER}>)
