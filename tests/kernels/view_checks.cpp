#include "check.h"
#include "tools/views/kernels.h"

namespace gfc::checks {
namespace {

constexpr int kLargestSum = kSampleLimit << views::kOverlapBits;

views::LabelTable any_table(Trial& t) {
  views::LabelTable table;
  for (int label = 0; label < views::LabelTable::kLabels; ++label) table.set(label, t.value(-32767, 32767));
  return table;
}

const int16_t* any_labels(Trial& t) { return t.area<int16_t>(0, views::LabelTable::kLabels - 1).data; }

void check_any_warp(Kernel<decltype(views::Kernels::warp)> kernel, Trial& t) {
  const auto phase = [&] { return t.any(0, 3) == 0 ? 0 : t.any(1, 31); };
  kernel(t.samples(), phase(), phase(), t.output(), Size{t.length(4, kSuperblock), t.length(4, kSuperblock)});
}

GFC_CHECK(views::Kernels, warp) { check_any_warp(kernel, t); }

GFC_CHECK(views::Kernels, warp_short) { check_any_warp(kernel, t); }

GFC_CHECK(views::Kernels, add_windowed) {
  kernel(t.samples(), t.area<int32_t>(0, 8).data, t.area<int32_t>(0, 8).data,
         t.output<int32_t>(-kLargestSum, kLargestSum), t.size(8, 1));
}

GFC_CHECK(views::Kernels, round_windowed) {
  kernel(t.area<int32_t>(-kLargestSum, kLargestSum), t.output(), t.size(2, 1));
}

GFC_CHECK(views::Kernels, add_taps) {
  std::vector<views::LabelledTap> taps(t.length(1, 9));
  for (views::LabelledTap& tap : taps) tap = {t.any(-1, 1), t.any(-1, 1), any_table(t)};
  kernel(t.samples(), taps, any_labels(t), t.output(INT16_MIN, INT16_MAX), t.size(2, 1));
}

GFC_CHECK(views::Kernels, finish_taps) {
  kernel(any_table(t), any_labels(t), t.output(INT16_MIN, INT16_MAX), t.size(2, 1));
}

}  // namespace
}  // namespace gfc::checks
