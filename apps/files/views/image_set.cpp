#include "views/image_set.h"

#include <algorithm>
#include <numeric>
#include <utility>

#include "common/failure.h"
#include "image/image_file.h"
#include "views/quilt.h"

namespace gfcapps::files {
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
    : context_(image->context()), float_step_(float_step), image_(std::move(image)) {
  const auto reader = open_image(*image_, float_step);
  files_.layout.present = {0};
  files_.inventory.views = {name()};
  files_.inventory.root = std::filesystem::absolute(name()).parent_path();
  format_ = reader->format();
  metadata_.add(0, image_->name(), reader->metadata());
}

ImageSet::ImageSet(Context& context, ViewFiles files, double float_step)
    : context_(context), float_step_(float_step), files_(std::move(files)) {
  std::vector<PictureFormat> formats;
  formats.reserve(files_.paths.size());
  for (const auto& [position, path] : files_.paths) {
    Input input(context_, path);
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

std::string ImageSet::name() const { return image_ ? image_->name() : files_.paths.begin()->second; }

void ImageSet::unpack(gfc_packing packing, const Grid& tiles) {
  if (layout().grid.positions() > 1) throw UsageError(name(), " is one of several views, so it cannot hold them all");
  if (packing == GFC_PACKING_MOSAIC && quilt_tiles_of(name()) == tiles) {
    const bool divides = format_.width % tiles.columns == 0 && format_.height % tiles.rows == 0;
    if (!divides) packing = GFC_PACKING_QUILT;
    context_.note_about(name(),
                        divides ? "is named as a quilt, whose views --layout quilt codes as one line"
                                : "taken as the quilt that its name states: one line of views, from the bottom left");
  }
  sheet_ = cut_sheet(name(), format_, packing, tiles);
  const Grid grid = sheet_.grid();
  context_.check_view_count(name(), grid.positions());
  packed_ = load(0);
  if (looks_swapped(*packed_, sheet_)) {
    context_.note_about(
        name(), concat("coded as ", counted(tiles.rows, "row"), " of ", tiles.columns, ", but it looks like ",
                       counted(tiles.columns, "row"), " of ", tiles.rows, "; is --grid swapped? It is ROWSxCOLS"));
  }
  // A display learns a quilt's layout from its name.
  if (packing == GFC_PACKING_QUILT && image_ && quilt_tiles_of(name()) == tiles) {
    files_.names[0] = std::filesystem::path(name()).filename();
    files_.frame = FrameLabel{0, "0"};
  }
  format_ = view_format(format_, sheet_);
  files_.layout = {grid, std::vector<uint32_t>(grid.positions())};
  std::iota(files_.layout.present.begin(), files_.layout.present.end(), 0);
}

void ImageSet::store_names(bool is_depth, DescriptionEditor description) const {
  if (files_.frame) {
    return store_paths(context_, files_.names, packed_ ? Layout{{}, {0}} : layout(), *files_.frame,
                       is_depth ? kDepthPathsTag : kPathsTag, description);
  }
  if (files_.names.empty() || files_.names == default_names(layout())) return;
  if (are_safe(files_.names, layout().grid)) {
    description.set_metadata(is_depth ? kDepthNamesTag : kNamesTag, pack_names(files_.names, layout()));
  } else {
    context_.note("the file names are not printable UTF-8, so the views will come back as view_RR_CC.png");
  }
}

void ImageSet::store_whole_paths(DescriptionEditor description) const {
  if (files_.folder.empty()) return;
  ViewNames paths = files_.names;
  for (auto& entry : paths) entry.second = concat(files_.folder, '/', entry.second);
  description.set_metadata(kNamesTag, {});
  store_paths(context_, paths, layout(), {0, "0"}, kPathsTag, description);
}

void ImageSet::write_description(gfc_detail detail, DescriptionEditor description) const {
  description.set_shape(format_, layout());
  if (detail >= GFC_DETAIL_DISPLAY) metadata_.store(detail < GFC_DETAIL_ALL, description);
  if (detail < GFC_DETAIL_NAMES) return;
  store_names(false, description);
  if (const std::optional<FrameTime>& time = files_.time) {
    const std::vector<int64_t> starts(layout().present.size(), time->start);
    description.set_timing({time->numerator, time->denominator, starts, time->duration});
  }
  if (packed_) store_sheet(sheet_, *packed_, description);
}

void ImageSet::attach_to(const ImageSet& views, const std::string& path, DescriptionEditor description) const {
  if (format_.channels() != 1) throw Failure(path, "a depth map has one channel, but this is ", describe(format_));
  if (layout().grid != views.layout().grid || layout().present != views.layout().present) {
    throw Failure(path, "holds ", counted(layout().present.size(), "depth map"), " in ", describe(layout().grid),
                  ", but each of the ", counted(views.layout().present.size(), "view"), " in ",
                  describe(views.layout().grid), " needs its own");
  }
  if (format_.width != views.format().width || format_.height != views.format().height)
    throw Failure(path, "the depth (", describe(format_), ") differs in size from the colour (",
                  describe(views.format()), ')');
  description.set(GFC_DEPTH, GFC_DEPTH_ATTACHED);
  description.set(GFC_DEPTH_FLOAT_STEP, format_.float_step);
  description.set(GFC_ATTACHED_MAX_VALUE, format_.max_value);
  store_names(true, description);
}

Raster ImageSet::load(uint32_t position) const {
  if (packed_) return unpack_view(*packed_, sheet_, sheet_.tile_of(position));
  const std::shared_ptr<Input> input = image_ ? image_ : std::make_shared<Input>(context_, files_.paths.at(position));
  const auto reader = open_image(*input, float_step_);
  if (reader->format() != format_) throw Failure(input->name(), "the file changed while it was being read");
  return reader->read();
}

std::shared_ptr<const Raster> ImageSet::release_decoded(uint32_t position) {
  if (files_.decoded.empty()) return nullptr;
  auto entry = files_.decoded.extract(files_.paths.at(position));
  return entry ? std::move(entry.mapped()) : nullptr;
}

}  // namespace gfcapps::files
