#include "check.h"
#include "tools/exact/kernels.h"

namespace gfc::checks {
namespace {

constexpr int kLargestInput = (1 << 20) - 1;
// Moments settle below this, and a blend of them below four times as much.
constexpr int kLargestMoment = 1 << 28;
constexpr int kMostPairs = 16;

int vector_size(Trial& t) { return t.length(exact::kVectorMultiple, 48); }
const int32_t* moments(Trial& t) { return t.area<int32_t>(-kLargestMoment, kLargestMoment).data; }

GFC_CHECK(exact::Kernels, dot) {
  const int64_t sum = kernel(t.area<int32_t>(-kLargestInput, kLargestInput).data,
                             t.area<int32_t>(-exact::kMaxTapWeight, exact::kMaxTapWeight).data, vector_size(t));
  t.record(static_cast<double>(sum));
}

GFC_CHECK(exact::Kernels, pack) {
  const int largest = kLargestInput >> t.value(0, 20);
  kernel(t.area<int32_t>(-largest, largest).data, vector_size(t), t.value(1, 1024), t.any(0, 1) == 1,
         t.output<int32_t>(0, UINT16_MAX).data);
}

GFC_CHECK(exact::Kernels, accumulate) {
  const int size = vector_size(t);
  const auto half = [&] { return t.value(-exact::kMaxTrainingValue, exact::kMaxTrainingValue); };
  std::vector<int32_t> pairs(kMostPairs * size);
  for (int32_t& pair : pairs) pair = half() << 16 | (half() & 0xffff);
  kernel(pairs.data(), t.length(1, kMostPairs), size, t.any(1, 5),
         t.output<int32_t>(-kLargestMoment, kLargestMoment).data);
}

GFC_CHECK(exact::Kernels, blend) {
  kernel(moments(t), moments(t), moments(t), vector_size(t), t.output<int32_t>().data);
}

GFC_CHECK(exact::Kernels, sweep) {
  const int size = vector_size(t);
  // Where the diagonal does not stand out, the weights run into their limit.
  const int largest = 4 * kLargestMoment >> t.any(0, 12);
  int32_t* matrix = t.area<int32_t>(-largest, largest).data;
  for (int i = 0; i < size; ++i) matrix[i * size + i] = t.value(0, 4 * kLargestMoment);
  kernel(matrix, size, t.value(1, 1000), t.output<int32_t>(-exact::kMaxTapWeight, exact::kMaxTapWeight).data);
}

}  // namespace
}  // namespace gfc::checks
