#include "views/camera.h"

#include <algorithm>

#include "common/background.h"

namespace gfcapps::cli {

void with_one_frame(const ReadOptions& options, const std::function<void(GfcFile& file)>& visit) {
  GfcFile file(options.input, {});
  if (!options.selection.frame && file.has_several_frames())
    throw UsageError(options.input, " has several frames; choose one with --frame");
  file.for_each_frame(options.selection.frame, [&] { visit(file); });
}

gfcpp::LightField load_light_field(GfcFile& file) {
  files().check_colours(file.name(), file.description());
  return gfcpp::LightField(file.decoder());
}

gfcpp::Image take_picture(const gfcpp::LightField& field, const gfcpp::Camera& camera, int threads) {
  constexpr int kBandRows = 128;
  Picture picture(format_of(field.description()));
  const int height = picture.format.height;
  for_each_in_parallel((height + kBandRows - 1) / kBandRows, threads, [&](size_t band) {
    const int top = static_cast<int>(band) * kBandRows;
    field.render(camera, top, std::min(kBandRows, height - top), picture.row(top));
  });
  gfcpp::Image image = image_of(picture);
  image.convert_rendered(field.description());
  return image;
}

}  // namespace gfcapps::cli
