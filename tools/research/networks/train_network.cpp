// Trains one of the networks of the learned tools, and prints its page of the specification.
//
//     train_network luma|chroma SET STEPS > spec/weights/NAME.md
//
// training_set.py makes the set, whose streams only a build with the same weights can decode.
#include <iostream>
#include <utility>

#include "lessons.h"

namespace gfc {
namespace {

constexpr int kBatchesInStep = 6;
constexpr int kReports = 10;

// It rises quickly, holds, and falls to nearly nothing.
float rate_at(int step, int steps) {
  constexpr float kRate = 0.004F;
  constexpr float kWarmUp = 100;
  const float left = 1 - 0.998F * static_cast<float>(step) / static_cast<float>(steps);
  return kRate * std::min({static_cast<float>(step) / kWarmUp, 1.0F, 1.2F * left});
}

void print_page(const std::string& name, const Learner& learner) {
  constexpr size_t kLineLength = 120;
  std::string constant = name;
  std::ranges::transform(name, constant.begin(), [](char letter) { return letter - 'a' + 'A'; });
  std::cout << "# The " << name << " network\n\n"
            << "Its [layers](../learned.md#networks), each with a row for each output: the bias, then the weights.\n"
               "`tools/research/networks` writes this page.\n\n```python\n"
            << constant << "_NETWORK: list[list[list[int]]] = [\n";
  for (int index = 0; index < learner.layer_count(); ++index) {
    const NetworkLayer layer = learner.layer(index);
    const int8_t* weight = layer.weights;
    std::cout << "    [\n";
    for (int output = 0; output < kWordValues * layer.words; ++output) {
      std::string line = "        [" + std::to_string(layer.biases[output]);
      for (int input = 0; input < learner.input_count(index); ++input) {
        const std::string number = std::to_string(*weight++);
        line += ',';
        if (line.size() + number.size() + 3 > kLineLength) std::cout << std::exchange(line, "        ") << '\n';
        line += ' ' + number;
      }
      std::cout << line << "],\n";
    }
    std::cout << "    ],\n";
  }
  std::cout << "]\n```\n";
}

void train(std::span<char*> arguments) {
  const std::string name = arguments.empty() ? "" : arguments[0];
  const int steps = arguments.size() == 3 ? std::stoi(arguments[2]) : 0;
  if (steps < kReports || (name != "luma" && name != "chroma"))
    throw std::runtime_error("name the network (luma or chroma), the training set, and at least 10 steps");
  const auto lesson = diffusion_lesson(arguments[1], name == "chroma");
  Learner learner = lesson->make_learner();
  std::mt19937 random(1);
  const int steps_in_report = steps / kReports;
  double cost = 0;
  for (int step = 1; step <= steps; ++step) {
    for (int batch = 0; batch < kBatchesInStep; ++batch) {
      cost += lesson->practise(learner, random) / (kBatchesInStep * steps_in_report);
      learner.backward();
    }
    learner.step(rate_at(step, steps));
    if (step % steps_in_report == 0) std::cerr << "step " << step << ": cost " << std::exchange(cost, 0) << '\n';
  }
  print_page(name, learner);
}

}  // namespace
}  // namespace gfc

int main(int argc, char** argv) {
  try {
    gfc::train(std::span(argv, argc).subspan(1));
    return 0;
  } catch (const std::exception& error) {
    std::cerr << "train_network: " << error.what() << '\n';
    return 1;
  }
}
