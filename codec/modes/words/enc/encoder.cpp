#include <map>

#include "modes/words/mode.h"
#include "modes/words/part_coder.h"
#include "unit/enc/hierarchy.h"
#include "unit/enc/mode_encoder.h"
#include "unit/view_loop.h"

namespace gfc::words {
namespace {

// How many samples have their lowest and their highest bit at these powers of two. A run counts once, since it is
// cheap in any case.
using BitCounts = std::map<std::pair<int, int>, int64_t>;

BitCounts count_bits(const Image& image, gfc_sample_type type, const SpecialValues& specials) {
  BitCounts counts;
  for (const Plane<uint32_t>& plane : image.words) {
    for (int y = 0; y < plane.height(); ++y) {
      for (int x = 0; x < plane.width(); ++x) {
        const double value = value_of(type, plane[y][x]);
        if (specials.has(value) || value == 0 || (x > 0 && plane[y][x] == plane[y][x - 1])) continue;
        const int highest = std::ilogb(value);
        const auto bits = static_cast<uint32_t>(std::ldexp(std::abs(value), 31 - highest));
        ++counts[{highest - 31 + std::countr_zero(bits), highest}];
      }
    }
  }
  return counts;
}

// A coarser grain saves a bit on each sample that it limits, and makes strays of some.
Lattice choose_lattice(const BitCounts& counts) {
  constexpr int kStrayCost = 16;
  Lattice best = {0, 1};
  for (const auto& entry : counts)
    best.precision = std::max(best.precision, entry.first.second - entry.first.first + 1);
  int64_t least = INT64_MAX;
  for (int grain = kMinGrain; grain <= kMaxGrain && !counts.empty(); ++grain) {
    int64_t cost = 0;
    for (const auto& [bits, count] : counts) {
      const int own = bits.second + 1 - best.precision;
      const bool is_stray = bits.first < grain || bits.second >= grain + kGrainBits;
      cost += count * (is_stray ? kStrayCost + 32 - best.precision : own - std::max(grain, own));
    }
    if (cost <= least) best.grain = grain;
    least = std::min(least, cost);
  }
  return best;
}

bool has_strays(const Image& image, const Lattice& lattice, gfc_sample_type type, const SpecialValues& specials) {
  for (const Plane<uint32_t>& plane : image.words) {
    for (int y = 0; y < plane.height(); ++y) {
      const auto is_stray = [&](uint32_t word) { return !rank_of_word(lattice, type, specials, word); };
      if (std::any_of(plane[y], plane[y] + plane.width(), is_stray)) return true;
    }
  }
  return false;
}

class Encoder : public ModeEncoder {
 public:
  explicit Encoder(const EncodeJob& job)
      : job_(job),
        type_(job.description.sample_type),
        specials_(type_, no_reading_of(job.description).value_or(std::vector<double>())) {}

  EncodedUnit encode(const Pass& /*pass*/) override {
    EncodedUnit unit;
    UnitHeader& header = unit.header = job_.header_for(kMode);
    header.set_plan(plan_hierarchy(header.description.grid, 1, kMaxReferences));
    unit.mode_bytes = coded_plan(header);
    unit.segments.resize(header.plan.size());
    std::vector<Image> images(header.plan.size());
    ViewSteps steps;
    steps.prepare = [&](int index) { images[index] = job_.request.pull(header.place_of(index)); };
    steps.work = [&](int index) { unit.segments[index] = encode_view(std::move(images[index])); };
    steps.deliver = [&](int index, const std::exception_ptr& error) {
      if (error) std::rethrow_exception(error);
      job_.request.progress((index + 1.0) / static_cast<double>(images.size()));
    };
    ReferenceStore store(images.size());
    run_views(header.plan, header.own_views(), steps, store, job_.pool);
    return unit;
  }

 private:
  Bytes encode_view(Image image) const {
    ViewHeader header = {choose_lattice(count_bits(image, type_, specials_))};
    header.has_strays = has_strays(image, header.lattice, type_, specials_);
    const std::vector<Rect> parts = parts_of(image.format);
    std::vector<Bytes> data(parts.size());
    job_.pool.parallel_for(static_cast<int>(parts.size()), [&](int i) {
      exact::BitCoder coder;
      code_part(coder, header, type_, &specials_, parts[i], image);
      data[i] = coder.finish();
    });
    FieldWriter fields;
    view_fields(fields, header);
    for (size_t i = 0; i + 1 < data.size(); ++i) fields.sized(data[i]);
    fields.raw(data.back());
    return fields.finish();
  }

  EncodeJob job_;
  gfc_sample_type type_;
  SpecialValues specials_;
};

}  // namespace

std::unique_ptr<ModeEncoder> make_encoder(const EncodeJob& job) { return std::make_unique<Encoder>(job); }

}  // namespace gfc::words
