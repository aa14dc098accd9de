#include "learner.h"

#include <cmath>
#include <cstring>
#include <utility>

namespace gfc {
namespace {

constexpr int kMostWords = 32;
constexpr int kMostMargin = 512;
// The value of the constant input that a bias weighs.
constexpr int kBiasInput = 16;
constexpr float kDecay = 0.02F;
constexpr int kUnitWeight = 1 << kNetworkWeightBits;

using Floats = float __attribute__((vector_size(4 * kWordRun)));
using Bits = uint32_t __attribute__((vector_size(4 * kWordRun)));
using Ints = int32_t __attribute__((vector_size(4 * kWordRun)));

template <class Vector = Bits>
Vector load(const void* from) {
  Vector vector;
  std::memcpy(&vector, from, sizeof(vector));
  return vector;
}

void store(Bits bits, Word* to) { std::memcpy(to, &bits, sizeof(bits)); }

Bits pair_of(Floats low, Floats high) { return (load(&low) + 0x8000) >> 16 | ((load(&high) + 0x8000) & 0xffff0000); }

void add_pair_products(Floats& sum, Bits a, Bits b) {
#ifdef __AVX512BF16__
  asm("vdpbf16ps %2, %1, %0" : "+v"(sum) : "v"(a), "v"(b));
#else
  const Bits halves[] = {a << 16, b << 16, a & 0xffff0000, b & 0xffff0000};
  sum += load<Floats>(&halves[0]) * load<Floats>(&halves[1]) + load<Floats>(&halves[2]) * load<Floats>(&halves[3]);
#endif
}

Ints values_at(const Word* words, int index) { return load<Ints>(words) >> (8 * index) & 255; }

float total_of(Floats vector) {
  float total = 0;
  for (int i = 0; i < kWordRun; ++i) total += vector[i];
  return total;
}

}  // namespace

Learner::Learner(int input_words, const std::vector<LayerPlan>& plans, const std::vector<bool>& is_inside)
    : places_(static_cast<int>(is_inside.size())),
      output_gradients_(static_cast<size_t>(places_) * kWordValues * plans.back().words),
      gradients_by_place_(places_ / 2, kWordValues * kMostWords),
      inputs_by_place_(places_ / 2, kWordValues),
      gradients_by_output_(places_, 4 * kMostWords, kMostMargin + kWordRun),
      positives_(places_, kMostWords) {
  for (const bool inside : is_inside) inside_.push_back(inside ? ~Word{0} : 0);
  values_.emplace_back(places_, input_words, kMostMargin);
  std::mt19937 random(1);
  for (const LayerPlan& plan : plans) {
    const bool is_first = layers_.empty();
    const bool is_last = &plan == &plans.back();
    const bool passes_input = !is_first && !is_last && plan.words == layers_.back().plan.words;
    const int outputs = kWordValues * plan.words;
    const int columns = kWordValues * static_cast<int>(plan.inputs.size()) + 1;
    const float gain = is_last ? 0.1F : passes_input ? 0.4F : 1.4F;
    std::normal_distribution<float> normal(0, gain / std::sqrt(static_cast<float>(columns)));
    std::vector<float> weights(static_cast<size_t>(outputs) * columns);
    for (float& weight : weights) weight = normal(random);
    layers_.push_back({plan, is_first ? kMiddleValue : 0, is_last ? kMiddleValue : 0, passes_input, weights,
                       std::vector<float>(weights.size()), Optimiser(outputs, columns)});
    round_weights(layers_.back());
    values_.emplace_back(places_, plan.words, kMostMargin + kWordRun);
  }
}

NetworkLayer Learner::layer(int index) const {
  const Trained& trained = layers_[index];
  return {trained.plan.words, trained.plan.folds, trained.rounded.data(), trained.biases.data()};
}

void Learner::round_weights(Trained& trained) {
  const int inputs = kWordValues * static_cast<int>(trained.plan.inputs.size());
  trained.rounded.clear();
  trained.biases.clear();
  const float* weight = trained.weights.data();
  for (int output = 0; output < kWordValues * trained.plan.words; ++output) {
    int sum = 0;
    for (int input = 0; input < inputs; ++input) {
      const float own = *weight++ + (trained.passes_input && input == output ? 1.0F : 0.0F);
      const int rounded = std::clamp(static_cast<int>(std::rint(kUnitWeight * own)), -INT8_MAX, INT8_MAX);
      trained.rounded.push_back(static_cast<int8_t>(rounded));
      sum += rounded;
    }
    trained.biases.push_back(static_cast<int>(std::rint(kUnitWeight * kBiasInput * *weight++)) + kUnitWeight / 2 +
                             kUnitWeight * trained.output_centre - trained.input_centre * sum);
  }
}

std::vector<const Word*> Learner::inputs_of(int index) {
  std::vector<const Word*> rows;
  for (const auto [word, offset] : layers_[index].plan.inputs) rows.push_back(values_[index].from(word).data + offset);
  return rows;
}

// Even and odd layers take turns.
Window<Word> Learner::gradients_by_output(int index) const {
  return gradients_by_output_.from(index % 2 * 2 * kMostWords);
}

Window<const Word> Learner::forward() {
  for (int index = 0; index < layer_count(); ++index) {
    const Window<Word> out = values_[index + 1].from(0);
    network_kernels().apply_layer(layer(index), inputs_of(index), out, places_);
    for (int word = 0; word < layers_[index].plan.words; ++word)
      std::transform(out[word], out[word] + places_, inside_.begin(), out[word], std::bit_and());
  }
  return values_.back().from(0);
}

// Takes the gradients of a layer's outputs back through their clamps. gradients(word, x, sums) gives four runs of them.
template <class Gradients>
void Learner::set_gradients(int index, const Gradients& gradients) {
  NetworkLayer unfolded = layer(index);
  const bool folds = std::exchange(unfolded.folds, false);
  if (folds) network_kernels().apply_layer(unfolded, inputs_of(index), positives_.from(0), places_);
  const bool is_last = index + 1 == layer_count();
  for (int word = 0; word < unfolded.words; ++word) {
    const Word* values = values_[index + 1].from(word).data;
    const Window<Word> by_place = gradients_by_place_.from(kWordValues * word);
    const Window<Word> by_output = gradients_by_output(index).at(0, 2 * word);
    for (int x = 0; x < places_; x += 4 * kWordRun) {
      Floats sums[4][kWordValues] = {};
      gradients(word, x, sums);
      for (int run = 0, at = x; run < 4; ++run, at += kWordRun) {
        for (int k = 0; k < kWordValues; ++k) {
          Floats& sum = sums[run][k];
          const Ints value = values_at(values + at, k);
          // A value that is clamped may still be drawn back.
          sum = (value == 0 && (!is_last || sum > 0)) || (value == kMaxValue && sum < 0) ? Floats{} : sum;
          if (folds) sum = values_at(positives_.from(word).data + at, k) > 0 ? sum : -sum;
        }
        store(pair_of(sums[run][0], sums[run][1]), by_output[0] + at);
        store(pair_of(sums[run][2], sums[run][3]), by_output[1] + at);
      }
      for (int k = 0; k < kWordValues; ++k) {
        store(pair_of(sums[0][k], sums[1][k]), by_place[k] + x / 2);
        store(pair_of(sums[2][k], sums[3][k]), by_place[k] + x / 2 + kWordRun);
      }
    }
  }
}

void Learner::add_weight_gradients(int index) {
  Trained& trained = layers_[index];
  const std::vector<const Word*> rows = inputs_of(index);
  const int inputs = input_count(index);
  const Window<Word> factors = inputs_by_place_.from(0);
  for (int first = 0; first <= inputs; first += kWordValues) {
    for (int x = 0; x < places_; x += 2 * kWordRun) {
      for (int k = 0; k < kWordValues; ++k) {
        const auto run = [&](int at) {
          if (first == inputs) return Floats{} + kBiasInput;
          return __builtin_convertvector(values_at(rows[first / kWordValues] + at, k) - trained.input_centre, Floats);
        };
        store(pair_of(run(x), run(x + kWordRun)), factors[k] + x / 2);
      }
    }
    for (int word = 0; word < trained.plan.words; ++word) {
      const Window<Word> gradients = gradients_by_place_.from(kWordValues * word);
      Floats sums[kWordValues][kWordValues] = {};
      for (int x = 0; x < places_ / 2; x += kWordRun) {
        for (int j = 0; j < kWordValues; ++j) {
          for (int k = 0; k < kWordValues; ++k)
            add_pair_products(sums[j][k], load(gradients[j] + x), load(factors[k] + x));
        }
      }
      float totals[kWordValues][kWordValues];
      for (int j = 0; j < kWordValues; ++j) {
        for (int k = 0; k < kWordValues; ++k) totals[j][k] = total_of(sums[j][k]);
      }
      for (int j = 0; j < kWordValues; ++j) {
        for (int k = 0; k < kWordValues && first + k <= inputs; ++k)
          trained.gradient[(kWordValues * word + j) * (inputs + 1) + first + k] += totals[j][k];
      }
    }
  }
}

void Learner::pass_back(int index) {
  struct Term {
    const Word* gradients;
    std::array<Word, kWordValues> weights;
  };
  const Trained& trained = layers_[index];
  const int inputs = input_count(index);
  std::vector<std::vector<Term>> terms(layers_[index - 1].plan.words);
  for (int i = 0; i < inputs / kWordValues; ++i) {
    const auto [word, offset] = trained.plan.inputs[i];
    for (int pair = 0; pair < 2 * trained.plan.words; ++pair) {
      Term term{gradients_by_output(index)[pair] - offset, {}};
      for (int k = 0; k < kWordValues; ++k) {
        const auto bits = [&](int output) {
          const float weight = trained.rounded[output * inputs + kWordValues * i + k];
          return std::bit_cast<Word>(weight / kUnitWeight);
        };
        term.weights[k] = bits(2 * pair) >> 16 | bits(2 * pair + 1);
      }
      terms[word].push_back(term);
    }
  }
  set_gradients(index - 1, [&](int word, int x, auto& sums) {
    for (const Term& term : terms[word]) {
      for (int run = 0; run < 4; ++run) {
        const Bits gradients = load(term.gradients + x + run * kWordRun);
        for (int k = 0; k < kWordValues; ++k) add_pair_products(sums[run][k], gradients, Bits{} + term.weights[k]);
      }
    }
  });
}

void Learner::backward() {
  set_gradients(layer_count() - 1, [&](int word, int x, auto& sums) {
    for (int run = 0; run < 4; ++run) {
      for (int k = 0; k < kWordValues; ++k)
        sums[run][k] = load<Floats>(output_gradient(kWordValues * word + k) + x + run * kWordRun);
    }
  });
  for (int index = layer_count() - 1; index >= 0; --index) {
    add_weight_gradients(index);
    if (index > 0) pass_back(index);
  }
}

void Learner::step(float rate) {
  for (Trained& trained : layers_) {
    trained.optimiser.precondition(trained.gradient);
    for (size_t i = 0; i < trained.weights.size(); ++i)
      trained.weights[i] -= rate * (std::exchange(trained.gradient[i], 0) + kDecay * trained.weights[i]);
    round_weights(trained);
  }
}

}  // namespace gfc
