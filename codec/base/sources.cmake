gfc_decoder_sources(
  thread_pool.cpp
)
