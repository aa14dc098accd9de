#pragma once

#include <cstdint>
#include <vector>

#include "base/plane.h"
#include "gfc/gfc.h"

namespace gfc {

// The shape of one view's samples, as the user has them.
struct ImageFormat {
  int width = 0;
  int height = 0;
  gfc_colour_model colour_model = GFC_RGB;
  bool has_alpha = false;
  int max_value = 255;
  int chroma_shift_x = 0;
  int chroma_shift_y = 0;

  bool operator==(const ImageFormat&) const = default;
  int colour_channels() const { return colour_model == GFC_GREY ? 1 : 3; }
  int channels() const { return colour_channels() + (has_alpha ? 1 : 0); }
  bool is_chroma(int channel) const { return channel > 0 && channel < colour_channels(); }
  int shift_x(int channel) const { return is_chroma(channel) ? chroma_shift_x : 0; }
  int shift_y(int channel) const { return is_chroma(channel) ? chroma_shift_y : 0; }
  int channel_width(int channel) const { return ceil_div(width, 1 << shift_x(channel)); }
  int channel_height(int channel) const { return ceil_div(height, 1 << shift_y(channel)); }
};

struct Image {
  Image() = default;
  explicit Image(const ImageFormat& image_format) : format(image_format) {
    for (int c = 0; c < format.channels(); ++c)
      channels.emplace_back(format.channel_width(c), format.channel_height(c));
  }

  // For an image that is written before it is read.
  static Image unset(const ImageFormat& format, BufferPool* pool = nullptr) {
    Image image;
    image.format = format;
    for (int c = 0; c < format.channels(); ++c)
      image.channels.push_back(Plane<uint16_t>::unset(format.channel_width(c), format.channel_height(c), 0, pool));
    return image;
  }

  static Image of_words(const ImageFormat& format) {
    Image image;
    image.format = format;
    for (int c = 0; c < format.channels(); ++c) image.words.emplace_back(format.width, format.height);
    return image;
  }

  Image clone() const {
    Image copy;
    copy.format = format;
    for (const Plane<uint16_t>& channel : channels)
      copy.channels.push_back(channel.empty() ? Plane<uint16_t>() : channel.clone());
    for (const Plane<uint32_t>& channel : words)
      copy.words.push_back(channel.empty() ? Plane<uint32_t>() : channel.clone());
    return copy;
  }

  ImageFormat format;
  std::vector<Plane<uint16_t>> channels;
  std::vector<Plane<uint32_t>> words;  // Channels of other types than GFC_SAMPLE_UNSIGNED lie here instead.
};

}  // namespace gfc
