#include "views/image_set.h"

#include <algorithm>
#include <numeric>
#include <utility>

#include "base/failure.h"
#include "base/limits.h"
#include "image/image_file.h"

namespace cli {
namespace {

PictureFormat most_common(const std::vector<PictureFormat>& formats) {
  PictureFormat result;
  size_t most = 0;
  for (size_t i = 0; i < formats.size() && most * 2 < formats.size(); ++i) {
    const size_t count = std::count(formats.begin(), formats.end(), formats[i]);
    if (count > most) result = formats[i];
    most = std::max(most, count);
  }
  return result;
}

}  // namespace

ImageSet::ImageSet(std::shared_ptr<Input> image, double float_step)
    : float_step_(float_step), image_(std::move(image)) {
  const auto reader = open_image(*image_, float_step);
  files_.layout.present = {0};
  format_ = reader->format();
  metadata_.add(0, image_->name(), reader->metadata());
}

ImageSet::ImageSet(ViewFiles files, double float_step) : float_step_(float_step), files_(std::move(files)) {
  std::vector<PictureFormat> formats;
  formats.reserve(files_.paths.size());
  for (const auto& [position, path] : files_.paths) {
    Input input(path);
    const auto reader = open_image(input, float_step_);
    formats.push_back(reader->format());
    metadata_.add(position, path, reader->metadata());
  }
  // So that the message names the odd file.
  format_ = most_common(formats);
  for (size_t i = 0; i < formats.size(); ++i) {
    if (formats[i] == format_) continue;
    throw Failure(files_.paths[layout().present[i]], "this view (", describe(formats[i]), ") differs from the others (",
                  describe(format_), ')');
  }
}

void ImageSet::unpack(Packing packing, const Grid& grid) {
  const PictureFormat view = view_format(image_->name(), format_, grid);
  check_view_count(image_->name(), grid.positions());
  packed_ = load(0);
  packing_ = packing;
  format_ = view;
  files_.layout = {grid, std::vector<uint32_t>(grid.positions())};
  std::iota(files_.layout.present.begin(), files_.layout.present.end(), 0);
}

Raster ImageSet::load(uint32_t position) const {
  if (packed_) return unpack_view(*packed_, packing_, layout().grid, layout().grid.place_of(position));
  const std::shared_ptr<Input> input = image_ ? image_ : std::make_shared<Input>(files_.paths.at(position));
  const auto reader = open_image(*input, float_step_);
  if (reader->format() != format_) throw Failure(input->name(), "the file changed while it was being read");
  return reader->read();
}

std::shared_ptr<const Raster> ImageSet::release_decoded(uint32_t position) {
  if (files_.decoded.empty()) return nullptr;
  auto entry = files_.decoded.extract(files_.paths.at(position));
  return entry ? std::move(entry.mapped()) : nullptr;
}

}  // namespace cli
