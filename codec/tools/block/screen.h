// The screen tools, for text and diagrams: a block may be a copy of an earlier place in its part, or a ramp.
#pragma once

#include <optional>
#include <span>

#include "entropy/bins.h"
#include "tools/block/block.h"

namespace gfc {

// The last values that were used, the newest first, and none twice.
template <class T>
class RecentList {
 public:
  void note(const T& value) {
    const auto place = std::ranges::find(values(), value) - values().begin();
    size_ = std::min(std::max(size_, static_cast<int>(place) + 1), kRecentValues);
    const auto end = values_.begin() + std::min<ptrdiff_t>(place + 1, size_);
    std::rotate(values_.begin(), end - 1, end);
    values_[0] = value;
  }

  std::span<const T> values() const { return std::span(values_).first(size_); }

 private:
  std::array<T, kRecentValues> values_{};
  int size_ = 0;
};

// What the marks of one part of one plane have been. The first index is Mark::is_ramp().
struct RecentMarks {
  void note(const Mark& mark);

  RecentList<Pair> pairs[2];
  RecentList<int> halves[2][2];
};

// Whether all that lies at this offset from the block is in the part, and comes before the block.
bool can_copy(const Part& part, const Rect& rect, Pair offset);

// The marks around a block, and the pairs that it can name by an index.
class MarkContext {
 public:
  MarkContext(const Part& part, const Site& site);

  struct List {
    std::span<const Pair> pairs() const { return std::span(items).first(size); }

    std::array<Pair, 7 + kRecentValues> items;
    int size = 0;
    int near = 0;  // How many of them come from the marks around.
  };
  // Makes the list on first use.
  const List& list(ScreenTool tool);

  int hint() const { return static_cast<int>(around_[0].tool); }
  int left() const { return static_cast<int>(around_[1].tool); }
  int above() const { return static_cast<int>(around_[2].tool); }

 private:
  const Part& part_;
  Rect rect_;
  std::array<Mark, 7> around_;
  List list_;
  ScreenTool listed_ = ScreenTool::kNone;
};

template <class Coder, class T>
std::optional<T> code_listed(Coder& coder, std::span<const T> list, const T& value, Weight& is_listed,
                             Weight (&index_weights)[12]) {
  const auto size = static_cast<int>(list.size());
  const int index = Coder::kReads ? 0 : static_cast<int>(std::ranges::find(list, value) - list.begin());
  if (size == 0 || !coder.bin(index < size, is_listed)) return std::nullopt;
  return list[code_number(coder, "mark_index", index, size - 1, index_weights)];
}

template <class Coder>
Pair code_pair(Coder& coder, const Part& part, const MarkContext::List& list, const Mark& mark) {
  Model& m = part.model;
  const int ramp = mark.is_ramp() ? 1 : 0;
  const int near = std::min(list.near, 3);
  if (const auto pair =
          code_listed(coder, list.pairs(), mark.pair, m.pair_listed[ramp][near], m.pair_index[ramp][near]))
    return *pair;
  Pair pair{};
  for (int i = 0; i < 2; ++i) {
    const std::optional<int> half = code_listed(coder, part.recent->halves[ramp][i].values(), int{mark.pair[i]},
                                                m.half_listed[ramp][i], m.half_index[ramp][i]);
    const int limit = mark.is_ramp() ? kSampleLimit / kRampUnit : kScreenPartSuperblocks * kSuperblock - 1;
    pair[i] =
        static_cast<int16_t>(half ? *half : code_signed(coder, "mark_half", mark.pair[i], limit, m.half_size[ramp][i]));
  }
  return pair;
}

template <class Coder>
Mark code_mark(Coder& coder, const Part& part, const Site& site, MarkContext& context, const Mark& mark) {
  Model& m = part.model;
  const int chroma = part.plane.is_chroma();
  const auto tool = static_cast<ScreenTool>(code_unary(static_cast<int>(mark.tool), 2, [&](bool more, int i) {
    return coder.bin(more, m.mark_size[i][chroma][site.area_class()],
                     m.mark_neighbours[i][chroma][context.left()][context.above()],
                     m.mark_hint[i][chroma][context.hint()]);
  }));
  if (tool == ScreenTool::kNone) return {};
  const Pair pair = code_pair(coder, part, context.list(tool), {tool, mark.pair});
  if (Coder::kReads && tool == ScreenTool::kCopy && !can_copy(part, site.rect, pair))
    throw Error(GFC_ERROR_DAMAGED, "a copy's source must come before it in its part");
  return {tool, pair};
}

// To the blocks around it and to its own levels, a copy is an inter block, and a ramp has the DC mode.
inline Predictor predictor_of(const Mark& mark) {
  return {.mode = mark.is_ramp() ? kModeDc : kModeInter, .mark = mark};
}

}  // namespace gfc
