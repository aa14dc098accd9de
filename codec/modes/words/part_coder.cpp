#include "modes/words/part_coder.h"

#include "modes/words/rank_coder.h"

namespace gfc::words {
namespace {

using exact::hash_of;

// Strays mostly lie together, and are few different words.
class StrayCoder {
 public:
  StrayCoder(int bits, int samples) : bits_(bits), model_(kSets, 0, kContexts, samples) {}

  // Returns the word, if the stream says that the sample is a stray.
  std::optional<uint32_t> code(exact::BitCoder& coder, bool is_stray, uint32_t word, const Neighbourhood& around) {
    uint32_t pattern = 0;
    for (int i = 0; i < 12; ++i) pattern |= static_cast<uint32_t>(around.near(i).is_stray) << i;
    const auto ask = [&](bool bit, int set, auto... contexts) {
      return model_.code(coder, bit, set, {}, std::array<uint32_t, kContexts>{hash_of(set, contexts)...});
    };
    if (!ask(is_stray, 0, pattern & 3, pattern & 63, pattern)) return std::nullopt;
    if (ask(word == last_, 1, 0, pattern & 15, last_)) return last_;
    uint32_t start = 0;
    for (int bit = bits_ - 1; bit >= 0; --bit)
      start = start << 1 | static_cast<uint32_t>(
                               ask((word >> bit & 1) != 0, 2, bit, hash_of(bit, start), hash_of(bit, start, last_)));
    return last_ = start;
  }

 private:
  static constexpr int kSets = 3;
  static constexpr int kContexts = 3;

  int bits_;
  exact::BitModel model_;
  uint32_t last_ = 0;
};

// A stray's place is filled from a neighbour, so that it misleads no prediction.
Cell cell_of_stray(const Neighbourhood& around) {
  Cell cell = around.near(around.near(1).is_stray && !around.near(0).is_stray ? 0 : 1);
  cell.is_stray = true;
  return cell;
}

}  // namespace

std::vector<Rect> parts_of(const ImageFormat& format) {
  std::vector<Rect> parts;
  for (int y = 0; y < format.height; y += kPartSide) {
    for (int x = 0; x < format.width; x += kPartSide)
      parts.push_back(Rect{x, y, kPartSide, kPartSide}.clipped_to({0, 0, format.width, format.height}));
  }
  return parts;
}

std::optional<int64_t> rank_of_word(const Lattice& lattice, gfc_sample_type type, const SpecialValues& specials,
                                    uint32_t word) {
  const double value = value_of(type, word);
  const double scaled = std::ldexp(value, kPointBits - lattice.grain);
  if (specials.has(value) || std::abs(scaled) > kLargestValue || (value == 0 && word != 0)) return std::nullopt;
  const int64_t rank = lattice.rank_of(static_cast<int64_t>(scaled));
  return static_cast<double>(lattice.value_of(rank)) == scaled ? std::optional(rank) : std::nullopt;
}

void code_part(exact::BitCoder& coder, const ViewHeader& header, gfc_sample_type type, const SpecialValues* specials,
               const Rect& part, Image& image) {
  const Lattice& lattice = header.lattice;
  const int channels = image.format.channels();
  Plane<std::array<Errors, exact::kMaxGuides>> earlier(part.width, channels > 1 ? part.height : 1);
  for (int channel = 0; channel < channels; ++channel) {
    Neighbourhood around(part.width);
    Experts experts(lattice, part.width);
    RankCoder ranks(lattice, part.area());
    StrayCoder strays(bits_of(type), header.has_strays ? part.area() : 0);
    for (int y = 0; y < part.height; ++y) {
      for (int x = 0; x < part.width; ++x) {
        uint32_t& word = image.words[channel][part.y + y][part.x + x];
        auto& guides = earlier[channels > 1 ? y : 0][x];
        const std::optional<int64_t> rank = coder.reads() ? 0 : rank_of_word(lattice, type, *specials, word);
        const std::optional<uint32_t> stray =
            header.has_strays ? strays.code(coder, !rank, word, around) : std::nullopt;
        Cell cell;
        if (stray) {
          cell = cell_of_stray(around);
          word = *stray;
        } else {
          const Forecast& forecast =
              experts.forecast(around, std::span(guides).first(std::min(channel, exact::kMaxGuides)));
          cell = experts.learn(lattice.value_of(ranks.code(coder, rank.value_or(0), forecast, around)));
          word = word_of(type, std::ldexp(static_cast<double>(cell.value), lattice.grain - kPointBits));
        }
        guides = {stray ? Errors() : cell.errors, guides[0]};
        around.push(cell);
      }
    }
  }
}

}  // namespace gfc::words
