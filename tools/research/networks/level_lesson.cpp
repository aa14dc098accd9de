// The cost is the bits of the magnitudes and the signs.
#include <cmath>

#include "entropy/enc/bin_writer.h"
#include "lessons.h"
#include "replay.h"
#include "tools/block/level_forecast.h"

namespace gfc {
namespace {

constexpr int kPlaces = 1024;
constexpr int kInputWords = LevelForecast::kSharedWords + LevelForecast::kOwnWords;
// A large stream would otherwise outvote many small ones.
constexpr size_t kMostFromPlane = 70000;

struct Example {
  std::array<Word, kInputWords> inputs;
  std::array<int8_t, LevelForecast::kClueCount> clues;
  int16_t value;  // In steps.
  int16_t lead;
  uint8_t quantiser;
  bool is_first;
};

void add_examples(const ReplayedBlock& replayed, std::vector<Example>& examples) {
  const auto& [part, site, block, prediction, offer, levels] = replayed;
  LevelForecast forecast(part, site, block, prediction, offer);
  const Size size = site.size();
  const auto next_states = part.plane.next_states();
  const ConstMatrix rows = levels.rows(size.width);
  int diagonal = -1;
  int state = 0;
  scan_levels(size, block.last_x, block.last_y, [&](int x, int y) {
    const bool is_first = diagonal < 0;
    if (std::exchange(diagonal, x + y) != x + y) forecast.start_diagonal(diagonal, Diagonal(size, diagonal).low, x);
    const int level = std::clamp(rows[y][x], -1000, 1000);
    const int value = level == 0 ? 0 : 2 * level - (level < 0 ? -1 : 1) * (state & 1);
    const LevelForecast::Clues clues = forecast.clues(x);
    Example example{forecast.inputs(x),
                    {},
                    static_cast<int16_t>(value),
                    static_cast<int16_t>(forecast.lead(x)),
                    static_cast<uint8_t>(state & 1),
                    is_first};
    std::ranges::copy(clues, example.clues.begin());
    examples.push_back(example);
    if (value != 0) forecast.note(x, value, clues);
    forecast.finish(x);
    state = next_states[state][rows[y][x] & 1];
  });
}

class LevelLesson : public Lesson {
 public:
  explicit LevelLesson(const std::string& folder) {
    std::mt19937 random(1);
    std::vector<Example> own;
    const auto on_block = [&](const ReplayedBlock& replayed) {
      if (replayed.block.coded) add_examples(replayed, own);
    };
    const auto on_plane = [&](const PlaneState& plane, const SamplePlane& /*original*/,
                              const SamplePlane& /*predictions*/) {
      std::ranges::sample(own, std::back_inserter(examples_), kMostFromPlane / (plane.is_chroma() != 0 ? 4 : 1),
                          random);
      own.clear();
    };
    replay_folder(folder, {on_block, on_plane});
    if (examples_.empty()) throw std::runtime_error(folder + ": its streams have no levels");
    std::ranges::shuffle(examples_, random);
  }

  Learner make_learner() const override {
    std::vector<LayerPlan> plans(DenseNetwork::kLayers, {{}, DenseNetwork::kHiddenWords});
    for (LayerPlan& plan : plans) {
      for (int word = 0; word < (&plan == plans.data() ? kInputWords : DenseNetwork::kHiddenWords); ++word)
        plan.inputs.push_back({word, 0});
    }
    return {kInputWords, plans, std::vector(kPlaces, true)};
  }

  double practise(Learner& learner, std::mt19937& /*random*/) override {
    const Example* batch[kPlaces];
    const Window<Word> input = learner.input();
    for (int place = 0; place < kPlaces; ++place) {
      if (++next_ == examples_.size()) next_ = 0;
      batch[place] = &examples_[next_];
      for (int word = 0; word < kInputWords; ++word) input[word][place] = batch[place]->inputs[word];
    }
    const Window<const Word> words = learner.forward();
    const Window<float> gradients{learner.output_gradient(0), kPlaces};
    std::fill_n(gradients.data, kDenseWidth * kPlaces, 0);
    bits_ = 0;
    bins_ = 0;
    for (int place = 0; place < kPlaces; ++place) {
      DenseValues outputs;
      for (int word = 0; word < DenseNetwork::kHiddenWords; ++word)
        std::memcpy(&outputs[kWordValues * word], &words[word][place], kWordValues);
      judge(*batch[place], outputs, gradients.at(place, 0));
    }
    return bits_ / static_cast<float>(bins_);
  }

 private:
  // The gradient of a bin's cost in its logit.
  float error_of(int logit, bool bin) {
    const int index = squash_index(logit);
    bits_ += kBinCosts[index][bin ? 1 : 0];
    ++bins_;
    return static_cast<float>(kSquash[index] - (bin ? 65536 : 0)) * 0x1p-32F;
  }

  void judge(const Example& example, const DenseValues& outputs, Window<float> gradients) {
    using Forecast = LevelForecast;
    const int magnitude = (std::abs(example.value) + 1) / 2;
    for (int bin = example.is_first ? 1 : 0; bin <= std::min(magnitude, kUnaryLevels - 1); ++bin) {
      const float error =
          error_of(Forecast::magnitude_logit(outputs, example.lead, example.quantiser, bin), magnitude > bin);
      *gradients[Forecast::kLogits * example.quantiser + std::min(bin, Forecast::kLogits - 1)] +=
          error * Forecast::kLogitUnit;
      *gradients[Forecast::kFirstSlope + std::min(bin, Forecast::kSlopeCount - 1)] +=
          error * Forecast::kSlopeUnit * example.lead;
    }
    if (magnitude == 0) return;
    Forecast::Clues clues;
    std::ranges::copy(example.clues, clues.begin());
    const int size = size_of(std::abs(example.value));
    const float error =
        error_of(Forecast::sign_logit(outputs, clues, size), example.value < 0) * Forecast::kClueUnit * size;
    for (int i = 0; i < Forecast::kClueCount; ++i) *gradients[Forecast::kFirstClue + i] = error * clues[i];
  }

  std::vector<Example> examples_;
  size_t next_ = 0;
  float bits_ = 0;
  int bins_ = 0;
};

}  // namespace

std::unique_ptr<Lesson> level_lesson(const std::string& folder) { return std::make_unique<LevelLesson>(folder); }

}  // namespace gfc
