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
  // Whether a path from the root is that of a view.
  bool uses(const std::string& path) const { return std::ranges::binary_search(used_, path); }
  // The files that are in no frame, from the root.
  const Names& others() const { return others_; }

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
  Names others_;
  Names used_;
  std::vector<Track> tracks_;
  size_t rig_tracks_ = 0;       // The tracks after these hold pictures that are whole frames.
  std::vector<size_t> widths_;  // By track, the fewest characters of a frame's number.
  std::vector<Frame> frames_;
  Rig rig_;
  std::optional<int> decimals_;  // Of the times, if all frames have one.
};

}  // namespace gfcapps::files
