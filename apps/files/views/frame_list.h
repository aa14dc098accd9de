// The frames of a sequence, found among the files of folders. It holds their names and nothing else of them.
#pragma once

#include "views/folder.h"
#include "views/listing.h"
#include "views/rig.h"
#include "views/tracks.h"

namespace gfcapps::files {

class FrameList {
 public:
  struct Settings {
    GridHints hints;
    bool wants_depth = false;  // Where the files hold both colour and depth.
    uint32_t rate_numerator = 0;
    uint32_t rate_denominator = 1;
  };

  FrameList(Context& context, const Names& inputs, const Settings& settings);

  // Puts each frame at the index of the one in `leading` that it belongs to. The others are left out.
  void follow(const FrameList& leading);

  size_t size() const { return frames_.size(); }
  bool has(size_t index) const { return index < size() && !frames_[index].shots.empty(); }
  ViewFiles files_of(size_t index) const;
  const GridHints& settled() const { return rig_.settled; }
  const std::filesystem::path& root() const { return root_; }
  // Whether, beside the frames, there is a sequence that its names and format show to be depth.
  bool holds_depth() const { return holds_depth_; }
  Inventory inventory() const;

 private:
  struct Frame {
    Moment moment;
    std::string number;                                // Without zeros in front.
    std::vector<std::pair<uint32_t, uint32_t>> shots;  // Each is a track, and an index in it.
  };

  void choose_tracks(std::vector<Track> found);
  void gather_frames();
  void place_tracks();
  std::vector<Moment> moments() const;
  std::optional<FrameTime> time_of(size_t index) const;

  Context& context_;
  Settings settings_;
  std::filesystem::path root_;
  Names paths_;  // Of all files.
  bool holds_depth_ = false;
  std::vector<Track> tracks_;
  size_t rig_tracks_ = 0;       // The tracks after these hold pictures that are whole frames.
  std::vector<size_t> widths_;  // By track, the fewest characters of a frame's number.
  std::vector<Frame> frames_;
  Rig rig_;
  std::optional<int> decimals_;  // Of the times, if all frames have one.
};

}  // namespace gfcapps::files
