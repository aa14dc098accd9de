gfc_decoder_sources(
  graph.cpp
  path.cpp
)
