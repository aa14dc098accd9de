#include <filesystem>
#include <set>
#include <utility>

#include "base/background.h"
#include "base/failure.h"
#include "base/output.h"
#include "commands/commands.h"
#include "views/image_set.h"
#include "views/transfer.h"

namespace cli {
namespace {

namespace fs = std::filesystem;

// A name keeps its extension unless --format asks for another family of files.
std::string with_format(const std::string& name, std::optional<FileType> wanted, const PictureFormat& format) {
  if (!wanted) return name;
  const std::optional<FileType> own = file_type_of(name);
  if (!own) return name + extension_for(*wanted, format);
  if ((*own == FileType::kPng) == (*wanted == FileType::kPng)) return name;
  return fs::path(name).replace_extension(extension_for(*wanted, format));
}

class Decoding {
 public:
  explicit Decoding(const DecodeOptions& options)
      : options_(options),
        file_(std::make_shared<Input>(options.input), {.threads = options.threads, .salvage = options.salvage}),
        several_frames_(!options.selection.frame && file_.has_several_frames()),
        writers_(options.threads) {}

  void run() {
    file_.for_each_frame(options_.selection.frame, [this] { decode_frame(); });
    writers_.finish();
    if (decoded_ == 0) throw Failure(options_.input, "no whole view could be salvaged");
    if (folder_) {
      folder_->commit();
    } else {
      // Written last, since standard output cannot be taken back if the rest of the file is bad.
      write_image(std::move(*picture_), image_type_, image_->writer());
      image_->commit();
    }
  }

 private:
  void decode_frame() {
    const std::vector<uint32_t> positions = file_.select(options_.selection);
    if (!folder_) open_output(positions.size());
    const ViewNames names = folder_ ? output_names(positions) : ViewNames();
    std::set<uint32_t> lost(positions.begin(), positions.end());
    file_.decode(positions, [&](uint32_t position, Picture picture) {
      lost.erase(position);
      ++decoded_;
      if (folder_) {
        write_in_background(names.at(position), std::move(picture));
      } else {
        picture_ = std::move(picture);
      }
    });
    if (lost.empty()) return;
    std::string message =
        concat(file_.name(), ": ", lost.size(), " of ", counted(positions.size(), "view"), " missing:");
    for (const uint32_t position : lost) message += ' ' + describe_position(file_.layout().grid, position);
    tell(message);
  }

  void open_output(size_t views) {
    const std::string& path = options_.output;
    const bool names_folder = is_folder(path) || path.ends_with('/');
    if (!names_folder && !several_frames_ && views == 1) {
      image_type_ = image_type();
      image_.emplace(path);
    } else if (names_folder || (path != "-" && !file_type_of(path))) {
      folder_.emplace(path);
    } else if (several_frames_) {
      throw UsageError(options_.input, " has several frames; name a folder, or choose one with --frame");
    } else {
      throw UsageError(file_.name(), " has ", views, " views; name a folder, or choose one with --view");
    }
  }

  FileType image_type() const {
    const std::string& path = options_.output;
    const std::optional<FileType> named = file_type_of(path);
    if (named && with_format(path, options_.format, {}) != path) throw UsageError("--format contradicts ", path);
    if (!named && !options_.format && fs::path(path).has_extension()) {
      throw UsageError(path, ": unknown extension; use .png, .ppm, .pgm, .pbm or .pam, or give --format");
    }
    return named.value_or(options_.format.value_or(FileType::kPng));
  }

  ViewNames output_names(const std::vector<uint32_t>& positions) const {
    const PictureFormat format = format_of(file_.decoder().description());
    const std::string frame = "frame_" + zero_padded(file_.frame(), 4);
    const ViewNames stored = file_.view_names();
    ViewNames names;
    std::set<std::string> taken;
    for (const uint32_t position : positions) {
      std::string name = stored.at(position);
      if (options_.selection.slab) name = fs::path(name).filename();
      if (several_frames_)
        name = file_.layout().grid.positions() == 1 ? concat(frame, ".png") : concat(frame, '/', name);
      name = with_format(name, options_.format, format);
      if (!taken.insert(name).second) throw Failure(file_.name(), "two views would both be named ", name);
      refuse_to_replace(options_.input, fs::path(options_.output) / name);
      names[position] = name;
    }
    return names;
  }

  void write_in_background(const std::string& name, Picture picture) {
    writers_.run([this, name, picture = std::move(picture)]() mutable {
      Writer writer = folder_->create(name);
      write_image(std::move(picture), file_type_of(name).value_or(FileType::kPng), writer);
      writer.close();
    });
  }

  const DecodeOptions& options_;
  GfcFile file_;
  bool several_frames_;
  size_t decoded_ = 0;

  // The output is one image, or a folder.
  std::optional<OutputFile> image_;
  FileType image_type_ = FileType::kPng;
  std::optional<Picture> picture_;
  std::optional<OutputFolder> folder_;
  BackgroundTasks writers_;  // After the folder, so that the tasks end before it is removed.
};

}  // namespace

void decode(const DecodeOptions& options) {
  clean_up_on_interrupt();
  refuse_to_replace(options.input, options.output);
  Decoding(options).run();
}

}  // namespace cli
