#include "modes/vq/enc/training.h"

#include <cmath>
#include <numeric>
#include <queue>

namespace gfc::vq {
namespace {

// Clusters are kept in order of brightness, and a block looks no further than this many batches from its own.
constexpr int kReach = 64;
// A whole block looks only at this many entries, those nearest to its own. One that has background pixels may suit an
// entry that differs widely in them, so it looks at all within reach.
constexpr int kNeighbours = 3 * kBatchEntries;

// Refinement gains about this many dB at most, so further from the floor the next doubling is certain.
constexpr double kHopefulGap = 0.6;

void put_entry(const Vector& entry, std::span<Batch> batches, size_t place) {
  for (int k = 0; k < kComponents; ++k) batches[place / kBatchEntries].values[k][place % kBatchEntries] = entry[k];
}

class Trainer {
 public:
  Trainer(std::vector<Block> blocks, const TrainingTask& task, ThreadPool& pool)
      : task_(task), pool_(pool), blocks_(std::move(blocks)), spare_(blocks_.size()), choices_(blocks_.size()) {
    for (int mask = 0; mask <= kWholeMask; ++mask) {
      for (int k = 0; k < kComponents; ++k) {
        if ((mask >> k / kPixelStride & 1) != 0 && k % kPixelStride < task.format.channels())
          components_[mask].push_back(k);
      }
    }
    for (const Block& block : blocks_) pixels_ += std::popcount(block.mask);
    allowed_ = allowance(task.psnr, pixels_, task.format);
    clusters_ = {blocks_.empty() ? Cluster{} : cluster_of(blocks_)};
  }

  Quantised train() {
    for (int size = 2; size <= kMaxEntries && !distortion().is_within(allowed_); size *= 2) {
      split_to(size);
      sort_by_brightness();
      find_neighbours();
      refine();
      std::erase_if(clusters_, [](const Cluster& cluster) { return cluster.blocks.empty(); });
    }
    return result();
  }

 private:
  Cluster cluster_of(std::span<Block> blocks) const { return make_cluster(blocks, task_.format, task_.background); }

  Distortion distortion() const {
    Distortion sum;
    for (const Cluster& cluster : clusters_) sum += cluster.distortion;
    return sum;
  }
  double gap() const { return std::min(task_.psnr, kExactPsnr) - Psnr(distortion(), pixels_, task_.format).lower(); }

  void for_each_cluster(const std::function<void(int)>& body) {
    const auto count = static_cast<int>(clusters_.size());
    const int shares = std::min(count, 8 * pool_.threads());
    pool_.parallel_for(shares, [&](int share) {
      for (int i = share; i < count; i += shares) body(i);
    });
  }

  // Splitting the worst cluster each time, not every cluster once, spends no entries where there is nothing to gain.
  // The last doubling stops at the floor: with few blocks to an entry, a whole one would pass it by up to 5 dB.
  void split_to(size_t size) {
    std::priority_queue<std::pair<double, size_t>> worst;
    const auto offer = [&](size_t i) { worst.emplace(clusters_[i].distortion.total(), i); };
    for (size_t i = 0; i < clusters_.size(); ++i) offer(i);
    Distortion sum = distortion();
    while (clusters_.size() < size && worst.top().first > 0 && !sum.is_within(allowed_)) {
      const size_t i = worst.top().second;
      worst.pop();
      sum -= clusters_[i].distortion;
      const size_t first = bisect(clusters_[i]);
      clusters_.push_back(cluster_of(clusters_[i].blocks.subspan(first)));
      clusters_[i] = cluster_of(clusters_[i].blocks.first(first));
      sum += clusters_[i].distortion + clusters_.back().distortion;
      offer(i);
      offer(clusters_.size() - 1);
    }
  }

  void sort_by_brightness() {
    std::vector<std::pair<int, size_t>> order;
    order.reserve(clusters_.size());
    for (const Cluster& cluster : clusters_)
      order.emplace_back(std::accumulate(cluster.entry.begin(), cluster.entry.end(), 0), order.size());
    std::ranges::sort(order);
    const std::vector<Cluster> unsorted = clusters_;
    std::ranges::transform(order, clusters_.begin(), [&](const auto& place) { return unsorted[place.second]; });
  }

  // The last entry fills the last batch. Searches take the first of equals, so they never name a copy.
  void fill_table() {
    table_.resize(ceil_div(static_cast<int>(clusters_.size()), kBatchEntries));
    for (size_t i = 0; i < table_.size() * kBatchEntries; ++i)
      put_entry(clusters_[std::min(i, clusters_.size() - 1)].entry, table_, i);
  }

  // The first entry within reach of a cluster, and the batches from there on.
  std::pair<int, std::span<const Batch>> within_reach(int cluster) const {
    const int first = std::max(cluster / kBatchEntries - kReach, 0);
    const int end = std::min(cluster / kBatchEntries + kReach, static_cast<int>(table_.size()));
    return {first * kBatchEntries, std::span(table_).subspan(first, end - first)};
  }

  Query query_of(const Vector& vector, int mask) const {
    Query query{components_[mask], {}};
    std::ranges::copy(vector, query.values.begin());
    return query;
  }

  void find_neighbours() {
    neighbours_.resize(clusters_.size() > kNeighbours ? clusters_.size() : 0);
    if (neighbours_.empty()) return;
    fill_table();
    for_each_cluster([&](int i) {
      const auto [first, batches] = within_reach(i);
      float distances[2 * kReach * kBatchEntries];
      search_kernels().distances(query_of(clusters_[i].entry, kWholeMask), batches, distances);
      // Floats that are not negative sort as their bits do.
      uint64_t ranked[std::size(distances)];
      const size_t count = std::min(batches.size() * kBatchEntries, clusters_.size() - first);
      for (size_t j = 0; j < count; ++j)
        ranked[j] = uint64_t{std::bit_cast<uint32_t>(distances[j])} << 32 | (first + j);
      std::nth_element(ranked, ranked + kNeighbours, ranked + count);
      std::sort(ranked, ranked + kNeighbours);
      std::copy_n(ranked, kNeighbours, neighbours_[i].begin());
    });
  }

  void choose_entries(int cluster) {
    const auto nearest = search_kernels().nearest;
    const auto [first, batches] = within_reach(cluster);
    std::array<Batch, kNeighbours / kBatchEntries> near;
    for (int j = 0; j < kNeighbours && !neighbours_.empty(); ++j)
      put_entry(clusters_[neighbours_[cluster][j]].entry, near, j);
    for (const Block& block : clusters_[cluster].blocks) {
      const Query query = query_of(block.samples, block.mask);
      choices_[&block - blocks_.data()] = block.mask == kWholeMask && !neighbours_.empty()
                                              ? neighbours_[cluster][nearest(query, near)]
                                              : static_cast<uint16_t>(first + nearest(query, batches));
    }
  }

  // Lloyd's iteration: each block moves to its nearest entry, and each entry to the middle of its blocks.
  void iterate() {
    fill_table();
    for_each_cluster([&](int i) { choose_entries(i); });
    std::vector<size_t> starts(clusters_.size() + 1);
    for (const uint16_t choice : choices_) ++starts[choice];
    std::partial_sum(starts.begin(), starts.end(), starts.begin());
    for (size_t i = blocks_.size(); i-- > 0;) spare_[--starts[choices_[i]]] = blocks_[i];
    blocks_.swap(spare_);
    for_each_cluster([&](int i) {
      const std::span<Block> blocks = std::span(blocks_).subspan(starts[i], starts[i + 1] - starts[i]);
      clusters_[i] = blocks.empty() ? Cluster{blocks, clusters_[i].entry, {}} : cluster_of(blocks);
    });
  }

  void refine() {
    const double least_gain = 0.02 * std::pow(0.6, task_.effort - 5);
    for (int round = 0; round < 4 * task_.effort; ++round) {
      const double before = gap();
      iterate();
      const double after = gap();
      reported_ = std::max(reported_, 1 / (1 + std::max(after, 0.0)));
      task_.progress(reported_);
      if (after > kHopefulGap || before - after < least_gain) break;
    }
  }

  Quantised result() {
    Quantised quantised{std::move(spare_), std::move(choices_), {}};
    for (const Cluster& cluster : clusters_) {
      for (const Block& block : cluster.blocks) {
        quantised.blocks[block.id] = block;
        quantised.indices[block.id] = static_cast<uint16_t>(quantised.entries.size());
      }
      quantised.entries.push_back(cluster.entry);
    }
    return quantised;
  }

  const TrainingTask& task_;
  ThreadPool& pool_;
  std::vector<Block> blocks_;  // Those of each cluster lie together.
  std::vector<Block> spare_;
  std::vector<uint16_t> choices_;
  std::array<std::vector<int>, kWholeMask + 1> components_;  // By mask.
  double pixels_ = 0;
  Distortion allowed_;
  double reported_ = 0;
  std::vector<Cluster> clusters_;
  std::vector<Batch> table_;
  std::vector<std::array<uint16_t, kNeighbours>> neighbours_;  // Empty while there are no more entries than that.
};

}  // namespace

Quantised train_dictionary(std::vector<Block> blocks, const TrainingTask& task, ThreadPool& pool) {
  return Trainer(std::move(blocks), task, pool).train();
}

}  // namespace gfc::vq
