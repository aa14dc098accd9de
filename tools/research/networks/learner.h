// Trains a network of the codec's layers. The forward pass is the codec's own, with rounded weights; the backward pass
// takes the rounding for exact, and works in bfloat16.
#pragma once

#include <random>
#include <vector>

#include "kernels/word_rows.h"
#include "optimiser.h"

namespace gfc {

struct LayerPlan {
  struct Input {
    int word;
    int offset;  // In places.
  };

  std::vector<Input> inputs;
  int words;
  bool folds = false;
};

class Learner {
 public:
  // A batch has `places`, a multiple of 64. Values are 0 at those that `is_inside` lists as false.
  Learner(int input_words, const std::vector<LayerPlan>& plans, const std::vector<bool>& is_inside);

  Window<Word> input() { return values_[0].from(0); }
  Window<const Word> forward();
  // The caller fills in the cost's gradient for one output at each place.
  float* output_gradient(int output) { return &output_gradients_[static_cast<size_t>(output) * places_]; }
  void backward();
  // Follows the gradients of all batches since the last step.
  void step(float rate);

  int layer_count() const { return static_cast<int>(layers_.size()); }
  int input_count(int index) const { return kWordValues * static_cast<int>(layers_[index].plan.inputs.size()); }
  NetworkLayer layer(int index) const;

 private:
  struct Trained {
    LayerPlan plan;
    int input_centre;
    int output_centre;
    bool passes_input;           // Its weights are a change to those that would copy its input.
    std::vector<float> weights;  // For each output: one for each input, then the bias.
    std::vector<float> gradient;
    Optimiser optimiser;
    std::vector<int8_t> rounded{};
    std::vector<int> biases{};
  };

  std::vector<const Word*> inputs_of(int index);
  Window<Word> gradients_by_output(int index) const;
  static void round_weights(Trained& trained);
  template <class Gradients>
  void set_gradients(int index, const Gradients& gradients);
  void add_weight_gradients(int index);
  void pass_back(int index);

  int places_;
  std::vector<Word> inside_;
  std::vector<Trained> layers_;
  std::vector<WordRows> values_;  // The input, then each layer's output.
  std::vector<float> output_gradients_;
  // A word holds two bfloat16: of neighbouring places, or of neighbouring outputs.
  WordRows gradients_by_place_;
  WordRows inputs_by_place_;
  WordRows gradients_by_output_;
  WordRows positives_;
};

}  // namespace gfc
