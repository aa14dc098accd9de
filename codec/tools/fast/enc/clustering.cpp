#include "tools/fast/enc/clustering.h"

#include <cmath>
#include <numeric>

namespace gfc::fast {
namespace {

// What a distribution takes to send, and what it adds to the decoder's time.
constexpr float kDistributionBits = 160;
// What one more run takes in the map.
constexpr float kRunBits = 6;

struct Context {
  int index;
  int total;
  std::vector<std::pair<int, int>> counts;  // Of the tokens that it has.
  int cluster = 0;
};

// The bits of each token in each cluster.
class Prices {
 public:
  using Costs = std::array<float, kMaxTables>;

  void set(int cluster, const Histogram& counts) {
    const float whole = std::log2(static_cast<float>(std::accumulate(counts.begin(), counts.end(), 1)));
    for (int token = 0; token < kTokens; ++token) {
      const float share = counts[token] > 0 ? std::log2(static_cast<float>(counts[token])) : -3;
      bits_[token][cluster] = std::min(whole - share, counts[token] > 0 ? kProbabilityBits : kProbabilityBits + 2.0F);
    }
  }

  Costs costs_of(const Context& context) const {
    Costs costs{};
    for (const auto& [token, count] : context.counts) {
      for (int cluster = 0; cluster < kMaxTables; ++cluster)
        costs[cluster] += static_cast<float>(count) * bits_[token][cluster];
    }
    return costs;
  }

 private:
  std::vector<Costs> bits_{kTokens};
};

int cheapest(const Prices::Costs& costs, size_t clusters) {
  return static_cast<int>(std::min_element(costs.begin(), costs.begin() + clusters) - costs.begin());
}

void add(const Context& context, Histogram& cluster) {
  for (const auto& [token, count] : context.counts) cluster[token] += count;
}

// From the largest context down, each starts a cluster if that pays.
size_t seed_clusters(const std::vector<Context>& contexts, std::span<const Histogram> histograms, Prices& prices) {
  std::vector<const Context*> order;
  order.reserve(contexts.size());
  for (const Context& context : contexts) order.push_back(&context);
  std::ranges::stable_sort(order, std::greater(), &Context::total);
  size_t clusters = 0;
  for (const Context* context : order) {
    if (clusters == kMaxTables || (clusters > 0 && context->total < 16)) break;
    float alone = kDistributionBits;
    for (const auto& [token, count] : context->counts)
      alone += static_cast<float>(count * std::log2(1.0 * context->total / count));
    const Prices::Costs costs = prices.costs_of(*context);
    if (clusters == 0 || alone < costs[cheapest(costs, clusters)])
      prices.set(static_cast<int>(clusters++), histograms[context->index]);
  }
  return clusters;
}

// Returns the clusters that some context chose.
std::vector<Histogram> assign(std::vector<Context>& contexts, const Prices& prices, size_t count) {
  std::vector<Histogram> clusters;
  std::vector<int> numbers(count, -1);
  int last = 0;
  for (Context& context : contexts) {
    Prices::Costs costs = prices.costs_of(context);
    costs[last] -= kRunBits;
    last = cheapest(costs, count);
    if (numbers[last] < 0) {
      numbers[last] = static_cast<int>(clusters.size());
      clusters.emplace_back();
    }
    context.cluster = numbers[last];
    add(context, clusters[context.cluster]);
  }
  return clusters;
}

int nearest_code(double frequency) {
  const int octave = std::max(floor_log2(static_cast<int>(frequency) | 1), 2);
  return std::clamp(4 * (octave - 2) + static_cast<int>(std::lround(frequency / (1 << (octave - 2)))), 1,
                    kMaxFrequencyCode);
}

Distribution distribution_of(const Histogram& counts) {
  Distribution result;
  result.main_token = static_cast<int>(std::ranges::max_element(counts) - counts.begin());
  const double total = std::accumulate(counts.begin(), counts.end(), 0.0);
  // Rare tokens take more than their share, and rounding errs; the others shrink until the main one keeps most of its
  // own.
  for (double scale = kTotalFrequency / total;; scale *= 0.99) {
    int rest = kTotalFrequency;
    for (int token = 0; token < kTokens; ++token) {
      if (counts[token] > 0) result.tokens = token + 1;
      if (counts[token] == 0 || token == result.main_token) continue;
      result.codes[token] = nearest_code(counts[token] * scale);
      rest -= frequency_of_code(result.codes[token]);
    }
    if (rest > 0.95 * counts[result.main_token] * scale) return result;
  }
}

}  // namespace

BandModel cluster_contexts(std::span<const Histogram> contexts) {
  std::vector<Context> used;
  for (int index = 0; index < std::ssize(contexts); ++index) {
    const int total = std::accumulate(contexts[index].begin(), contexts[index].end(), 0);
    if (total == 0) continue;
    used.push_back({index, total, {}});
    for (int token = 0; token < kTokens; ++token) {
      if (contexts[index][token] > 0) used.back().counts.emplace_back(token, contexts[index][token]);
    }
  }
  Prices prices;
  std::vector<Histogram> clusters(seed_clusters(used, contexts, prices));
  constexpr int kRounds = 3;
  for (int round = 0; round < kRounds; ++round) {
    for (int i = 0; round > 0 && i < std::ssize(clusters); ++i) prices.set(i, clusters[i]);
    clusters = assign(used, prices, clusters.size());
  }
  BandModel model{std::vector<Distribution>(clusters.size()), std::vector<uint8_t>(contexts.size())};
  std::ranges::transform(clusters, model.distributions.begin(), distribution_of);
  // A context that is not used goes on with the run before it.
  for (size_t i = 0; i < used.size(); ++i) {
    const size_t end = i + 1 < used.size() ? used[i + 1].index : contexts.size();
    std::fill(&model.map[used[i].index], model.map.data() + end, used[i].cluster);
  }
  return model;
}

}  // namespace gfc::fast
