#include "views/camera.h"

#include <algorithm>

#include "base/background.h"
#include "views/transfer.h"

namespace cli {
namespace {

// The renderer gives chroma at full size. At its own size again, it is interpolated as that of a decoded view is.
std::vector<uint16_t> subsampled(const Picture& picture, int channel, const YuvFormat& yuv) {
  const PictureFormat& format = picture.format;
  const auto at = [&](int x, int y) {
    return picture.row(std::min(y, format.height - 1))[std::min(x, format.width - 1) * format.channels() + channel];
  };
  std::vector<uint16_t> plane;
  for (int y = 0; y < format.height; y += 1 << yuv.shift_y) {
    for (int x = 0; x < format.width; x += 1 << yuv.shift_x) {
      const auto [right, below] = std::pair(x + yuv.shift_x, y + yuv.shift_y);
      plane.push_back((at(x, y) + at(right, y) + at(x, below) + at(right, below) + 2) / 4);
    }
  }
  return plane;
}

}  // namespace

void with_one_frame(const ReadOptions& options, const std::function<void(GfcFile& file)>& visit) {
  GfcFile file(std::make_shared<Input>(options.input), {.threads = options.threads});
  if (!options.selection.frame && file.has_several_frames())
    throw UsageError(options.input, " has several frames; choose one with --frame");
  file.for_each_frame(options.selection.frame, [&] { visit(file); });
}

gfcpp::LightField load_light_field(GfcFile& file) {
  file.check_colours();
  return gfcpp::LightField(file.decoder());
}

Raster take_picture(const gfcpp::LightField& field, const gfcpp::Camera& camera, int threads) {
  constexpr int kBandRows = 128;
  Picture picture(format_of(field.description()));
  const int height = picture.format.height;
  for_each_in_parallel((height + kBandRows - 1) / kBandRows, threads, [&](size_t band) {
    const int top = static_cast<int>(band) * kBandRows;
    field.render(camera, top, std::min(kBandRows, height - top), picture.row(top));
  });
  Raster raster = picture;
  if (const std::optional<YuvFormat> yuv = yuv_format_of(field.description()))
    convert_to_rgb(*yuv, subsampled(picture, 1, *yuv), subsampled(picture, 2, *yuv), raster);
  return raster;
}

}  // namespace cli
