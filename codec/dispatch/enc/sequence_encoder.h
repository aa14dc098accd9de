// Gathers frames into units, and units into groups.
#pragma once

#include <deque>

#include "dispatch/enc/clip_rate.h"
#include "dispatch/enc/scene_cut.h"

namespace gfc {

// The bytes that a frame needs, beyond those of the frames before it.
struct Packet {
  Bytes data;
  bool starts_group;
};

// Of all frames that have been coded.
struct SequenceTotals {
  double frames = 0;
  double bytes = 0;
  double psnr_sum = 0;
  double qp_sum = 0;
  double frames_with_qp = 0;
  double max_error = 0;  // NaN if some unit keeps no bound.
};

// A call that fails does not take its frame. Earlier ones stay, and the next call tries them again.
// Those that wait to be coded, and those that the last unit keeps. 0 if each frame is coded alone.
int most_held_frames(const Description& description, const EncoderSettings& settings);

class SequenceEncoder {
 public:
  // The job is that of the one frame.
  void push(const EncodeJob& job);
  // Ends the group.
  void flush(const std::function<void(double)>& progress, ThreadPool& pool);
  void reset() noexcept;

  std::deque<Packet> packets;
  SequenceTotals totals;

 private:
  struct Frame {
    Description description;
    std::vector<Image> views;  // By position.
    bool is_cut;
  };

  // Returns false if it must see more frames first.
  bool encode_next(bool is_ending, const std::function<void(double)>& progress, ThreadPool& pool);
  FrameRun plan_run(int frames, int frames_left) const;
  void encode(EncodeJob job, FrameRun run, int frames_in_sight);

  EncoderSettings settings_;  // For the frames that are held.
  std::deque<Frame> frames_;
  CutDetector cuts_;
  ClipRate rate_;
  std::optional<EncodedUnit> last_;  // While the group goes on.
  int group_frames_ = 0;             // So far.
  std::optional<double> last_qp_;
};

}  // namespace gfc
