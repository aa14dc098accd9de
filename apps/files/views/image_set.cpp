#include "views/image_set.h"

#include <algorithm>
#include <numeric>
#include <utility>

#include "common/failure.h"
#include "common/paths.h"
#include "image/float_samples.h"
#include "image/image_file.h"
#include "views/depth_match.h"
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
  settle_format(reader->tiles());
}

ImageSet::ImageSet(Context& context, ViewFiles files, double float_step)
    : context_(context), float_step_(float_step), files_(std::move(files)) {
  std::vector<PictureFormat> formats;
  formats.reserve(files_.paths.size());
  Grid tiles;
  for (const auto& [position, path] : files_.paths) {
    Input input(context_, path);
    const auto reader = open_image(input, float_step_);
    formats.push_back(reader->format());
    tiles = reader->tiles();
    if (tiles.positions() > 1 && layout().grid.positions() > 1)
      throw Failure(path, "holds ", describe(tiles), ", so it cannot be one view");
    metadata_.add(position, path, reader->metadata());
  }
  // So that the message names the odd file.
  format_ = most_common(formats);
  for (size_t i = 0; i < formats.size(); ++i) {
    if (formats[i] == format_) continue;
    throw Failure(files_.paths[layout().present[i]], "this view (", describe(formats[i]), ") differs from the others (",
                  describe(format_), ')');
  }
  settle_format(tiles);
}

void ImageSet::settle_format(const Grid& tiles) {
  file_format_ = format_;
  if (float_step_ > 0 && format_.is_float() && format_.channels() == 1) {
    const bool all_fit = std::ranges::all_of(
        layout().present, [&](uint32_t position) { return fits_steps(read_file(position), float_step_); });
    format_ = format_.with_type(all_fit ? GFC_SAMPLE_UNSIGNED : GFC_SAMPLE_FLOAT32);
    format_.float_step = float_step_;
  }
  is_array_ = tiles.positions() > 1;
  if (!is_array_) return;
  sheet_ = {GFC_PACKING_MOSAIC, tiles};
  context_.check_view_count(name(), tiles.positions());
  packed_ = load(0);
  take_apart();
}

void ImageSet::take_apart() {
  format_ = view_format(format_, sheet_);
  files_.layout = {sheet_.grid(), std::vector<uint32_t>(sheet_.tiles.positions())};
  std::iota(files_.layout.present.begin(), files_.layout.present.end(), 0);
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
  context_.check_view_count(name(), tiles.positions());
  packed_ = load(0);
  if (looks_swapped(*packed_, sheet_)) {
    context_.note_about(
        name(), concat("coded as ", counted(tiles.rows, "row"), " of ", tiles.columns, ", but it looks like ",
                       counted(tiles.columns, "row"), " of ", tiles.rows, "; is --grid swapped? It is ROWSxCOLS"));
  }
  // A display learns a quilt's layout from its name.
  if (packing == GFC_PACKING_QUILT && image_ && quilt_tiles_of(name()) == tiles) {
    files_.names[0] = spelled(std::filesystem::path(name()).filename());
    files_.frame = FrameLabel{0, "0"};
  }
  take_apart();
}

void ImageSet::store_names(const ViewNames& names, const Layout& layout, bool is_depth,
                           DescriptionEditor description) const {
  if (files_.frame) {
    return store_paths(context_, names, packed_ ? Layout{{}, {0}} : layout, *files_.frame,
                       is_depth ? kDepthPathsTag : kPathsTag, description);
  }
  if (names.empty() || names == default_names(layout)) return;
  if (are_safe(names, layout.grid)) {
    description.set_metadata(is_depth ? kDepthNamesTag : kNamesTag, pack_names(names, layout));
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
  store_names(files_.names, layout(), false, description);
  if (const std::optional<FrameTime>& time = files_.time) {
    const std::vector<int64_t> starts(layout().present.size(), time->start);
    description.set_timing({time->numerator, time->denominator, starts, time->duration});
  }
  if (packed_ && (!is_array_ || files_.frame)) store_sheet(sheet_, *packed_, description);
}

std::map<uint32_t, uint32_t> ImageSet::attach_to(const ImageSet& views, const std::string& path,
                                                 DescriptionEditor description) const {
  if (format_.channels() != 1) throw Failure(path, "a depth map has one channel, but this is ", describe(format_));
  std::map<uint32_t, uint32_t> matches = match_depth(context_, views, *this, path);
  std::vector<uint32_t> lacking;
  ViewNames names = default_names(views.layout());
  for (const uint32_t position : views.layout().present) {
    const auto match = matches.find(position);
    if (match == matches.end()) {
      lacking.push_back(position);
    } else if (!packed_) {
      names[position] = image_ ? std::filesystem::path(name()).filename().string() : files_.names.at(match->second);
    }
  }
  description.set_attached_shape(format_, lacking);
  store_names(packed_ || (image_ && lacking.empty()) ? files_.names : names, views.layout(), true, description);
  return matches;
}

Raster ImageSet::read_file(uint32_t position) const {
  const std::shared_ptr<Input> input = image_ ? image_ : std::make_shared<Input>(context_, files_.paths.at(position));
  const auto reader = open_image(*input, float_step_);
  if (reader->format() != file_format_) throw Failure(input->name(), "the file changed while it was being read");
  return reader->read();
}

Raster ImageSet::load(uint32_t position) const {
  if (packed_) return unpack_view(*packed_, sheet_, sheet_.tile_of(position));
  Raster raster = read_file(position);
  if (format_.float_step == 0) return raster;
  if (!format_.is_typed()) return in_steps(file_of(position), raster, float_step_);
  raster = as_floats(std::move(raster));
  raster.state_float_step(float_step_);
  return raster;
}

std::shared_ptr<const Raster> ImageSet::release_decoded(uint32_t position) {
  if (files_.decoded.empty() || format_ != file_format_) return nullptr;
  auto entry = files_.decoded.extract(files_.paths.at(position));
  return entry ? std::move(entry.mapped()) : nullptr;
}

}  // namespace gfcapps::files
