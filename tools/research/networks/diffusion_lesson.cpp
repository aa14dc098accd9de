// The cost is the squared error of a tile after diffusion, over that of its whole plane before.
#include <deque>
#include <optional>

#include "kernels/enc/search_kernels.h"
#include "lessons.h"
#include "replay.h"
#include "tools/block/diffusion.h"

namespace gfc {
namespace {

// A tile's rows follow each other, with enough empty quads between them that no stage reaches across.
constexpr int kStride = 48;
constexpr int kColumns = kStride - 2;
constexpr int kRows = 32;
constexpr int kPlaces = kStride * kRows;
// In squared steps. It keeps planes with hardly any error from counting most.
constexpr float kErrorFloor = 0.15F;

struct Example {
  Example(const PlaneState& from, const SamplePlane& original) {
    plane.samples = from.samples.clone();
    plane.cells = from.cells.clone();
    plane.step_codes = from.step_codes.clone();
    plane.guide_count = from.guide_count;
    plane.guides = from.guides;
    if (plane.is_chroma() == 0) plane.block_predictions = from.block_predictions.clone();
    ThreadPool pool(1);
    sources.emplace(plane, pool);
    plane.guides = {};
    goal = plane.is_chroma() != 0 ? halve(original, nullptr) : original.clone();
    step = static_cast<float>(step_of(from.header.step_code)) / 16;
    const float error = search_kernels().squared_error(original.at(0, 0), plane.samples.at(0, 0),
                                                       {original.width(), original.height()});
    weight = 1 / (kErrorFloor + error / static_cast<float>(original.bounds().area()) / (step * step));
  }

  PlaneState plane;
  std::optional<DiffusionSources> sources;
  SamplePlane goal;
  float step;
  float weight;
};

class DiffusionLesson : public Lesson {
 public:
  DiffusionLesson(const std::string& folder, bool chroma) : network_(DiffusionNetwork::of(chroma)) {
    const int least_side = kStride * (chroma ? 4 : 2);
    const auto keep = [&](const PlaneState& plane, const SamplePlane& original) {
      if ((plane.is_chroma() != 0) == chroma && std::min(original.width(), original.height()) >= least_side)
        examples_.emplace_back(plane, original);
    };
    replay_folder(folder, keep);
    if (examples_.empty()) throw std::runtime_error(folder + ": no picture is large enough");
  }

  Learner make_learner() const override {
    std::vector<LayerPlan> plans;
    int words = network_.input_words();
    for (const auto& [layer, reach] : network_.stages) {
      LayerPlan plan{{}, layer.words, layer.folds};
      for (int word = 0; word < words; ++word) plan.inputs.push_back({word, 0});
      for (int word = 0; word < words && reach > 0; ++word) {
        const auto [dx, dy] = side_of(static_cast<int>(plans.size()), word);
        plan.inputs.push_back({word, reach * (dy * kStride + dx)});
      }
      plans.push_back(plan);
      words = layer.words;
    }
    std::vector<bool> is_inside(kPlaces);
    for (int place = 0; place < kPlaces; ++place) is_inside[place] = place % kStride < kColumns;
    return {network_.input_words(), plans, is_inside};
  }

  double practise(Learner& learner, std::mt19937& random) override {
    const Example& example = examples_[random() % examples_.size()];
    const Size quads = example.sources->quads();
    const int left = static_cast<int>(random() % (quads.width - kColumns + 1)) & ~1;
    const int top = static_cast<int>(random() % (quads.height - kRows + 1));
    QuadDescriber describer(*example.sources, network_, left, kColumns);
    const Window<Word> input = learner.input();
    for (int y = 0; y < kRows; ++y) describer.describe(top + y, input.at(y * kStride, 0));
    const Window<const Word> weights = learner.forward();

    // The outermost quads see the tile's border, which a picture has less of.
    float before = 1;
    float after = 1;
    for (int y = 1; y + 1 < kRows; ++y) {
      network_kernels().sum_flows(weights.at(y * kStride, 0), input.at(y * kStride, 0), network_.edges(),
                                  describer.scales(top + y), changes_.at(0, 0), kStride);
      for (int k = 0; k < kWordValues; ++k) {
        const Sample* sample = (*(*example.sources)[0])[2 * (top + y) + k % 2] + 2 * left + k / 2;
        const Sample* goal = example.goal[2 * (top + y) + k % 2] + 2 * left + k / 2;
        const Sample* change = changes_[k % 2] + k / 2;
        for (int x = 1; x + 1 < kColumns; ++x) {
          const auto old_error = static_cast<float>(sample[2 * x] - goal[2 * x]);
          const float error = old_error + static_cast<float>(change[2 * x]);
          before += old_error * old_error;
          after += error * error;
          errors_[k][y * kStride + x] = error * (example.weight / example.step / 4096);
        }
      }
    }
    for (int output = 0; output < kWordValues * network_.edges(); ++output) {
      float* gradient = learner.output_gradient(output);
      const Word* differences = input[output / kWordValues];
      const int k = output % kWordValues;
      for (int place = 0; place < kPlaces; ++place)
        gradient[place] = errors_[k][place] * static_cast<float>(value_of(differences[place], k) - kMiddleValue);
    }
    return 1 - (before - after) * example.weight / (example.step * example.step * kWordValues * kPlaces);
  }

 private:
  const DiffusionNetwork& network_;
  std::deque<Example> examples_;
  SamplePlane changes_{2 * kStride, 2};
  Plane<float> errors_{kPlaces, kWordValues};
};

}  // namespace

std::unique_ptr<Lesson> diffusion_lesson(const std::string& folder, bool chroma) {
  return std::make_unique<DiffusionLesson>(folder, chroma);
}

}  // namespace gfc
