// Generated frames, and their way through the public API.
#pragma once

#include "content.h"

namespace gfc_test {

using Clip = std::vector<Content>;

// The camera pans and zooms, and a square slides the other way in front of the scene. `place` chooses the scene.
inline Clip clip(const Format& format, const Layout& layout, int frames, double place = 0) {
  Clip result(frames, light_field(format, layout));
  for (int time = 0; time < frames; ++time) {
    for (auto& [position, view] : result[time].views) {
      const int row = static_cast<int>(position) / layout.columns;
      const int column = static_cast<int>(position) % layout.columns;
      const auto painter = [&](int channel, double x, double y) {
        const double near_x = x + 0.6 * time + 2 * column;
        const double near_y = y + 2 * row;
        if (std::abs(near_x / format.width - 0.7) < 0.15 && std::abs(near_y / format.height - 0.5) < 0.2)
          return 1 - scene(channel, place + near_x + 500, near_y);
        const double scale = 1 - 0.004 * time;
        return scene(channel, place + 90 + x * scale - 0.8 * time + 0.7 * column, 40 + y * scale + 0.7 * row);
      };
      view = picture(format, painter).views[0];
    }
  }
  return result;
}

inline gfcpp::Encoder encoder_with(const Options& options) {
  gfcpp::Encoder encoder;
  for (const auto& [option, value] : options) encoder.set(option, value);
  return encoder;
}

inline void take_packets(gfcpp::Encoder& encoder, File& file) {
  while (const auto packet = encoder.pull_packet()) append_to(file)(packet->data);
}

inline File encode_clip(const Clip& frames, gfcpp::Encoder& encoder, gfc_depth_kind depth = GFC_DEPTH_NONE) {
  File file;
  for (const Content& frame : frames) {
    gfcpp::Description description = frame.description();
    description.set(GFC_DEPTH, depth);
    encoder.push_frame(description, pull_from(frame));
    take_packets(encoder, file);
  }
  encoder.flush();
  take_packets(encoder, file);
  return file;
}

inline File encode_clip(const Clip& frames, const Options& options = {}, gfc_depth_kind depth = GFC_DEPTH_NONE) {
  gfcpp::Encoder encoder = encoder_with(options);
  return encode_clip(frames, encoder, depth);
}

// As a program of format 1 would.
inline std::vector<Views> decode_clip(gfcpp::Decoder& decoder) {
  std::vector<Views> frames;
  while (decoder.next_unit()) frames.push_back(decode(decoder));
  return frames;
}

inline std::vector<Views> decode_clip(const File& file) {
  gfcpp::Decoder decoder;
  decoder.open(file);
  return decode_clip(decoder);
}

}  // namespace gfc_test
