#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "base/console.h"
#include "base/files.h"

namespace gfcapps::cli {

// The part of a file that the user asks for. A frame is a picture or a light field.
struct Selection {
  std::optional<int> frame;
  std::optional<int> slab;
  std::optional<Place> view;  // Its slab is not used.
  std::optional<gfcpp::Region> region;
};

// Whether it starts as a .gfc file does.
bool is_gfc_file(gfcpp::Input& input);

// A .gfc file, read a frame at a time. Its failures name the file.
class GfcFile {
 public:
  using Receive = std::function<void(uint32_t position, gfcpp::Image image)>;

  struct Settings {
    bool salvage = false;  // Pass over what is damaged.
    bool statistics = false;
  };

  GfcFile(const std::string& path, const Settings& settings) : GfcFile(path, {files(), path}, settings) {}
  GfcFile(std::string path, gfcpp::Input input, const Settings& settings);

  // For messages: the file, and the frame if it is not the first.
  std::string name() const;

  // Starts the file anew.
  bool has_several_frames();
  // Whether has_several_frames came to the end of the file without a fault.
  bool ends_well() const { return ends_well_; }
  // Calls `visit` at each frame, or only at the one given. Starts the file anew.
  void for_each_frame(std::optional<int> only, const std::function<void()>& visit);

  // The rest is about the current frame.
  int frame() const { return frame_; }
  const gfcpp::Decoder& decoder() const { return decoder_; }
  gfcpp::Decoder& decoder() { return decoder_; }
  const Layout& layout() const { return layout_; }
  gfcpp::DescriptionRef description() const { return decoder_.description(); }
  int fact(gfc_file_fact wanted) const { return files().fact(description(), wanted); }
  // How the views came.
  gfc_packing packing() const { return static_cast<gfc_packing>(fact(GFC_FILE_FACT_PACKING)); }
  gfcpp::ViewCost view_cost(uint32_t position);
  std::vector<uint32_t> super_rays(uint32_t position) { return decoder_.super_rays(position); }
  // The present views that the selection covers; at least one.
  std::vector<uint32_t> select(const Selection& selection) const;
  // Has only this window of each view decoded, and up to `margin` pixels around it.
  void set_region(const std::optional<gfcpp::Region>& region, uint32_t margin = 0);
  // Views come in any order, and others may come beside them. `push` may be empty.
  void decode(const std::vector<uint32_t>& positions, const gfcpp::PushView& push);
  // Just these views, as grey or RGB.
  void decode_images(const std::vector<uint32_t>& positions, const Receive& receive);

 private:
  void rewind();
  bool next_frame();

  std::string path_;
  gfcpp::Input input_;
  bool salvage_;
  ProgressLine progress_{"decoding"};
  gfcpp::Decoder decoder_;
  bool ends_well_ = false;
  int frame_ = -1;
  int64_t number_ = -1;  // The encoder's, of the last frame that had one.
  Layout layout_;
};

}  // namespace gfcapps::cli
