// One look at all the samples of a unit, from which its sample map is chosen.
#pragma once

#include <set>

#include "unit/enc/mode_encoder.h"
#include "unit/no_reading.h"

namespace gfc {

// Calls use(channel, x, y, word) for each sample, whether the image holds words or unsigned samples.
template <class Use>
void for_each_word(const Image& image, const Use& use) {
  for (int c = 0; c < image.format.channels(); ++c) {
    for (int y = 0; y < image.format.height; ++y) {
      for (int x = 0; x < image.format.width; ++x)
        use(c, x, y, image.words.empty() ? image.channels[c][y][x] : image.words[c][y][x]);
    }
  }
}

// Of the colour channels, or of alpha, without the special values.
struct Readings {
  double lowest = 0;
  double highest = 0;
  double typical = 0;           // About the median of the magnitudes above 0.
  std::vector<uint32_t> words;  // All that occur, special or not, in the order of their values; none if too many.
};

struct SampleSurvey {
  // `lists_words` asks for Readings::words.
  SampleSurvey(const EncodeJob& job, bool lists_words);

  std::vector<double> no_reading;  // As stated, or else as a depth map has by default.
  // The commonest first: NaN, infinities, no readings, and a value far from all others, such as a renderer's
  // background.
  std::vector<uint32_t> specials;
  size_t specials_in_use = 0;  // Those after these are stated, and do not occur.
  bool has_too_many_specials = false;
  std::array<Readings, 2> readings;
};

}  // namespace gfc
