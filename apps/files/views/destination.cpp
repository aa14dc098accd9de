#include "views/destination.h"

#include <algorithm>
#include <set>
#include <utility>

#include "common/paths.h"
#include "common/region.h"
#include "views/quilt.h"
#include "views/side_files.h"
#include "views/transfer.h"

namespace gfcapps::files {
namespace {

namespace fs = std::filesystem;

// A name keeps its extension unless --format asks for another family of files.
std::string with_format(const std::string& name, std::optional<gfc_file_type> wanted, const PictureFormat& format) {
  if (!wanted) return name;
  const std::optional<gfc_file_type> own = file_type_of(name);
  if (!own) return name + extension_for(*wanted, format);
  if (is_same_family(*own, *wanted)) return name;
  return spelled(fs::path(name).replace_extension(extension_for(*wanted, format)));
}

}  // namespace

Destination::Destination(Context& context, std::string path, std::string source, const Settings& settings)
    : context_(context),
      path_(std::move(path)),
      source_(std::move(source)),
      settings_(settings),
      writers_(context.threads_for_views()) {}

void Destination::start_unit(const gfcpp::DescriptionRef& description, int frame, std::vector<uint32_t> positions) {
  const std::string name = input_name(source_, frame);
  if (settings_.is_attached_depth && description.get(GFC_DEPTH) != GFC_DEPTH_ATTACHED)
    throw UsageError(name, " holds no depth beside its colour, so --with-depth has nothing to write");
  if (settings_.is_attached_depth)
    std::erase_if(positions, [&](uint32_t position) { return !description.has_depth(position); });
  if (positions.empty())
    throw UsageError(name, " holds depth for other views only, so --with-depth has nothing to write");
  const Layout layout = layout_of(description);
  Unit unit = {.description = description,
               .frame = frame,
               .positions = std::move(positions),
               .grid = layout.grid,
               .format = settings_.is_attached_depth ? attached_format_of(description) : format_of(description),
               .metadata = ViewMetadata(description, layout)};
  if (settings_.is_attached_depth) unit.metadata.keep_only(kOrientationTag);
  choose_window(unit, name);
  lay_out(unit);
  const bool is_packed = unit.sheet.packing != GFC_PACKING_VIEWS;
  if (is_packed && unit.grid.slabs > 1 && !settings_.is_one_slab)
    throw UsageError(name, " has ", unit.grid.slabs, " slabs, and a ", gfc_packing_name(unit.sheet.packing),
                     " image holds one; choose it with --slab");
  // A packed image is written as the first of its views would be.
  const std::vector<uint32_t> images = is_packed ? std::vector{unit.positions[0]} : unit.positions;
  if (!folder_) open(unit, images.size());
  if (folder_) names_ = output_names(unit, images);
  if (is_packed) unit.packed.emplace(packed_format(context_, name, unit.format, unit.sheet));
  if (unit.sheet.spare_width + unit.sheet.spare_height > 0 && !settings_.is_attached_depth)
    restore_spare_pixels(unit.sheet, description, *unit.packed);
  if (!settings_.is_attached_depth) write_side_files(description);
  if (!settings_.is_attached_depth) check_colours(name, description);
  unit_ = std::move(unit);
}

void Destination::take(uint32_t position, gfcpp::PushedView view) {
  if (!std::ranges::binary_search(unit_->positions, position)) return;
  const bool is_depth = settings_.is_attached_depth;
  const gfcpp::Region held = view.window(is_depth ? format_of(unit_->description).channels() : 0);
  const gfcpp::Region& wanted = unit_->window;
  if (!covers(held, wanted)) throw UsageError(path_, ": the decoder's region lacks pixels that are to be written");
  Rows rows = (is_depth ? rows_of_attached_depth : rows_of_view)(unit_->description, view);
  if (held == wanted) return take(position, std::move(rows));
  take(position,
       cropped(std::move(rows).gather(), {wanted.x - held.x, wanted.y - held.y, wanted.width, wanted.height}));
}

void Destination::take(uint32_t position, Rows view) {
  Unit& unit = *unit_;
  if (!std::ranges::binary_search(unit.positions, position)) return;
  if (view.format() != unit.format)
    throw UsageError(path_, ": an image (", describe(view.format()), ") differs from the views (",
                     describe(unit.format), ')');
  has_views_ = true;
  if (!unit.packed) return put(position, std::move(view), unit.metadata.of_view(position));
  const uint32_t index = position % (unit.grid.rows * unit.grid.columns) - unit.first_tile;
  if (index < unit.sheet.tiles.positions())
    pack_view(std::move(view).gather(), unit.sheet, unit.sheet.tile_of(index), *unit.packed);
}

void Destination::end_unit() {
  Unit unit = std::exchange(unit_, std::nullopt).value();
  if (unit.packed)
    put(unit.positions[0], std::move(*unit.packed), unit.metadata.shared(),
        unit.sheet.packing == GFC_PACKING_MOSAIC ? unit.sheet.tiles : Grid());
}

void Destination::finish() {
  writers_.finish();
  if (auto held = std::exchange(held_, std::nullopt))
    write_image(context_, std::move(*held), image_type_, image_->writer(), held_metadata_, context_.threads,
                held_tiles_);
}

void Destination::commit() {
  if (!has_views_) throw UsageError(path_, ": no view was given to write");
  finish();
  folder_ ? folder_->commit() : image_.value().commit();
}

bool Destination::shares_a_file_with(const Destination& other) const {
  if (fs::weakly_canonical(fs::path(path_) / "") != fs::weakly_canonical(fs::path(other.path_) / "")) return false;
  const auto overlaps = [](const Destination& a, const Destination& b) {
    return std::ranges::any_of(a.names_, [&](const auto& entry) { return b.taken_.contains(entry.second); });
  };
  return !folder_ || overlaps(*this, other) || overlaps(other, *this);
}

void Destination::choose_window(Unit& unit, const std::string& name) const {
  const PictureFormat view = format_of(unit.description);
  const gfcpp::Region region = settings_.region.value_or(bounds_of(view));
  check_region(name, region, view);
  unit.window = scaled_region(region, view, unit.format);
  unit.format = unit.format.with_size(unit.window.width, unit.window.height);
}

// A quilt takes its tiles from the output's name, else from how the views came, else from their count.
void Destination::lay_out(Unit& unit) const {
  Sheet& sheet = unit.sheet = sheet_of(unit.description);
  if (settings_.region) sheet.spare_width = sheet.spare_height = 0;
  const std::optional<Grid> named = quilt_tiles_of(file_type_of(path_) ? path_ : "");
  const bool is_named_quilt = named && unit.positions.size() > 1 && sheet.packing == GFC_PACKING_VIEWS;
  const bool is_array = unit.positions.size() > 1 && !is_folder(path_) &&
                        (path_ == "-" ? settings_.type : file_type_of(path_)) == GFC_FILE_NPY;
  const bool is_lone_map = settings_.is_attached_depth && unit.positions.size() == 1;
  const gfc_packing packing = settings_.packing.value_or(is_array         ? GFC_PACKING_MOSAIC
                                                         : is_lone_map    ? GFC_PACKING_VIEWS
                                                         : is_named_quilt ? GFC_PACKING_QUILT
                                                                          : sheet.packing);
  const Grid& grid = unit.grid;
  if (packing != GFC_PACKING_QUILT) {
    sheet = {packing, {grid.rows, grid.columns}};
    return;
  }
  if (sheet.packing != packing || (named && named != sheet.tiles))
    sheet = {packing, named.value_or(quilt_tiles_for(grid.columns, unit.format))};
  if (grid.rows > 1 && std::cmp_equal(sheet.tiles.positions(), grid.columns)) {
    unit.first_tile = grid.rows / 2 * grid.columns;
    context_.note(concat(source_, ": a quilt is one line of views, so it gets those of row ", grid.rows / 2));
  } else if (!std::cmp_equal(sheet.tiles.positions(), grid.rows * grid.columns)) {
    throw UsageError(path_, " names ", counted(sheet.tiles.positions(), "tile"), ", but ", source_, " has ",
                     describe(grid));
  }
  if (!named && file_type_of(path_))
    context_.note(
        concat(path_, ": a display needs ", quilt_suffix(sheet.tiles, unit.format), " at the end of the name"));
}

bool Destination::wants_side_files(const gfcpp::DescriptionRef& description) const {
  return settings_.writes_side_files && !settings_.is_attached_depth && !description.metadata(kSideFilesTag).empty();
}

void Destination::write_side_files(const gfcpp::DescriptionRef& description) {
  std::vector<std::string> left;
  for (const SideFile& file : list_side_files(source_, description.metadata(kSideFilesTag))) {
    const std::string path(file.path);
    if (!folder_ || !settings_.writes_side_files || !is_safe_path(path) || !taken_.insert(path).second) {
      left.push_back(path);
      continue;
    }
    refuse_to_replace(source_, spelled(fs::path(path_) / path));
    Writer writer = folder_->create(path);
    writer.write(file.bytes);
    writer.close();
  }
  if (!left.empty())
    context_.note(concat(source_, ": did not write ", counted(left.size(), "side file"), ": ", abridged(left)));
}

void Destination::open(const Unit& unit, size_t images) {
  const bool names_folder = is_folder(path_) || path_.ends_with('/') ||
                            (wants_side_files(unit.description) && path_ != "-" && !fs::path(path_).has_extension());
  if (!names_folder && !settings_.is_sequence && images == 1) {
    image_type_ = output_type(path_, settings_.type, usual_type(unit.format));
    image_.emplace(context_, path_);
  } else if (names_folder || (path_ != "-" && !file_type_of(path_) && !is_read_only_type(path_))) {
    folder_.emplace(context_, path_, settings_.is_attached_depth);
  } else if (settings_.is_sequence) {
    throw UsageError(source_, " has several frames; name a folder, or choose one with --frame");
  } else {
    throw UsageError(input_name(source_, unit.frame), " has ", images,
                     " views; name a folder, choose one with --view, or put them in one image with --layout");
  }
}

// Stored paths give way where an earlier frame has taken them, as when a clip is joined to itself.
std::optional<ViewNames> Destination::stored_paths(const Unit& unit, const std::vector<uint32_t>& positions) {
  const bool is_packed = unit.sheet.packing != GFC_PACKING_VIEWS;
  if (unit.sheet.packing != packing_of(unit.description)) return std::nullopt;
  std::optional<ViewNames> paths =
      usable_paths(context_, source_, unit.description, is_packed ? Layout{{}, {0}} : layout_of(unit.description),
                   settings_.is_attached_depth ? kDepthPathsTag : kPathsTag, unit.frame);
  if (!paths) return paths;
  if (is_packed) paths = ViewNames{{positions[0], paths->at(0)}};
  const auto is_taken = [&](uint32_t position) { return taken_.contains(typed_name(paths->at(position), unit)); };
  if (std::ranges::any_of(positions, is_taken)) {
    context_.note(source_ + ": frames whose names are taken go into folders of their own");
    for (auto& entry : *paths) entry.second = default_path(unit.frame, entry.second);
  }
  return paths;
}

ViewNames Destination::plain_names(const Unit& unit, const std::vector<uint32_t>& positions) const {
  const ViewNames stored = usable_names(context_, input_name(source_, unit.frame), unit.description,
                                        settings_.is_attached_depth ? kDepthNamesTag : kNamesTag);
  const bool is_packed = unit.sheet.packing != GFC_PACKING_VIEWS;
  ViewNames names;
  for (const uint32_t position : positions) {
    std::string& name = names[position] = stored.at(position);
    if (settings_.is_one_slab) name = spelled(fs::path(name).filename());
    if (is_packed)
      name = concat(gfc_packing_name(unit.sheet.packing),
                    unit.sheet.packing == GFC_PACKING_QUILT ? quilt_suffix(unit.sheet.tiles, unit.format) : "", ".png");
    if (settings_.is_sequence) name = default_path(unit.frame, unit.grid.positions() == 1 || is_packed ? "" : name);
  }
  return names;
}

std::string Destination::typed_name(std::string name, const Unit& unit) const {
  if (is_read_only_type(name)) {
    name = spelled(fs::path(name).replace_extension(".png"));
    if (!settings_.type) context_.note(source_ + ": views that came as JPEG or BMP are written as PNG");
  }
  const gfc_file_type own = file_type_of(name).value_or(GFC_FILE_PNG);
  if (!can_hold(own, unit.format) || (unit.format.float_step > 0 && own < GFC_FILE_TIFF))
    name = with_format(name, usual_type(unit.format), unit.format);
  return with_format(name, settings_.type, unit.format);
}

ViewNames Destination::output_names(const Unit& unit, const std::vector<uint32_t>& positions) {
  const std::optional<ViewNames> paths = stored_paths(unit, positions);
  const ViewNames wanted = paths ? *paths : plain_names(unit, positions);
  const std::string_view place = settings_.is_in_place ? text_of(unit.description.metadata(kDepthFolderTag)) : "";
  const std::string folder = is_safe_path(place) ? concat(place, '/') : "";
  ViewNames names;
  for (const uint32_t position : positions) {
    const std::string& name = names[position] = typed_name(folder + wanted.at(position), unit);
    if (!taken_.insert(name).second)
      throw Failure(input_name(source_, unit.frame), "two views would both be named ", name);
    refuse_to_replace(source_, spelled(fs::path(path_) / name));
  }
  return names;
}

void Destination::put(uint32_t position, Rows rows, Metadata metadata, const Grid& tiles) {
  // Where no other thread would take the file, it is written straight from the decoder's view, with no copy.
  if (folder_ && (thread_count(context_.threads_for_views()) == 1 || (names_.size() == 1 && !settings_.is_sequence))) {
    write_into_folder(names_.at(position), std::move(rows), metadata, context_.threads, tiles);
  } else if (folder_) {
    writers_.run(
        [this, tiles, name = names_.at(position), raster = std::move(rows).gather(),
         metadata = std::move(metadata)]() mutable { write_into_folder(name, std::move(raster), metadata, 1, tiles); });
  } else if (image_->is_staged() || settings_.may_stream) {
    write_image(context_, std::move(rows), image_type_, image_->writer(), metadata, context_.threads, tiles);
  } else {
    // What has gone into a pipe cannot be taken back if the rest fails.
    held_ = std::move(rows).gather();
    held_metadata_ = std::move(metadata);
    held_tiles_ = tiles;
  }
}

void Destination::write_into_folder(const std::string& name, Rows rows, const Metadata& metadata, int threads,
                                    const Grid& tiles) {
  Writer writer = folder_->create(name);
  write_image(context_, std::move(rows), file_type_of(name).value_or(GFC_FILE_PNG), writer, metadata, threads, tiles);
  writer.close();
}

}  // namespace gfcapps::files
