gfc_decoder_sources(
  common.cpp
  decoder.cpp
  execution.cpp
)
gfc_encoder_sources(
  encoder.cpp
)
