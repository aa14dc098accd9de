#include <algorithm>
#include <utility>

#include "base/failure.h"
#include "commands/commands.h"
#include "commands/compare_report.h"
#include "options/common.h"
#include "views/image_set.h"
#include "views/transfer.h"

namespace cli {
namespace {

struct CompareOptions {
  std::string first;
  std::string second;
  GridHints grid;
  std::optional<int> frame;
  int threads = 0;
  double float_step = 0;
  bool json = false;
};

// One of the two things compared: images, or one frame of a .gfc file.
class Side {
 public:
  Side(std::string path, const CompareOptions& options) : path_(std::move(path)), options_(options) {
    if (is_folder(path_)) return;
    auto input = std::make_shared<Input>(path_);
    if (!gfcpp::has_signature(input->signature())) {
      images_.emplace(std::move(input), options.float_step);
      return;
    }
    coded_.emplace(std::move(input), GfcFile::Settings{.threads = options.threads});
    if (!options.frame && coded_->has_several_frames()) {
      throw UsageError(path_, " has several frames; choose one with --frame");
    }
    at_frame([&] {
      layout_ = coded_->layout();
      format_ = format_of(coded_->decoder().description());
      names_ = coded_->view_names();
      metadata_ = coded_->metadata();
      packing_ = coded_->packing();
    });
  }

  // Images are taken as the other side's views lie, where their names or the other side's layout allow it. Parallax
  // alone could place the two sides differently.
  void arrange_like(const Side& other) {
    if (images_ && other.packing_ != Packing::kViews && images_->format() != other.format_) {
      const PictureFormat whole = packed_format(other.path_, other.format_, other.layout_.grid);
      if (whole.width == format().width && whole.height == format().height)
        images_->unpack(other.packing_, other.layout_.grid);
    }
    if (images_ || coded_) return;
    GridHints hints = options_.grid;
    const ViewNames& names = other.images_ ? other.images_->files().names : other.names_;
    std::optional<ViewFiles> files =
        hints.is_empty() && !names.empty() ? find_views_named(path_, other.layout(), names) : std::nullopt;
    if (files && other.images_) hints = other.images_->files().settled;
    if (!files || other.images_) files = find_views({path_}, hints, options_.float_step);
    images_.emplace(std::move(*files), options_.float_step);
  }

  const std::string& path() const { return path_; }
  bool is_coded() const { return coded_.has_value(); }
  const Layout& layout() const { return images_ ? images_->layout() : layout_; }
  const PictureFormat& format() const { return images_ ? images_->format() : format_; }

  int orientation() const { return orientation_of((images_ ? images_->metadata() : metadata_).shared()); }
  bool is_premultiplied() const {
    return format().has_alpha && cli::is_premultiplied((images_ ? images_->metadata() : metadata_).shared());
  }

  // The cheap way to get every view.
  void for_each_view(const GfcFile::Receive& receive) {
    if (coded_) {
      at_frame([&] { coded_->decode(layout_.present, receive); });
      return;
    }
    ProgressLine progress("comparing");
    const std::vector<uint32_t>& present = layout().present;
    for (size_t i = 0; i < present.size(); ++i) {
      receive(present[i], images_->load(present[i]));
      progress.show(static_cast<double>(i) / static_cast<double>(present.size()));
    }
  }

  // Gives each view once, in any order. A coded side decodes all at the first call, not the references again and again.
  Raster take(uint32_t position) {
    if (images_) return images_->load(position);
    if (decoded_.empty()) for_each_view([&](uint32_t at, Raster view) { decoded_.emplace(at, std::move(view)); });
    return std::move(decoded_.extract(position).mapped());
  }

 private:
  void at_frame(const std::function<void()>& visit) { coded_->for_each_frame(options_.frame.value_or(0), visit); }

  std::string path_;
  const CompareOptions& options_;
  std::optional<ImageSet> images_;
  std::optional<GfcFile> coded_;
  // Of a coded side.
  Layout layout_;
  PictureFormat format_;
  ViewNames names_;
  ViewMetadata metadata_;
  Packing packing_ = Packing::kViews;
  std::map<uint32_t, Raster> decoded_;
};

void check_comparable(const Side& first, const Side& second) {
  const auto mismatch = [&](const std::string& of_first, const std::string& of_second) {
    return Failure(second.path(), "holds ", of_second, ", but ", first.path(), " holds ", of_first);
  };
  const Grid& grid = first.layout().grid;
  if (second.layout().grid != grid) throw mismatch(describe(grid), describe(second.layout().grid));

  std::vector<uint32_t> unpaired;
  const std::vector<uint32_t>& a = first.layout().present;
  const std::vector<uint32_t>& b = second.layout().present;
  std::set_symmetric_difference(a.begin(), a.end(), b.begin(), b.end(), std::back_inserter(unpaired));
  if (!unpaired.empty()) {
    throw Failure(second.path(), "its gaps differ from those of ", first.path(), " at ",
                  abridged(describe_positions(grid, unpaired)));
  }

  PictureFormat rescaled = second.format();
  rescaled.max_value = first.format().max_value;
  if ((first.orientation() >= 5) != (second.orientation() >= 5)) std::swap(rescaled.width, rescaled.height);
  if (rescaled != first.format()) throw mismatch(describe(first.format()), describe(second.format()));
}

void compare(const CompareOptions& options) {
  if (options.first == "-" && options.second == "-") throw UsageError("only one side can be standard input");
  Side first(options.first, options);
  Side second(options.second, options);
  if (options.frame && !first.is_coded() && !second.is_coded()) throw UsageError("--frame is for .gfc files");
  first.arrange_like(second);
  second.arrange_like(first);
  check_comparable(first, second);

  const int max_value = first.format().max_value;
  if (second.format().max_value != max_value) {
    tell(concat(second.path(), ": scaled to the maximum of ", first.path(), ", ", max_value));
  }
  Comparison comparison = {first.layout().grid, {}};
  Side& leader = second.is_coded() ? second : first;
  Side& follower = second.is_coded() ? first : second;
  // Where the sides differ in how they are displayed, they are compared as they would be.
  const auto level = [](Raster view, const Side& side, const Side& other) {
    if (side.is_premultiplied() && !other.is_premultiplied()) unmultiply(view);
    return side.orientation() == other.orientation() ? std::move(view) : upright(view, side.orientation());
  };
  leader.for_each_view([&](uint32_t position, Raster view) {
    const Raster led = level(std::move(view), leader, follower);
    const Raster followed = level(follower.take(position), follower, leader);
    comparison.views[position] =
        &leader == &first ? measure_difference(led, followed) : measure_difference(followed, led);
  });
  options.json ? print_as_json(comparison) : print_as_text(comparison);
}

}  // namespace

void define_compare(Command& command) {
  CompareOptions& options = command.runs(compare);
  command.add_path("first", "An image, a folder of views or a .gfc file", options.first).required();
  command.add_path("second", "Likewise", options.second).required();
  command.add_flag("--json", "Print JSON", options.json);
  add_grid_options(command, options.grid);
  add_depth_step(command, options.float_step);
  add_frame(command, options.frame);
  add_threads(command, options.threads);
  command.notes = "PSNR is that of BT.709 Y, Cb and Cr weighted 6:1:1, as a mean over the views.";
  command.examples = {"gfc compare photo.png photo.gfc", "gfc compare views decoded --json"};
}

}  // namespace cli
