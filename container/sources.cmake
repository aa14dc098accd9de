gfc_decoder_sources(
  container.cpp
)
