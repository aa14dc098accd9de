gfc_decoder_sources(
  common.cpp
  decoder.cpp
)
gfc_encoder_sources(
  encoder.cpp
)
