// Fits the context model's initial weights by logistic regression on the bins of real streams.
//
//     train_weights PICTURE|FOLDER|CLIP... > spec/initial-weights.md
//     train_weights --learned PICTURE... > spec/weights/model.md
//
// The encoder's choices follow the weights that it was built with, so a second round gains a little more.
#include <iostream>
#include <random>

#include "dispatch/enc/mode_choice.h"
#include "load_views.h"
#include "tools/block/light_levels.h"
#include "unit/enc/frame_order.h"

namespace gfc {
namespace {

constexpr size_t kMostWeights = std::size(kAdaptationShifts);

// A bin, or the size of a light level.
struct Example {
  // The slope of the logarithm of its chance, where its weights have this sum.
  float error(float sum) const {
    if (!quantiser) return static_cast<float>(value) - 1 / (1 + std::exp(-sum));
    constexpr float kPullsPerSlope = 125;
    const auto fixed = static_cast<Weight>(std::lround(std::ldexp(sum, kProbabilityBits)));
    const SizeDistribution& distribution = kSizeDistributions[scale_of(fixed)][*quantiser];
    return static_cast<float>(distribution.pulls[distribution.symbol_of(value)]) / kPullsPerSlope;
  }

  uint16_t value;
  uint8_t count;
  std::optional<uint8_t> quantiser;
  std::array<uint16_t, kMostWeights> weights;
};

std::vector<Example> parse(const std::vector<BinLog>& logs) {
  std::vector<Example> examples;
  for (const BinLog& log : logs) {
    for (auto entry = log.begin(); entry != log.end(); entry += examples.back().count) {
      Example& example = examples.emplace_back();
      if (*entry == kLoggedSize) {
        example = {entry[3], static_cast<uint8_t>(entry[1]), static_cast<uint8_t>(entry[2]), {}};
        entry += 4;
      } else {
        example = {static_cast<uint16_t>(*entry % 2), static_cast<uint8_t>(*entry / 2), {}, {}};
        ++entry;
      }
      std::copy_n(entry, example.count, example.weights.begin());
    }
  }
  return examples;
}

// The initial weights matter most to small files, so a large one gives no more examples of the frequent
// kinds of bin, which are those with many weights, than a small one.
void thin_out(std::vector<Example>& examples, std::mt19937& random) {
  const auto is_level = [](const Example& example) { return example.count == kMostWeights || example.quantiser; };
  const double share = 200000.0 / static_cast<double>(std::ranges::count_if(examples, is_level) + 1);
  std::erase_if(examples, [&](const Example& example) {
    return example.count > 3 && std::ldexp(random(), -32) > (is_level(example) ? share : 2 * share);
  });
}

std::vector<Example> examples_from(const ViewFiles& files, double qp, bool learned, ThreadPool& pool) {
  Description description;
  description.format = files.format;
  description.grid = {1, files.side, files.views / files.side, std::vector(files.views, true)};
  FrameRun run;
  run.timeline.frames = std::clamp(files.frames, 1, kMaxFrames);
  order_in_hierarchy(run.timeline);
  EncoderSettings settings;
  settings.mode = GFC_MODE_PREDICTIVE;
  settings.target_value = qp;
  std::vector<BinLog> logs;
  const EncodeRequest request{[&](int position) { return files.load(position); }, [](double) {}, &logs};
  const ToolFlags tools = encode_unit({description, settings, request, pool, run}).header.tools;
  // A few drawings among the photographs are too few to teach the screen tools.
  return learned && tools.has(Tool::kScreen) ? std::vector<Example>() : parse(logs);
}

// AdaGrad, with a unit Gaussian prior on each weight.
std::vector<float> fit(const std::vector<Example>& examples) {
  std::vector<float> weights(kModelWeights);
  std::vector<float> squared_errors(kModelWeights, 1);
  std::vector<float> uses(kModelWeights);
  for (const Example& example : examples) {
    for (const int i : std::span(example.weights.data(), example.count)) uses[i] += 1;
  }
  for (const float rate : {0.5F, 0.25F, 0.1F}) {
    for (const Example& example : examples) {
      const std::span indices(example.weights.data(), example.count);
      float logit = 0;
      for (const int i : indices) logit += weights[i];
      const float error = example.error(logit);
      for (const int i : indices) {
        squared_errors[i] += error * error;
        weights[i] += rate * (error - weights[i] / uses[i]) / std::sqrt(squared_errors[i]);
      }
    }
  }
  return weights;
}

void print_page(const std::vector<float>& weights, bool learned) {
  std::cout
      << (learned ? "# Weights of the learned model\n\nThe tables of `CONTEXT_SHAPES` that a photograph uses,"
                  : "# Initial weights\n\nEach table of `CONTEXT_SHAPES`")
      << " in row-major order, in sixteenths of a logit.\n`tools/research/train_weights.cpp` writes this page.\n\n"
         "```python\n"
      << (learned ? "LEARNED" : "INITIAL") << "_WEIGHTS: dict[str, tuple[int, ...]] = {\n";
  auto weight = weights.begin();
  for (const auto& [name, size] : kContextTables) {
    if (learned && std::count(weight, weight + size, 0.0F) == size) {
      weight += size;
      continue;
    }
    std::cout << "    \"" << name << "\": (";
    for (int i = 0; i < size; ++i) {
      const long value = std::lround(std::ldexp(*weight++, kProbabilityBits - kInitialWeightShift));
      std::cout << (i % 18 == 0 ? "\n        " : " ") << std::clamp(value, -127L, 127L) << ',';
    }
    std::cout << "\n    ),\n";
  }
  std::cout << "}\n```\n";
}

void train(std::span<char*> paths) {
  const bool learned = !paths.empty() && paths[0] == std::string_view("--learned");
  paths = paths.subspan(learned ? 1 : 0);
  if (paths.empty()) throw std::runtime_error("name the pictures and folders of views to train on");
  ThreadPool pool(0);
  std::vector<std::vector<Example>> streams(2 * paths.size());
  pool.parallel_for(static_cast<int>(streams.size()), [&](int i) {
    // Each item gets a fine and a coarse QP, and the items spread over the range.
    const int qp = 15 + 14 * (i % 2) + i / 2 * 5 % 13;
    streams[i] = examples_from(ViewFiles(paths[i / 2]), qp, learned, pool);
    std::mt19937 random(i);
    thin_out(streams[i], random);
    streams[i].shrink_to_fit();
  });
  std::vector<Example> examples;
  for (const std::vector<Example>& stream : streams) examples.insert(examples.end(), stream.begin(), stream.end());
  std::mt19937 random(static_cast<unsigned>(examples.size()));
  std::ranges::shuffle(examples, random);
  print_page(fit(examples), learned);
}

}  // namespace
}  // namespace gfc

int main(int argc, char** argv) {
  try {
    gfc::train(std::span(argv, argc).subspan(1));
    return 0;
  } catch (const std::exception& error) {
    std::cerr << "train_weights: " << error.what() << '\n';
    return 1;
  }
}
