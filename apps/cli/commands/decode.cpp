#include <set>

#include "commands/commands.h"
#include "commands/raw_output.h"
#include "common/failure.h"
#include "options/common.h"

namespace gfcapps::cli {
namespace {

struct DecodeOptions : ReadOptions {
  std::string output;
  std::string depth_output;
  gfc_file_type format = GFC_FILE_AUTO;
  std::optional<gfc_packing> packing;
  bool salvage = false;
  bool raw = false;
};

class Decoding {
 public:
  explicit Decoding(const DecodeOptions& options)
      : options_(options),
        file_(options.input, {.salvage = options.salvage}),
        several_frames_(!options.selection.frame && file_.has_several_frames()),
        views_(exporter_to(options.output)) {
    views_.set(GFC_EXPORTER_TYPE, options.format);
    if (options.depth_output.empty()) return;
    depth_ = exporter_to(options.depth_output);
    depth_->set(GFC_EXPORTER_ATTACHED_DEPTH, 1);
  }

  void run() {
    file_.for_each_frame(options_.selection.frame, [this] { decode_frame(); });
    if (decoded_ == 0) throw Failure(options_.input, "no whole view could be salvaged");
    if (depth_ && !has_depth_)
      throw UsageError(options_.input, " holds no depth beside its colour, so --with-depth has nothing to write");
    if (depth_) depth_->finish();
    views_.finish();
    if (has_depth_ && !depth_) tell(options_.input + " holds depth too; --with-depth writes it");
    if (depth_) depth_->commit();
    views_.commit();
  }

 private:
  bool is_whole() const {
    const Selection& selection = options_.selection;
    return !selection.view && !selection.slab && !selection.frame && !selection.region;
  }

  // The depth of a scene that came whole returns with it.
  void open_depth_in_place() {
    if (depth_ || !is_whole() || options_.output == "-" || files().is_image_name(options_.output) ||
        file_.fact(GFC_FILE_FACT_DEPTH_IN_PLACE) == 0)
      return;
    depth_ = exporter_to(options_.output + '/');
    depth_->set(GFC_EXPORTER_ATTACHED_DEPTH, 1);
    depth_->set(GFC_EXPORTER_DEPTH_IN_PLACE, 1);
  }

  gfcpp::Exporter exporter_to(const std::string& path) const {
    gfcpp::Exporter exporter(files(), path, options_.input);
    const auto packing = options_.selection.view ? GFC_PACKING_VIEWS : options_.packing;
    if (packing) exporter.set(GFC_EXPORTER_PACKING, *packing);
    exporter.set(GFC_EXPORTER_ONE_SLAB, options_.selection.slab.has_value());
    exporter.set(GFC_EXPORTER_SEQUENCE, several_frames_);
    exporter.set(GFC_EXPORTER_STREAM, file_.ends_well() && options_.depth_output.empty());
    exporter.set(GFC_EXPORTER_SIDE_FILES, is_whole());
    if (options_.selection.region) exporter.set_region(*options_.selection.region);
    return exporter;
  }

  void decode_frame() {
    const std::vector<uint32_t> positions = file_.select(options_.selection);
    // Subsampled chroma is interpolated, also from beyond the window.
    file_.set_region(options_.selection.region, yuv_format_of(file_.description()) ? 2 : 0);
    const bool has_depth = file_.description().get(GFC_DEPTH) == GFC_DEPTH_ATTACHED;
    has_depth_ |= has_depth;
    if (has_depth) open_depth_in_place();
    // Some frames of a sequence may lack it.
    const bool writes_depth = depth_ && (has_depth || !several_frames_);
    views_.start_unit(file_.description(), file_.frame(), positions);
    if (writes_depth) {
      depth_->start_unit(file_.description(), file_.frame(), positions);
      if (depth_->collides_with(views_))
        throw UsageError("colour and depth would replace each other in ", options_.output);
    }
    std::set<uint32_t> lost(positions.begin(), positions.end());
    file_.decode(positions, [&](uint32_t position, gfcpp::PushedView view) {
      decoded_ += lost.erase(position);
      views_.push(position, view);
      if (writes_depth) depth_->push(position, view);
    });
    views_.end_unit();
    if (writes_depth) depth_->end_unit();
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
  gfcpp::Exporter views_;
  std::optional<gfcpp::Exporter> depth_;
};

void decode(const DecodeOptions& options) {
  clean_up_on_interrupt();
  files().check_output(options.input, options.output);
  if (!options.depth_output.empty()) files().check_output(options.input, options.depth_output);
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
  command.exclude({"--layout lenslet", "--layout mosaic", "--layout quilt"}, {"--view"},
                  "that layout holds all the views");
  command.add_flag("--salvage", "Write the whole views of a cut or damaged file, and list the others", options.salvage);
  command.add_flag("--raw",
                   "Write the stored samples of all views to one file: planes of 16-bit little-endian numbers, or "
                   "32-bit ones for signed, 32-bit and float samples",
                   options.raw);
  command.exclude({"--raw"}, {"--format", "--layout", "--with-depth", "--salvage"},
                  "raw samples have one form, which holds the depth too");
  add_view_options(command, options.selection);
  add_region(command, options.selection.region);
  add_read_options(command, options);
  command.examples = {
      "gfc decode photo.gfc -o photo.png",
      "gfc decode scene.gfc -o views",
      "gfc decode scene.gfc --region 100,200,64,64 -o patches",
      "gfc decode scene.gfc --view 4,4 --format pnm -o - | pamfile",
  };
}

}  // namespace gfcapps::cli
