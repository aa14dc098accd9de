#include "tools/views/enc/lifting.h"

#include <cmath>

#include "kernels/enc/search_kernels.h"

namespace gfc {
namespace {

// Half of a residual is left uncoded where its weighted squared error is worth this many bits for each sample.
constexpr float kKneeBits = 1.5F;
// Nothing is trusted to last for longer.
constexpr float kMostSpans = 6;
constexpr int kCellArea = kCell * kCell;

Plane<float> without_margin(const Plane<float>& plane) {
  Plane<float> copy = Plane<float>::unset(plane.width(), plane.height());
  copy_block(plane.at(0, 0), copy.at(0, 0), plane.width(), plane.height());
  return copy;
}

// For each sample of a row of cells.
void spread_row(const Plane<float>& cells, int y, std::vector<float>& spread) {
  for (int x = 0; x < cells.width(); ++x) std::fill_n(&spread[x * kCell], kCell, cells[y][x]);
}

// out = base + factor * (a - b), with a factor for each cell.
void add_scaled_difference(const SamplePlane* base, const Plane<float>& factors, const SamplePlane& a,
                           const SamplePlane& b, SamplePlane& out) {
  std::vector<float> spread(out.width());
  const std::vector<Sample> zeros(out.width());
  for (int y = 0; y < out.height(); ++y) {
    if (y % kCell == 0) spread_row(factors, y / kCell, spread);
    search_kernels().add_scaled_differences(base != nullptr ? (*base)[y] : zeros.data(), a[y], b[y], spread.data(),
                                            out[y], out.width());
  }
  out.extend_edges();
}

class ChannelLifter {
 public:
  ChannelLifter(std::span<LiftedView> views, const ImageFormat& format, int channel, double lambda, ThreadPool& pool)
      : views_(views),
        format_(format),
        channel_(channel),
        knee_(kKneeBits * kCellArea * static_cast<float>(lambda)),
        pool_(pool),
        states_(views.size()) {
    for (const LiftedView& view : views) {
      for (const int reference : view.references) states_[reference].is_reference = true;
    }
    for (size_t index = 0; index < views.size(); ++index) states_[index].is_reference |= views[index].spans_to_come > 0;
  }

  // Views come from the last to the first, so all that lean on this one have pulled at it.
  void update(int index) {
    State& state = states_[index];
    if (views_[index].is_fixed) {
      state.pull = {};
      return;
    }
    if (views_[index].spans_to_come > 0 && state.future.empty()) note_pulls_in_time();
    const Rect cells = cells_of(original(index).bounds());
    if (state.pull.forces.empty()) {
      state.importance = Plane<float>::unset(cells.width, cells.height);
      state.importance.fill(cells, views_[index].own_weight);
    } else {
      follow_pull(index, std::exchange(state.pull, {}));
    }
    if (views_[index].references.empty()) return;
    if (views_[index].spans_to_come > 0) add_future(index, std::exchange(state.future, {}));
    std::vector<Pull*> pulls;
    for (const int reference : views_[index].references) pulls.push_back(&pull_on(reference));
    const PlanePredictor predictor = predictor_of(index);
    pass_back(views_[index].prediction, predictor, pull_of(index, prediction_of(index, predictor)), format_, channel_,
              pulls, pool_);
    if (!state.is_reference) state.importance = {};
  }

  // Views come from the first to the last. Leaves out of each what coding would.
  void predict(int index) {
    State& state = states_[index];
    if (!state.is_reference || views_[index].references.empty()) return;
    const SamplePlane prediction = prediction_of(index, predictor_of(index));
    if (state.samples.empty()) state.samples = original(index).clone();
    add_scaled_difference(&state.samples, uncoded_shares(index, prediction), prediction, state.samples, state.samples);
  }

  void finish(int index) {
    State& state = states_[index];
    if (!state.is_reference || views_[index].is_fixed) return;
    if (!state.samples.empty()) views_[index].planes[channel_] = std::move(state.samples);
    views_[index].importance.push_back(std::move(state.importance));
  }

 private:
  struct State {
    bool is_reference = false;
    SamplePlane samples;      // Empty while they are the original's.
    Plane<float> importance;  // For each cell.
    Pull pull;                // From the first dependant's update to this view's.
    Plane<float> future;      // The importance that other frames give it, if later units lean on it.
  };

  const SamplePlane& original(int index) const { return views_[index].planes[channel_]; }
  const SamplePlane& samples(int index) const {
    return states_[index].samples.empty() ? original(index) : states_[index].samples;
  }

  Pull& pull_on(int index) {
    Pull& pull = states_[index].pull;
    if (!pull.forces.empty()) return pull;
    const Rect bounds = original(index).bounds();
    pull.forces = Plane<float>::unset(bounds.width, bounds.height, kCell, pool_.buffers());
    pull.forces.fill({-kCell, -kCell, bounds.width + 2 * kCell, bounds.height + 2 * kCell}, 0);
    pull.weights = {bounds.width / kCell, bounds.height / kCell, 1};
    pull.weights.fill(pull.weights.bounds(), views_[index].own_weight);
    return pull;
  }

  // A frame's views stand together, so all that has pulled at them so far lies in other frames.
  void note_pulls_in_time() {
    for (int index = 0; index < std::ssize(views_); ++index) {
      if (views_[index].spans_to_come > 0) states_[index].future = without_margin(pull_on(index).weights);
    }
  }

  // The next unit will lean on the view as this one does from the other side. And a cell that has lasted since the
  // view's reference is likely to last as long again, and again.
  void add_future(int index, const Plane<float>& past) {
    Plane<float>& importance = states_[index].importance;
    const float spans = std::min(views_[index].spans_to_come, kMostSpans);
    for (int y = 0; y < past.height(); ++y) {
      for (int x = 0; x < past.width(); ++x) importance[y][x] += std::min(spans, 1.0F) * (past[y][x] - 1);
    }
    const Plane<float> shares = uncoded_shares(index, prediction_of(index, predictor_of(index)));
    for (int y = 0; y < past.height(); ++y) {
      for (int x = 0; x < past.width(); ++x) {
        const float lasting = shares[y][x] * spans / (1 + (1 - shares[y][x]) * spans);
        importance[y][x] += (2 * past[y][x] - 1) * lasting;
      }
    }
  }

  void follow_pull(int index, const Pull& pull) {
    SamplePlane moved = blank_plane(format_, channel_, pool_.buffers());
    std::vector<float> weights(moved.width());
    for (int y = 0; y < moved.height(); ++y) {
      if (y % kCell == 0) spread_row(pull.weights, y / kCell, weights);
      search_kernels().follow_forces(samples(index)[y], original(index)[y], views_[index].own_weight, pull.forces[y],
                                     weights.data(), moved[y], moved.width());
    }
    moved.extend_edges();
    states_[index].samples = std::move(moved);
    states_[index].importance = without_margin(pull.weights);
  }

  PlanePredictor predictor_of(int index) const { return views_[index].prediction.predictor(format_, channel_, pool_); }

  SamplePlane prediction_of(int index, const PlanePredictor& predictor) const {
    std::vector<const SamplePlane*> references;
    for (const int reference : views_[index].references) references.push_back(&samples(reference));
    return predictor.predict(references, views_[index].prediction.warps);
  }

  // For each cell, about how much of the residual the quantiser will leave out.
  Plane<float> uncoded_shares(int index, const SamplePlane& prediction) const {
    const Plane<float>& importance = states_[index].importance;
    Plane<float> shares = Plane<float>::unset(importance.width(), importance.height());
    search_kernels().cell_errors(prediction.at(0, 0), prediction.at(0, 0), samples(index).at(0, 0), 0, shares.at(0, 0),
                                 {prediction.width(), prediction.height()});
    for (int y = 0; y < shares.height(); ++y) {
      for (int x = 0; x < shares.width(); ++x) shares[y][x] = knee_ / (knee_ + importance[y][x] * shares[y][x]);
    }
    return shares;
  }

  PackedPull pull_of(int index, const SamplePlane& prediction) const {
    Plane<float> weights = uncoded_shares(index, prediction);
    float most = 1;
    for (int y = 0; y < weights.height(); ++y) {
      for (int x = 0; x < weights.width(); ++x) {
        most = std::max(most, states_[index].importance[y][x]);
        weights[y][x] *= states_[index].importance[y][x];
      }
    }
    // No weighted residual exceeds half the root of most * knee, and the filters get as much room again.
    PackedPull pull{blank_plane(format_, channel_, pool_.buffers()), weights.clone(),
                    std::sqrt(most * knee_) / kSampleLimit};
    for (int y = 0; y < weights.height(); ++y) {
      for (int x = 0; x < weights.width(); ++x) weights[y][x] /= pull.force_unit;
    }
    add_scaled_difference(nullptr, weights, samples(index), prediction, pull.forces);
    return pull;
  }

  std::span<LiftedView> views_;
  const ImageFormat& format_;
  int channel_;
  float knee_;
  ThreadPool& pool_;
  std::vector<State> states_;
};

}  // namespace

void lift(std::span<LiftedView> views, const ImageFormat& format, std::span<const double> lambdas, int rounds,
          const std::function<void()>& on_view, ThreadPool& pool) {
  std::vector<int> order;
  for (int index = 0; index < std::ssize(views); ++index) {
    if (!views[index].planes.empty()) order.push_back(index);
  }
  for (int channel = 0; channel < format.colour_channels(); ++channel) {
    ChannelLifter lifter(views, format, channel, lambdas[channel], pool);
    for (int round = 0; round < rounds; ++round) {
      if (round > 0) std::ranges::for_each(order, [&](int index) { lifter.predict(index); });
      for (size_t i = order.size(); i-- > 0;) {
        lifter.update(order[i]);
        on_view();
      }
    }
    for (const int index : order) lifter.finish(index);
  }
  for (LiftedView& view : views) {
    view.prediction = {};
    if (view.importance.empty()) view.planes.clear();
  }
}

}  // namespace gfc
