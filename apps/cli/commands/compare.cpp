#include <algorithm>
#include <utility>

#include "commands/commands.h"
#include "commands/compare_report.h"
#include "common/failure.h"
#include "common/paths.h"
#include "options/common.h"

namespace gfcapps::cli {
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
    gfcpp::Input input(files(), path_);
    if (!is_gfc_file(input)) {
      images_ = options.grid.importer(options.float_step);
      images_->open_input(input);
      look_at(images_->describe(GFC_DETAIL_DISPLAY));
      return;
    }
    coded_.emplace(path_, std::move(input), GfcFile::Settings{});
    if (!options.frame && coded_->has_several_frames()) {
      throw UsageError(path_, " has several frames; choose one with --frame");
    }
    // The file then stays at that frame.
    at_frame([&] { look_at(coded_->description()); });
  }

  // Images are taken as the other side's views lie, where their names or the other side's layout allow it.
  void arrange_like(const Side& other) {
    if (coded_) return;
    if (images_) {
      if (!other.coded_ || other.coded_->packing() == GFC_PACKING_VIEWS) return;
      const int rows = other.coded_->fact(GFC_FILE_FACT_TILE_ROWS);
      const int columns = other.layout_.grid.rows * other.layout_.grid.columns / rows;
      if (format_.width / columns != other.format_.width || format_.height / rows != other.format_.height) return;
      images_->unpack(other.coded_->packing(), rows, columns);
    } else {
      images_ = options_.grid.importer(options_.float_step);
      if (other.coded_) {
        images_->open_like(path_, other.coded_->name(), other.coded_->description());
      } else {
        other.images_ ? images_->open_like(path_, *other.images_) : images_->open({path_});
      }
    }
    look_at(images_->describe(GFC_DETAIL_DISPLAY));
  }

  const std::string& path() const { return path_; }
  bool is_coded() const { return coded_.has_value(); }
  const Layout& layout() const { return layout_; }
  const PictureFormat& format() const { return format_; }
  int orientation() const { return orientation_; }
  bool is_premultiplied() const { return is_premultiplied_; }

  // The cheap way to get every view.
  void for_each_view(const GfcFile::Receive& receive) {
    if (coded_) {
      at_frame([&] { coded_->decode_images(layout_.present, receive); });
      return;
    }
    ProgressLine progress("comparing");
    const std::vector<uint32_t>& present = layout().present;
    for (size_t i = 0; i < present.size(); ++i) {
      receive(present[i], images_->read(present[i]));
      progress.show(static_cast<double>(i) / static_cast<double>(present.size()));
    }
  }

  // Gives each view once, in any order. A coded side decodes all at the first call, not the references again and again.
  gfcpp::Image take(uint32_t position) {
    if (images_) return images_->read(position);
    if (decoded_.empty()) for_each_view([&](uint32_t at, gfcpp::Image view) { decoded_.emplace(at, std::move(view)); });
    return std::move(decoded_.extract(position).mapped());
  }

 private:
  void look_at(const gfcpp::DescriptionRef& description) {
    layout_ = layout_of(description);
    format_ = format_of(description);
    orientation_ = files().fact(description, GFC_FILE_FACT_ORIENTATION);
    is_premultiplied_ = format_.has_alpha && files().fact(description, GFC_FILE_FACT_PREMULTIPLIED) != 0;
  }

  void at_frame(const std::function<void()>& visit) { coded_->for_each_frame(options_.frame.value_or(0), visit); }

  std::string path_;
  const CompareOptions& options_;
  std::optional<gfcpp::Importer> images_;
  std::optional<GfcFile> coded_;
  Layout layout_;
  PictureFormat format_;
  int orientation_ = 1;
  bool is_premultiplied_ = false;
  std::map<uint32_t, gfcpp::Image> decoded_;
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
  if (rescaled.is_typed() || first.format().is_typed()) {
    rescaled.type = first.format().type;
    rescaled.float_step = first.format().float_step;
  }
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
  if (second.format().max_value != max_value && !first.format().is_typed() && !second.format().is_typed()) {
    tell(concat(second.path(), ": scaled to the maximum of ", first.path(), ", ", max_value));
  }
  Comparison comparison = {first.layout().grid, {}};
  Side& leader = second.is_coded() ? second : first;
  Side& follower = second.is_coded() ? first : second;
  // Where the sides differ in how they are displayed, they are compared as they would be.
  const auto level = [](gfcpp::Image view, const Side& side, const Side& other) {
    if (side.is_premultiplied() && !other.is_premultiplied()) view.unmultiply();
    if (side.orientation() != other.orientation()) view.turn_upright(side.orientation());
    return view;
  };
  leader.for_each_view([&](uint32_t position, gfcpp::Image view) {
    gfcpp::Image led = level(std::move(view), leader, follower);
    gfcpp::Image followed = level(follower.take(position), follower, leader);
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

}  // namespace gfcapps::cli
