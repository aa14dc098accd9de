#include "dispatch/enc/sample_survey.h"

#include <map>
#include <unordered_set>

namespace gfc {
namespace {

// A lone extreme that is this many times the others' range away would waste most codes.
constexpr double kFar = 16;
// Lights in a rendered picture are far too, but the curve has room for them.
constexpr double kFarInColour = 1e9;

class Tally {
 public:
  Tally(gfc_sample_type type, size_t most_words) : type_(type), most_words_(most_words) {}

  void add_word(uint32_t word) {
    if (words_.size() <= most_words_) words_.insert(word);
  }

  void add_reading(double value) {
    if (ends_.size() < 4 || value < *std::next(ends_.begin()) || value > *std::next(ends_.rbegin())) {
      if (ends_.insert(value).second && ends_.size() > 4) ends_.erase(std::next(ends_.begin(), 2));
    }
    if (value != 0) ++octaves_[std::ilogb(value) + kOctaveOfOne];
  }

  bool has_negative() const { return !ends_.empty() && *ends_.begin() < 0; }

  // Takes them out of the range.
  std::vector<double> take_far_values(double factor) {
    std::vector<double> far;
    if (ends_.size() < 3) return far;
    const std::vector<double> ends(ends_.begin(), ends_.end());
    const double low = ends[1];
    const double high = ends[ends.size() - 2];
    const bool has_inner_range = high > low;
    if (ends.back() - high > factor * (high - (has_inner_range ? low : ends[0]))) far.push_back(ends.back());
    if (low - ends[0] > factor * ((has_inner_range ? high : ends.back()) - low)) far.push_back(ends[0]);
    for (const double value : far) ends_.erase(value);
    return far;
  }

  Readings readings() const {
    Readings result;
    if (!ends_.empty()) result = {*ends_.begin(), *ends_.rbegin(), 0, {}};
    int64_t ahead = 0;
    for (const int64_t count : octaves_) ahead += count;
    ahead /= 2;
    for (int octave = 0; octave < std::ssize(octaves_) && ahead >= 0; ahead -= octaves_[octave++])
      result.typical = std::ldexp(1, octave - kOctaveOfOne);
    if (words_.size() > most_words_) return result;
    result.words.assign(words_.begin(), words_.end());
    const auto order = [&](uint32_t word) {
      const double value = value_of(type_, word);
      return std::pair(std::isnan(value) ? -INFINITY : value, word);
    };
    std::ranges::sort(result.words, {}, order);
    return result;
  }

 private:
  static constexpr int kOctaveOfOne = 150;

  gfc_sample_type type_;
  size_t most_words_;
  std::unordered_set<uint32_t> words_;
  std::set<double> ends_;  // The two lowest and the two highest.
  std::array<int64_t, 2 * kOctaveOfOne> octaves_{};
};

}  // namespace

SampleSurvey::SampleSurvey(const EncodeJob& job, bool lists_words) {
  const Description& description = job.description;
  const ImageFormat& format = description.format;
  const gfc_sample_type type = description.sample_type;
  const bool is_depth = description.depth.kind == GFC_DEPTH_ONLY;
  const std::optional<std::vector<double>> stated = is_depth ? no_reading_of(description) : std::vector<double>();
  const SpecialValues special(type, stated.value_or(std::vector{0.0}));
  const std::vector<int> places = job.places();
  // A table pays only where each of its words is used often.
  const double samples = 1.0 * format.width * format.height * format.channels() * static_cast<double>(places.size());
  const auto most_words = static_cast<size_t>(lists_words ? std::min(samples / 8 + 1, format.max_value + 1.0) : 0);
  std::array<Tally, 2> tallies = {Tally(type, most_words), Tally(type, most_words)};
  std::map<uint32_t, int64_t> counts;
  for (const int place : places) {
    for_each_word(job.request.pull(place), [&](int channel, int, int, uint32_t word) {
      Tally& tally = tallies[channel < format.colour_channels() ? 0 : 1];
      const double value = value_of(type, word);
      tally.add_word(word);
      if (!special.has(value)) return tally.add_reading(value);
      if (counts.contains(word) || counts.size() < kMaxSpecials - 2 - GFC_MAX_NO_READING) {
        ++counts[word];
      } else {
        has_too_many_specials = true;
      }
    });
  }
  no_reading = special.values;
  // Among signed disparities, 0 is one like any other.
  if (!stated && tallies[0].has_negative()) {
    no_reading.clear();
    if (std::erase_if(counts, [&](const auto& entry) { return value_of(type, entry.first) == 0; }) > 0)
      tallies[0].add_reading(0);
  }
  // Unsigned samples have codes enough.
  if (type != GFC_SAMPLE_UNSIGNED) {
    for (const double value : tallies[0].take_far_values(format.colour_channels() > 1 ? kFarInColour : kFar))
      counts[word_of(type, value)] = 1;
  }
  for (const auto& entry : counts) specials.push_back(entry.first);
  std::ranges::stable_sort(specials, std::greater(), [&](uint32_t word) { return counts[word]; });
  specials_in_use = specials.size();
  for (const double value : no_reading) {
    const uint32_t word = word_of(type, value);
    if (counts.emplace(word, 0).second && (type != GFC_SAMPLE_UNSIGNED || value <= format.max_value))
      specials.push_back(word);
  }
  readings = {tallies[0].readings(), tallies[1].readings()};
}

}  // namespace gfc
