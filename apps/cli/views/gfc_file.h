#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "base/console.h"
#include "base/input.h"
#include "gfc/gfc.hpp"
#include "image/rows.h"
#include "views/packing.h"
#include "views/view_metadata.h"
#include "views/view_names.h"

namespace cli {

// The part of a file that the user asks for. A frame is a unit of the file: a picture or a light field.
struct Selection {
  std::optional<int> frame;
  std::optional<int> slab;
  std::optional<Place> view;  // Its slab is not used.
};

// A .gfc file, read a frame at a time. Its failures name the file.
class GfcFile {
 public:
  using Receive = std::function<void(uint32_t position, Raster raster)>;
  // The rows last until the call returns.
  using ReceiveRows = std::function<void(uint32_t position, Rows rows)>;

  struct Settings {
    int threads = 0;
    bool salvage = false;  // Pass over what is damaged.
    bool statistics = false;
  };

  GfcFile(std::shared_ptr<Input> input, const Settings& settings);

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
  const ViewMetadata& metadata() const { return metadata_; }
  // How the views came.
  Packing packing() const { return packing_of(decoder_.description().metadata(kPackingTag)); }
  // The stored names if they are safe to create, else the default ones.
  ViewNames view_names(const char* tag = kNamesTag) const;
  gfcpp::ViewCost view_cost(uint32_t position);
  std::vector<uint32_t> super_rays(uint32_t position) { return decoder_.super_rays(position); }
  // The present views that the selection covers; at least one.
  std::vector<uint32_t> select(const Selection& selection) const;
  // Refuses YUV that cannot be turned into RGB.
  void check_colours() const;
  // Views come in any order. `receive` may be empty.
  void decode(const std::vector<uint32_t>& positions, const Receive& receive);
  // Likewise, with no copy of the samples. `receive_depth`, for attached depth, may be empty too.
  void decode_rows(const std::vector<uint32_t>& positions, const ReceiveRows& receive,
                   const ReceiveRows& receive_depth);

 private:
  void rewind();
  bool next_frame();

  std::shared_ptr<Input> input_;
  bool salvage_;
  ProgressLine progress_{"decoding"};
  gfcpp::Decoder decoder_;
  bool ends_well_ = false;
  int frame_ = -1;
  Layout layout_;
  ViewMetadata metadata_;
};

}  // namespace cli
