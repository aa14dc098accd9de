gfc_decoder_sources(
  initial_weights.cpp
)
gfc_encoder_sources(
  bin_writer.cpp
)
