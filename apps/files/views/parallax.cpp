#include "views/parallax.h"

#include <list>

namespace gfcapps::files {
namespace {

constexpr double kClearAgreement = 0.3;

// Measures the motion between views, and keeps the last few.
class Views {
 public:
  Views(int count, const ViewAt& view_at) : count_(count), view_at_(view_at) {}

  int count() const { return count_; }

  Motion motion(int from, int to) {
    const Pyramid& first = pyramid(from);
    return first.empty() ? Motion() : Motion(first, pyramid(to));
  }

 private:
  const Pyramid& pyramid(int index) {
    constexpr size_t kKept = 6;
    const auto found = std::ranges::find(recent_, index, &Entry::first);
    if (found == recent_.end()) {
      recent_.emplace_front(index, view_at_(index));
      if (recent_.size() > kKept) recent_.pop_back();
    } else {
      recent_.splice(recent_.begin(), recent_, found);
    }
    return recent_.front().second;
  }

  using Entry = std::pair<int, Pyramid>;
  int count_;
  const ViewAt& view_at_;
  std::list<Entry> recent_;
};

// Lines of one length, looked at near the middle of the grid, where a plenoptic camera's views are best.
class Trial {
 public:
  Trial(Views& views, int length) : views_(views), length_(length), lines_(views.count() / length) {}

  // Whether a step along a line and one to the next line move the scene along different axes.
  std::optional<Arrangement> check_axes(bool may_wind) {
    for (const int line : {(lines_ - 1) / 2, lines_ / 4, 0}) {
      line_start_ = line * length_;
      if (!find_step()) continue;
      if (lines_ == 1) return Arrangement{length_, axis_};
      for (const bool winds : {false, true}) {
        const auto crossing = line + 1 < lines_ && (may_wind || !winds) ? find_crossing(winds, may_wind) : std::nullopt;
        if (!crossing) continue;
        const double agreement = step_.agreement(axis_, *crossing, other_axis(axis_));
        return Arrangement{length_, axis_, winds,
                           (winds && line % 2 == 1 ? -agreement : agreement) < -2 * kClearAgreement};
      }
      if (may_wind) break;
    }
    return std::nullopt;
  }

  // Whether that step goes on for just the length of the line.
  bool check_length() {
    int unclear = 0;
    for (int index = line_start_; index + 1 < line_start_ + length_; ++index) {
      const Motion motion = views_.motion(index, index + 1);
      if (motion.axis() == other_axis(axis_) || step_.agreement(axis_, motion, axis_) < -kClearAgreement) return false;
      // With no second line to confirm it, a single line must be clear throughout.
      if (!goes_on(motion) && ++unclear > (lines_ > 1 ? length_ / 3 : 0)) return false;
    }
    return line_start_ == 0 || !goes_on(views_.motion(line_start_ - 1, line_start_));
  }

 private:
  bool goes_on(const Motion& motion) const {
    return motion.axis() == axis_ && step_.agreement(axis_, motion, axis_) > 0;
  }

  // Views that lie further apart show a small parallax better.
  bool find_step() {
    for (int distance = 1; distance < std::min(length_, 5); distance *= 2) {
      const int from = line_start_ + (length_ - distance) / 2;
      step_ = views_.motion(from, from + distance);
      if (const auto axis = step_.axis()) {
        axis_ = *axis;
        return true;
      }
    }
    return false;
  }

  // The middle of a line cannot tell whether the lines wind, so then both sides of it must agree.
  std::optional<Motion> find_crossing(bool winds, bool may_wind) {
    std::optional<Motion> crossing;
    for (const int place :
         may_wind ? std::vector{length_ / 4, length_ - 1 - length_ / 4} : std::vector{(length_ - 1) / 2}) {
      crossing = views_.motion(line_start_ + place, line_start_ + length_ + (winds ? length_ - 1 - place : place));
      if (crossing->axis() != other_axis(axis_)) return std::nullopt;
    }
    return crossing;
  }

  Views& views_;
  int length_;
  int lines_;
  int line_start_ = 0;
  Motion step_;
  Axis axis_ = Axis::kAcross;
};

}  // namespace

std::optional<Arrangement> check_arrangement(int count, int line_length, bool may_wind, const ViewAt& view_at) {
  Views views(count, view_at);
  if (line_length > 1) return Trial(views, line_length).check_axes(may_wind);
  // Lines of one view each are one line along the other axis.
  const std::optional<Arrangement> line = Trial(views, count).check_axes(false);
  return line ? std::optional(Arrangement{1, other_axis(line->line_axis)}) : std::nullopt;
}

std::optional<Arrangement> find_arrangement(int count, const ViewAt& view_at) {
  Views views(count, view_at);
  for (int length = 2; length <= count; ++length) {
    if (count % length != 0) continue;
    Trial trial(views, length);
    if (const auto found = trial.check_axes(true); found && trial.check_length()) return found;
  }
  return std::nullopt;
}

}  // namespace gfcapps::files
