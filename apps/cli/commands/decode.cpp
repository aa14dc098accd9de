#include <algorithm>
#include <filesystem>
#include <set>
#include <utility>

#include "base/background.h"
#include "base/failure.h"
#include "base/output.h"
#include "commands/commands.h"
#include "commands/raw_output.h"
#include "options/common.h"
#include "views/folder.h"
#include "views/transfer.h"

namespace cli {
namespace {

struct DecodeOptions : ReadOptions {
  std::string output;
  std::string depth_output;
  std::optional<FileType> format;
  std::optional<Packing> packing;
  bool salvage = false;
  bool raw = false;
};

namespace fs = std::filesystem;

// A name keeps its extension unless --format asks for another family of files.
std::string with_format(const std::string& name, std::optional<FileType> wanted, const PictureFormat& format) {
  if (!wanted) return name;
  const std::optional<FileType> own = file_type_of(name);
  if (!own) return name + extension_for(*wanted, format);
  if (is_same_family(*own, *wanted)) return name;
  return fs::path(name).replace_extension(extension_for(*wanted, format));
}

// Where the views go, or their attached depth maps: one image, or a folder.
class Destination {
 public:
  Destination(const DecodeOptions& options, bool is_attached, const GfcFile& file, bool several_frames)
      : options_(options),
        is_attached_(is_attached),
        path_(is_attached ? options.depth_output : options.output),
        file_(file),
        several_frames_(several_frames),
        writers_(options.threads) {}

  void start_frame(const std::vector<uint32_t>& positions) {
    const gfcpp::DescriptionRef description = file_.decoder().description();
    if (is_attached_ && description.get(GFC_DEPTH) != GFC_DEPTH_ATTACHED)
      throw UsageError(file_.name(), " holds no depth beside its colour, so --with-depth has nothing to write");
    const PictureFormat format = is_attached_ ? attached_format_of(description) : format_of(description);
    const Grid& grid = file_.layout().grid;
    packing_ = options_.selection.view ? Packing::kViews : options_.packing.value_or(file_.packing());
    if (packing_ != Packing::kViews && grid.slabs > 1 && !options_.selection.slab)
      throw UsageError(file_.name(), " has ", grid.slabs, " slabs, and a ", name_of(packing_),
                       " image holds one; choose it with --slab");
    // A packed image is written as the first of its views would be.
    const std::vector<uint32_t> images = packing_ == Packing::kViews ? positions : std::vector{positions[0]};
    if (!folder_) open(images.size(), format);
    if (folder_) names_ = output_names(images, format);
    if (packing_ != Packing::kViews) packed_.emplace(packed_format(file_.name(), format, grid));
  }

  void take(uint32_t position, Rows view) {
    const Grid& grid = file_.layout().grid;
    if (packed_) return pack_view(std::move(view).gather(), packing_, grid, grid.place_of(position), *packed_);
    put(position, std::move(view), file_.metadata().of_view(position));
  }

  void end_frame(const std::vector<uint32_t>& positions) {
    if (packed_) put(positions[0], std::move(*packed_), file_.metadata().shared());
    packed_.reset();
  }

  void finish() {
    writers_.finish();
    if (held_) write_image(std::move(*held_), image_type_, image_->writer(), metadata_, options_.threads);
  }

  void commit() { folder_ ? folder_->commit() : image_->commit(); }

  bool has_name_of(const Destination& other) const {
    if (fs::weakly_canonical(fs::path(path_) / "") != fs::weakly_canonical(fs::path(other.path_) / "")) return false;
    std::set<std::string> taken;
    for (const auto& entry : other.names_) taken.insert(entry.second);
    return !folder_ || std::ranges::any_of(names_, [&](const auto& entry) { return taken.contains(entry.second); });
  }

 private:
  // --format is for the colour.
  std::optional<FileType> wanted_type() const { return is_attached_ ? std::nullopt : options_.format; }

  void put(uint32_t position, Rows rows, Metadata metadata) {
    if (is_attached_) metadata.clear();
    if (folder_ && names_.size() == 1 && !several_frames_) {
      write_into_folder(names_.at(position), std::move(rows), metadata, options_.threads);
    } else if (folder_) {
      writers_.run(
          [this, name = names_.at(position), raster = std::move(rows).gather(),
           metadata = std::move(metadata)]() mutable { write_into_folder(name, std::move(raster), metadata, 1); });
    } else if (image_->is_staged() || (file_.ends_well() && options_.depth_output.empty())) {
      write_image(std::move(rows), image_type_, image_->writer(), metadata, options_.threads);
    } else {
      // What has gone into a pipe cannot be taken back if the rest fails.
      held_ = std::move(rows).gather();
      metadata_ = std::move(metadata);
    }
  }

  void write_into_folder(const std::string& name, Rows rows, const Metadata& metadata, int threads) {
    Writer writer = folder_->create(name);
    write_image(std::move(rows), file_type_of(name).value_or(FileType::kPng), writer, metadata, threads);
    writer.close();
  }

  void open(size_t views, const PictureFormat& format) {
    const bool names_folder = is_folder(path_) || path_.ends_with('/');
    if (!names_folder && !several_frames_ && views == 1) {
      image_type_ = output_type(path_, wanted_type(), format.float_step > 0 ? FileType::kPfm : FileType::kPng);
      image_.emplace(path_);
    } else if (names_folder || (path_ != "-" && !file_type_of(path_) && !is_read_only_type(path_))) {
      folder_.emplace(path_);
    } else if (several_frames_) {
      throw UsageError(options_.input, " has several frames; name a folder, or choose one with --frame");
    } else {
      throw UsageError(file_.name(), " has ", views,
                       " views; name a folder, choose one with --view, or put them in one image with --layout");
    }
  }

  ViewNames output_names(const std::vector<uint32_t>& positions, const PictureFormat& format) const {
    const std::string frame = "frame_" + zero_padded(file_.frame(), 4);
    const ViewNames stored = file_.view_names(is_attached_ ? kDepthNamesTag : kNamesTag);
    ViewNames names;
    std::set<std::string> taken;
    for (const uint32_t position : positions) {
      std::string name = stored.at(position);
      if (options_.selection.slab) name = fs::path(name).filename();
      if (packing_ != Packing::kViews) name = concat(name_of(packing_), ".png");
      const bool is_whole_frame = file_.layout().grid.positions() == 1 || packing_ != Packing::kViews;
      if (several_frames_) name = is_whole_frame ? concat(frame, ".png") : concat(frame, '/', name);
      if (is_read_only_type(name)) {
        name = fs::path(name).replace_extension(".png");
        if (!wanted_type()) tell_once(options_.input + ": views that came as JPEG or BMP are written as PNG");
      }
      if (format.float_step > 0 && file_type_of(name) != FileType::kTiff)
        name = with_format(name, FileType::kPfm, format);
      name = with_format(name, wanted_type(), format);
      if (!taken.insert(name).second) throw Failure(file_.name(), "two views would both be named ", name);
      refuse_to_replace(options_.input, fs::path(path_) / name);
      names[position] = name;
    }
    return names;
  }

  const DecodeOptions& options_;
  bool is_attached_;
  const std::string& path_;
  const GfcFile& file_;
  bool several_frames_;

  Packing packing_ = Packing::kViews;
  std::optional<Raster> packed_;
  std::optional<OutputFile> image_;
  FileType image_type_ = FileType::kPng;
  std::optional<Raster> held_;
  Metadata metadata_;
  std::optional<OutputFolder> folder_;
  ViewNames names_;
  BackgroundTasks writers_;  // After the folder, so that the tasks end before it is removed.
};

class Decoding {
 public:
  explicit Decoding(const DecodeOptions& options)
      : options_(options),
        file_(std::make_shared<Input>(options.input), {.threads = options.threads, .salvage = options.salvage}),
        several_frames_(!options.selection.frame && file_.has_several_frames()),
        views_(options, false, file_, several_frames_) {
    if (!options.depth_output.empty()) depth_.emplace(options, true, file_, several_frames_);
  }

  void run() {
    file_.for_each_frame(options_.selection.frame, [this] { decode_frame(); });
    if (decoded_ == 0) throw Failure(options_.input, "no whole view could be salvaged");
    if (depth_) depth_->finish();
    views_.finish();
    if (has_depth_ && !depth_) tell(options_.input + " holds depth too; --with-depth writes it");
    if (depth_) depth_->commit();
    views_.commit();
  }

 private:
  void decode_frame() {
    const std::vector<uint32_t> positions = file_.select(options_.selection);
    has_depth_ |= file_.decoder().description().get(GFC_DEPTH) == GFC_DEPTH_ATTACHED;
    views_.start_frame(positions);
    GfcFile::ReceiveRows take_depth;
    if (depth_) {
      depth_->start_frame(positions);
      if (depth_->has_name_of(views_))
        throw UsageError("colour and depth would replace each other in ", options_.output);
      take_depth = [&](uint32_t position, Rows view) { depth_->take(position, std::move(view)); };
    }
    std::set<uint32_t> lost(positions.begin(), positions.end());
    const auto take_view = [&](uint32_t position, Rows view) {
      lost.erase(position);
      ++decoded_;
      views_.take(position, std::move(view));
    };
    file_.decode_rows(positions, take_view, take_depth);
    views_.end_frame(positions);
    if (depth_) depth_->end_frame(positions);
    if (lost.empty()) return;
    std::string message =
        concat(file_.name(), ": ", lost.size(), " of ", counted(positions.size(), "view"), " missing:");
    for (const uint32_t position : lost) message += ' ' + describe_position(file_.layout().grid, position);
    tell(message);
  }

  const DecodeOptions& options_;
  GfcFile file_;
  bool several_frames_;
  size_t decoded_ = 0;
  bool has_depth_ = false;
  Destination views_;
  std::optional<Destination> depth_;
};

void decode(const DecodeOptions& options) {
  clean_up_on_interrupt();
  refuse_to_replace(options.input, options.output);
  if (!options.depth_output.empty()) refuse_to_replace(options.input, options.depth_output);
  options.raw ? write_raw_samples(options, options.output) : Decoding(options).run();
}

}  // namespace

void define_decode(Command& command) {
  DecodeOptions& options = command.runs(decode);
  command.add_output("An image, a folder, or - for standard output", options.output);
  command.add_path("--with-depth", "Write the depth that is kept with the colour to this image or folder",
                   options.depth_output);
  add_format(command, options.format);
  add_layout(command, "A file for each view, or one image of them all; the default is how they came", options.packing);
  command.exclude({"--layout lenslet", "--layout mosaic"}, {"--view"}, "that layout holds all the views");
  command.add_flag("--salvage", "Write the whole views of a cut or damaged file, and list the others", options.salvage);
  command.add_flag("--raw", "Write the stored samples of all views to one file: planes of 16-bit little-endian numbers",
                   options.raw);
  command.exclude({"--raw"}, {"--format", "--layout", "--with-depth", "--salvage"},
                  "raw samples have one form, which holds the depth too");
  add_view_options(command, options.selection);
  add_read_options(command, options);
  command.examples = {
      "gfc decode photo.gfc -o photo.png",
      "gfc decode scene.gfc -o views",
      "gfc decode scene.gfc --view 4,4 --format pnm -o - | pamfile",
  };
}

}  // namespace cli
