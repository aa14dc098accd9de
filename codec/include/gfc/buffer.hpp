// A thin C++20 wrapper of buffer.h, in the manner of gfc.hpp.
#pragma once

#include "gfc/buffer.h"
#include "gfc/gfc.hpp"

namespace gfcpp {

// Bytes that the library has allocated.
class Buffer {
 public:
  Buffer(void* data, size_t size) : memory_(data), size_(size) {}

  Bytes bytes() const { return {static_cast<const uint8_t*>(memory_.get()), size_}; }

 private:
  detail::Handle<void, gfc_free> memory_;
  size_t size_;
};

struct Decoded {
  gfc_shape shape;
  Buffer samples;
  gfc_sample_type type = GFC_SAMPLE_UNSIGNED;
};

inline Buffer encode(const gfc_shape& shape, const void* samples, const Encoder& encoder = {}) {
  void* data = nullptr;
  size_t size = 0;
  encoder.finish(gfc_encode(encoder.handle(), &shape, samples, &data, &size));
  return {data, size};
}

inline gfc_shape inspect(Bytes data, const Decoder& decoder = {}) {
  gfc_shape shape{};
  decoder.finish(gfc_inspect(decoder.handle(), data.data(), data.size(), &shape));
  return shape;
}

inline Decoded decode(Bytes data, const Decoder& decoder = {}) {
  gfc_shape shape{};
  void* samples = nullptr;
  decoder.finish(gfc_decode(decoder.handle(), data.data(), data.size(), &shape, &samples));
  return {shape, {samples, gfc_shape_size(&shape)}};
}

inline Buffer encode_typed(const gfc_shape& shape, gfc_sample_type type, const void* samples,
                           const Encoder& encoder = {}) {
  void* data = nullptr;
  size_t size = 0;
  encoder.finish(gfc_encode_typed(encoder.handle(), &shape, type, samples, &data, &size));
  return {data, size};
}

inline Decoded decode_typed(Bytes data, const Decoder& decoder = {}) {
  gfc_shape shape{};
  gfc_sample_type type = GFC_SAMPLE_UNSIGNED;
  void* samples = nullptr;
  decoder.finish(gfc_decode_typed(decoder.handle(), data.data(), data.size(), &shape, &type, &samples));
  return {shape, {samples, gfc_shape_size_typed(&shape, type)}, type};
}

}  // namespace gfcpp
