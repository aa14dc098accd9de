#include "tools/views/inheritance.h"

#include "tools/views/motion.h"

namespace gfc {
namespace {

// Of a displacement, in cells.
int cells_in(int displacement) { return round_shift(displacement, 7); }

// Each cell takes the label of the cell in which another view sees it.
Labels gathered(const Labels& labels, const Flow& flow) {
  Labels result = Labels::unset(labels.width(), labels.height());
  for (int y = 0; y < result.height(); ++y) {
    for (int x = 0; x < result.width(); ++x) {
      const auto [dx, dy] = flow[y][x];
      result[y][x] = labels[std::clamp(y + cells_in(dy), 0, result.height() - 1)]
                           [std::clamp(x + cells_in(dx), 0, result.width() - 1)];
    }
  }
  return result;
}

// Carries a reference's vectors along themselves to this view's time, and scales them to `elapsed`.
Labels projected(const Motion& motion, int reference_elapsed, int elapsed) {
  const Labels& from = motion.vectors;
  const Labels steps = scaled_vectors(from, motion.elapsed, -reference_elapsed);
  const Labels scaled = scaled_vectors(from, motion.elapsed, elapsed);
  Labels result = scaled.clone();
  for (int y = 0; y < from.height(); ++y) {
    for (int x = 0; x < from.width(); ++x) {
      const auto [dx, dy] = vector_of(steps[y][x]);
      if (result.bounds().contains(x + cells_in(dx), y + cells_in(dy)))
        result[y + cells_in(dy)][x + cells_in(dx)] = scaled[y][x];
    }
  }
  return result;
}

// The best motion to project is a short one that leads from a reference towards this view.
Labels from_other_frames(std::span<const Reference> references, const Rect& cells) {
  const Reference* owner = nullptr;
  const Motion* best = nullptr;
  const auto rank = [](const Reference& reference, const Motion& motion) {
    return std::pair((motion.elapsed < 0) == (reference.elapsed < 0), std::abs(motion.elapsed));
  };
  for (const Reference& reference : references.first(std::min<size_t>(references.size(), 2))) {
    for (const Motion& motion : reference.view->motions) {
      if (best != nullptr && rank(reference, motion) >= rank(*owner, *best)) continue;
      owner = &reference;
      best = &motion;
    }
  }
  return best != nullptr ? projected(*best, owner->elapsed, references[0].elapsed) : Labels(cells.width, cells.height);
}

}  // namespace

Inheritance::Inheritance(std::span<const Reference> references, const Pose& pose, const Rect& cells)
    : in_time_(in_time(references)), cells_(cells) {
  const std::span<const Reference> across = in_frame(references);
  if (across.empty()) return;
  disparities_ = inherit_disparities(across, pose);
  for (int r = 0; r < std::ssize(in_time_) && disparities_.empty(); ++r) {
    if (in_time_[r].view->disparities.empty()) continue;
    disparities_ = in_time_[r].view->disparities.clone();
    disparities_in_time_ = r;
  }
  if (in_time_.empty()) return;
  const Flow flow =
      disparities_.empty() ? Flow(cells.width, cells.height) : flow_of(across[0].parallax_from(pose), disparities_);
  for (const Motion& motion : across[0].view->motions) beside_.push_back(gathered(motion.vectors, flow));
}

Labels Inheritance::vectors(std::span<const Labels> earlier) const {
  if (earlier.empty()) return beside_.empty() ? from_other_frames(in_time_, cells_) : beside_[0].clone();
  Labels result = inherit_vectors(in_time_, earlier, cells_);
  for (int y = 0; y < result.height() && earlier.size() < beside_.size(); ++y) {
    for (int x = 0; x < result.width(); ++x) {
      if (earlier[0][y][x] == beside_[0][y][x]) result[y][x] = beside_[1][y][x];
    }
  }
  return result;
}

Labels Inheritance::take_disparities(std::span<const Labels> vectors) {
  if (disparities_in_time_ < 0) return std::move(disparities_);
  return gathered(disparities_, flow_of(vectors[disparities_in_time_]));
}

}  // namespace gfc
