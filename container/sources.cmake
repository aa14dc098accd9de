gfc_decoder_sources(
  container.cpp
  deflate.cpp
)
