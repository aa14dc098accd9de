#include "dispatch/enc/typed_samples.h"

#include <unordered_map>

#include "base/quality.h"
#include "dispatch/enc/map_choice.h"
#include "dispatch/modes.h"
#include "tools/exact/enc/exact_encoder.h"

namespace gfc {
namespace {

double float_step_of(const Description& description) {
  return description.depth.kind == GFC_DEPTH_ONLY && is_float(description.sample_type) ? description.depth.float_step
                                                                                       : 0;
}

bool has_exact_map(const EncodeJob& job) {
  return asked_bound(job) == 0 && bits_of(job.description.sample_type) <= 16 && float_step_of(job.description) == 0;
}

// Turns images into codes and marks.
class Mapper {
 public:
  Mapper(const Description& description, const SampleMap& map) : description_(description), map_(map) {
    for (size_t i = 0; i < map.specials.size(); ++i) marks_[map.specials[i]] = static_cast<int>(i) + 1;
    for (size_t group = 0; group < map.scales.size(); ++group) {
      const std::vector<uint32_t>& table = map.scales[group].table;
      for (size_t code = 0; code < table.size(); ++code) codes_[group][table[code]] = static_cast<int>(code);
    }
  }

  // A special value is a hole in depth. Elsewhere it takes the code before it, which costs least.
  Image codes_of(const Image& image) const {
    const ImageFormat& format = image.format;
    const bool is_depth = description_.depth.kind == GFC_DEPTH_ONLY;
    Image codes(format);
    for_each_word(image, [&](int c, int x, int y, uint32_t word) {
      Plane<uint16_t>& plane = codes.channels[c];
      const CodeScale& scale = map_.scale_of(format, c);
      if (scale.kind == CodeScale::kTable) {
        const auto& table = codes_[c < format.colour_channels() ? 0 : 1];
        const auto found = table.find(word);
        require(found != table.end(), "a view changed between two pulls");
        plane[y][x] = found->second;
      } else if (scale.kind == CodeScale::kHalves) {
        plane[y][x] = half_in_order(word);
      } else if (mark_of(word) == 0) {
        const double code = code_of(scale, value_of(description_.sample_type, word));
        plane[y][x] = static_cast<uint16_t>(
            std::clamp<double>(code, map_.has_holes || (is_depth && map_.bound != 0) ? 1 : 0, format.max_value));
      } else if (!is_depth) {
        plane[y][x] = x > 0 ? plane[y][x - 1] : y > 0 ? plane[y - 1][x] : 0;
      }
    });
    return codes;
  }

  // Empty if the codes say it all.
  Bytes coded_marks(const Image& image, ThreadPool& pool) const {
    Image marks(map_.marks_format(image.format));
    bool is_needed = false;
    for_each_word(image, [&](int c, int x, int y, uint32_t word) {
      const int mark = mark_of(word);
      if (mark <= (map_.has_holes ? 1 : 0)) return;
      marks.channels[c][y][x] = mark;
      is_needed = true;
    });
    Image decoded;
    return is_needed ? encode_exact_view(marks, {}, {0, false, 1}, pool, decoded) : Bytes();
  }

 private:
  // Of more kinds of NaN than a map holds, lossy coding returns the rest as one of those.
  int mark_of(uint32_t word) const {
    if (const auto found = marks_.find(word); found != marks_.end()) return found->second;
    if (marks_.empty() || std::isfinite(value_of(description_.sample_type, word))) return 0;
    const auto is_nan = [&](uint32_t other) { return std::isnan(value_of(description_.sample_type, other)); };
    return static_cast<int>(std::ranges::find_if(map_.specials, is_nan) - map_.specials.begin()) %
               std::ssize(map_.specials) +
           1;
  }

  const Description& description_;
  const SampleMap& map_;
  std::unordered_map<uint32_t, int> marks_;
  std::array<std::unordered_map<uint32_t, int>, 2> codes_;
};

EncodedUnit encode_as_codes(const EncodeJob& job, const MapChoice& choice,
                            const std::function<EncodedUnit(const EncodeJob&)>& encode_codes) {
  const Description& description = job.description;
  const Mapper mapper(description, choice.map);
  constexpr size_t kChunkFraming = 12;
  size_t extra = kChunkFraming + sample_map_payload(choice.map, true, description).size();
  std::map<int, Bytes> marks;
  for (const int place : choice.map.has_marks ? job.places() : std::vector<int>()) {
    FieldWriter fields;
    fields.sized(mapper.coded_marks(job.request.pull(place), job.pool));
    extra += (marks[place] = fields.finish()).size() + 1;
  }

  EncoderSettings settings = job.settings;
  double& target = settings.target_value;
  const double pixels =
      1.0 * description.format.width * description.format.height * static_cast<double>(job.places().size());
  if (choice.map.bound) {
    target = choice.max_error;
  } else if (settings.target == GFC_ENCODER_QP) {
    target = std::max(target + choice.qp_change, 0.0);
  } else if (settings.target == GFC_ENCODER_BPP) {
    target = std::max(target - 8 * static_cast<double>(extra) / pixels, 1 / pixels);
  }
  EncodeRequest request = job.request;
  request.pull = [&](int place) { return mapper.codes_of(job.request.pull(place)); };
  EncodedUnit unit = encode_codes({description, settings, request, job.pool, job.run});
  unit.qp -= choice.qp_change;
  unit.header.map = choice.map;
  if (choice.map.has_marks) unit.prepend([&](int place) { return marks[place]; });
  unit.write_head();
  return unit;
}

// Of an error that is spread evenly up to the bound, against the range of the readings.
double psnr_within(double bound, const SampleSurvey& survey) {
  const double range = survey.readings[0].highest - survey.readings[0].lowest;
  return range > 0 ? psnr_of(bound * bound / 3, range * range) : psnr_of(0, 1);
}

// Rounds to the coarsest power of two that keeps the bound, which the mode then finds as its grain.
void coarsen(Image& image, gfc_sample_type type, const SpecialValues& specials, double bound) {
  const int grain = std::ilogb(bound) + 1;
  for_each_word(image, [&](int c, int x, int y, uint32_t word) {
    const double value = value_of(type, word);
    if (specials.has(value)) return;
    const uint32_t rounded = word_of(type, std::ldexp(std::round(std::ldexp(value, -grain)), grain));
    const double result = value_of(type, rounded);
    if (std::abs(result - value) <= bound && !specials.has(result)) image.words[c][y][x] = rounded;
  });
}

EncodedUnit encode_as_words(const EncodeJob& job, const SampleSurvey& survey, double bound) {
  Description description = job.description;
  set_no_reading(description, survey.no_reading);
  const SpecialValues specials(description.sample_type, survey.no_reading);
  const double step = float_step_of(description);
  const double tolerance = std::min(step > 0 ? (bound + 0.5) * step : bound, 0x1p128);
  EncodeRequest request = job.request;
  request.pull = [&](int place) {
    Image image = job.request.pull(place);
    if (tolerance > 0) coarsen(image, description.sample_type, specials, std::max(tolerance, 0x1p-200));
    return image;
  };
  const Mode& mode = **std::ranges::find(all_modes(), kWordsModeCode, &Mode::code);
  EncodedUnit unit = mode.make_encoder({description, job.settings, request, job.pool, job.run})->encode({});
  unit.header.description = job.description;
  unit.header.map.emplace().bound = bound;
  unit.psnr = psnr_within(tolerance, survey);
  unit.write_head();
  return unit;
}

}  // namespace

bool needs_sample_map(const EncodeJob& job) {
  const Description& description = job.description;
  if (description.sample_type != GFC_SAMPLE_UNSIGNED) return true;
  return description.depth.kind == GFC_DEPTH_ONLY && asked_bound(job) != 0 &&
         no_reading_of(description).value_or(std::vector{0.0}) != std::vector{0.0};
}

bool always_has_codes(const EncodeJob& job) {
  return job.description.sample_type == GFC_SAMPLE_UNSIGNED || has_exact_map(job) || !asked_bound(job);
}

EncodedUnit encode_typed_samples(const EncodeJob& job,
                                 const std::function<EncodedUnit(const EncodeJob&)>& encode_codes) {
  const gfc_sample_type type = job.description.sample_type;
  require(job.settings.profile == GFC_PROFILE_EXTENDED,
          "only the extended profile has signed, 32-bit and floating-point samples, and holes other than 0");
  require(job.settings.mode != GFC_MODE_VQ && job.settings.target != GFC_ENCODER_MOS && !job.settings.synthesis_views,
          "the vq mode and synthesis views take only unsigned samples, with no other holes than 0");
  if (has_exact_map(job)) return encode_as_codes(job, exact_map_of(type), encode_codes);
  const std::optional<double> bound = asked_bound(job);
  const SampleSurvey survey(job, bound == 0);
  if (const std::optional<MapChoice> choice = choose_map(job, survey)) {
    EncodedUnit unit = encode_as_codes(job, *choice, encode_codes);
    if (bound && is_float(type) && float_step_of(job.description) == 0) unit.psnr = psnr_within(*bound, survey);
    return unit;
  }
  if (type != GFC_SAMPLE_UNSIGNED) return encode_as_words(job, survey, bound.value_or(0));
  // With no code to spare for its holes, the map keeps them by keeping everything.
  EncoderSettings exact = job.settings;
  exact.target_value = 0;
  return encode_codes({job.description, exact, job.request, job.pool, job.run});
}

}  // namespace gfc
