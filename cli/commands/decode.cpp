#include <algorithm>
#include <filesystem>
#include <set>
#include <utility>

#include "base/background.h"
#include "base/failure.h"
#include "base/output.h"
#include "commands/commands.h"
#include "options/common.h"
#include "views/image_set.h"
#include "views/transfer.h"

namespace cli {
namespace {

struct DecodeOptions : ReadOptions {
  std::string output;
  std::string depth_output;
  std::optional<FileType> format;
  bool salvage = false;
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
    if (!folder_) open(positions.size(), format);
    if (folder_) names_ = output_names(positions, format);
  }

  void take(uint32_t position, Picture picture) {
    if (!folder_) {
      picture_ = std::move(picture);
      return;
    }
    writers_.run([this, name = names_.at(position), picture = std::move(picture)]() mutable {
      Writer writer = folder_->create(name);
      write_image(std::move(picture), file_type_of(name).value_or(FileType::kPng), writer);
      writer.close();
    });
  }

  // One image is written last, since standard output cannot be taken back if the rest of the file is bad.
  void finish() {
    writers_.finish();
    if (image_) write_image(std::move(*picture_), image_type_, image_->writer());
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

  void open(size_t views, const PictureFormat& format) {
    const bool names_folder = is_folder(path_) || path_.ends_with('/');
    if (!names_folder && !several_frames_ && views == 1) {
      image_type_ = output_type(path_, wanted_type(), format.float_step > 0 ? FileType::kPfm : FileType::kPng);
      image_.emplace(path_);
    } else if (names_folder || (path_ != "-" && !file_type_of(path_))) {
      folder_.emplace(path_);
    } else if (several_frames_) {
      throw UsageError(options_.input, " has several frames; name a folder, or choose one with --frame");
    } else {
      throw UsageError(file_.name(), " has ", views, " views; name a folder, or choose one with --view");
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
      if (several_frames_)
        name = file_.layout().grid.positions() == 1 ? concat(frame, ".png") : concat(frame, '/', name);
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

  std::optional<OutputFile> image_;
  FileType image_type_ = FileType::kPng;
  std::optional<Picture> picture_;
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
    if (depth_) depth_->commit();
    views_.commit();
    if (has_depth_ && !depth_) tell(options_.input + " holds depth too; --with-depth writes it");
  }

 private:
  void decode_frame() {
    const std::vector<uint32_t> positions = file_.select(options_.selection);
    has_depth_ |= file_.decoder().description().get(GFC_DEPTH) == GFC_DEPTH_ATTACHED;
    views_.start_frame(positions);
    GfcFile::Receive take_depth;
    if (depth_) {
      depth_->start_frame(positions);
      if (depth_->has_name_of(views_))
        throw UsageError("colour and depth would replace each other in ", options_.output);
      take_depth = [&](uint32_t position, Picture picture) { depth_->take(position, std::move(picture)); };
    }
    std::set<uint32_t> lost(positions.begin(), positions.end());
    const auto take_view = [&](uint32_t position, Picture picture) {
      lost.erase(position);
      ++decoded_;
      views_.take(position, std::move(picture));
    };
    file_.decode(positions, take_view, take_depth);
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
  Decoding(options).run();
}

}  // namespace

void define_decode(Command& command) {
  DecodeOptions& options = command.runs(decode);
  command.add_output("An image, a folder, or - for standard output", options.output);
  command.add_path("--with-depth", "Write the depth that is kept with the colour to this image or folder",
                   options.depth_output);
  add_format(command, options.format);
  command.add_flag("--salvage", "Write the whole views of a cut or damaged file, and list the others", options.salvage);
  add_view_options(command, options.selection);
  add_read_options(command, options);
  command.examples = {
      "gfc decode photo.gfc -o photo.png",
      "gfc decode scene.gfc -o views",
      "gfc decode scene.gfc --view 4,4 --format pnm -o - | pamfile",
  };
}

}  // namespace cli
