#include "tools/views/enc/view_filter_fit.h"

#include <cmath>

#include "entropy/enc/bin_writer.h"
#include "kernels/enc/search_kernels.h"
#include "tools/views/enc/reference_pruning.h"

namespace gfc {
namespace {

// Part of the gain of a finer map is only noise.
constexpr float kMapBitWeight = 2;
constexpr float kFilterOverheadBits = 10;
constexpr float kSquareLabelBits = 0.5F;
// A seed is not fitted yet, so it need earn only this share of its bits.
constexpr float kSeedToll = 0.05F;
constexpr int kMostLeaningSeeds = kMaxViewFilters - 3;

// Far references give little beyond their centre taps, and the work grows with the square of the taps.
bool is_worth_fitting(const FilterProblem& problem, int reference, int tap) {
  const FilterShape& shape = problem.shape;
  if (problem.warped[reference].empty()) return false;
  if (tap == 4) return true;
  if (tap % 2 == 0) return problem.settings.fits_diagonal_taps && !shape.chroma && reference < 4;
  return reference < std::max(shape.chroma ? 4 : 8, shape.nearest_count);
}

// Moments are gathered over the references' taps, less the default prediction, and then turned into
// those of the coefficients.
class Fitter {
 public:
  explicit Fitter(const FilterProblem& problem)
      : problem_(problem),
        cost_(problem.lambda),
        default_(SamplePlane::unset(problem.source.width(), problem.source.height())),
        constants_(problem.source.width(), 2) {
    const FilterShape& shape = problem.shape;
    const FilterWeights plain = shape.weights(ViewFilter(shape.size()));
    FilterKernel(plain, problem.warped).apply(default_.bounds(), default_.at(0, 0));
    constants_.fill({0, 1, constants_.width(), 1}, kSampleUnit);

    std::vector<std::pair<int, int>> taps;
    for (int r = 0; r < std::ssize(problem.warped); ++r) {
      for (int tap = 0; tap < 9; ++tap) {
        if (!is_worth_fitting(problem, r, tap)) continue;
        taps.emplace_back(r, tap);
        terms_.push_back({problem.warped[r].at(tap % 3 - 1, tap / 3 - 1), default_.at(0, 0)});
      }
    }
    const ConstSamples zero{constants_[0], 0};
    terms_.push_back({default_.at(0, 0), zero});
    terms_.push_back({{constants_[1], 0}, zero});
    terms_.push_back({problem.source.at(0, 0), default_.at(0, 0)});

    // A coefficient can be fitted if all the taps that it moves are measured. The probe divides evenly.
    constexpr int kProbe = 1680;
    std::vector<Eigen::VectorXd> columns;
    for (int i = 0; i < shape.size(); ++i) {
      ViewFilter probe(shape.size());
      probe[i] = i == 0 ? 120 : kProbe;
      FilterWeights moved = shape.weights(probe);
      Eigen::VectorXd column = Eigen::VectorXd::Zero(std::ssize(terms_));
      for (size_t t = 0; t < taps.size(); ++t) {
        const auto [r, tap] = taps[t];
        column[static_cast<int>(t)] =
            std::ldexp(std::exchange(moved.taps[r][tap], plain.taps[r][tap]) - plain.taps[r][tap], -kViewFilterBits);
      }
      if (moved.taps != plain.taps) continue;
      column[std::ssize(taps)] = column.sum();
      column[std::ssize(taps) + 1] = 2.0 * moved.bias / kSampleUnit;
      columns.emplace_back(column / probe[i]);
      fitted_.push_back(i);
    }
    columns.emplace_back(Eigen::VectorXd::Unit(std::ssize(terms_), std::ssize(terms_) - 1));
    to_coefficients_.resize(std::ssize(terms_), std::ssize(columns));
    for (int i = 0; i < std::ssize(columns); ++i) to_coefficients_.col(i) = columns[i];
  }

  // Measures one row of cells in `sparsity`. Where `errors` are large, or else the default's, a residual will be
  // coded and the error counts for less. Only the last fit leaves out references.
  std::vector<ViewFilter> fit(const Labels& labels, int count, const Plane<float>* errors, int sparsity,
                              bool is_last) const {
    // Bands do not follow the count of threads, so neither does the rounding of the sums.
    const int band = round_up(192, kCell * sparsity);
    std::vector<std::vector<Moments>> bands(ceil_div(default_.height(), band));
    problem_.pool.parallel_for(static_cast<int>(bands.size()), [&](int i) {
      bands[i] = measure(labels, count, errors, sparsity,
                         Rect{0, i * band, default_.width(), band}.clipped_to(default_.bounds()));
    });
    const CoefficientCode code{1, kMaxViewCoefficient, [&](int i, int value) {
                                 return bits_of([&](BinCounter& c) {
                                   code_view_coefficient(c, problem_.model, problem_.shape, fitted_[i], value / 2,
                                                         value / 2, value);
                                 });
                               }};
    const double lambda = sparse_lambda(problem_.lambda, sparsity);
    std::vector<ViewFilter> filters(count, ViewFilter(problem_.shape.size()));
    std::vector<Moments>& sums = bands[0];
    problem_.pool.parallel_for(count, [&](int f) {
      for (size_t i = 1; i < bands.size(); ++i) sums[f] += bands[i][f];
      sums[f] = to_coefficients_.transpose() * sums[f] * to_coefficients_;
    });
    if (is_last) prune_references(sums, optional_references(), lambda, problem_.reference_price);
    problem_.pool.parallel_for(count, [&](int f) {
      const FittedFilter fitted = fit_filter(sums[f], lambda, code);
      if (fitted.cost >= sums[f].reverse()(0, 0) / lambda) return;
      for (size_t i = 0; i < fitted_.size(); ++i) filters[f][fitted_[i]] = fitted.coefficients[i];
    });
    return filters;
  }

 private:
  // The nearest references make the default, and so are always warped.
  std::vector<FeatureRange> optional_references() const {
    const auto first_of = [&](int reference) {
      return static_cast<int>(std::ranges::lower_bound(fitted_, (reference + 1) * kFilterTerms) - fitted_.begin());
    };
    std::vector<FeatureRange> ranges;
    for (int r = problem_.shape.nearest_count; r < problem_.shape.reference_count; ++r) {
      if (first_of(r + 1) > first_of(r)) ranges.push_back({first_of(r), first_of(r + 1) - first_of(r)});
    }
    return ranges;
  }

  std::vector<Moments> measure(const Labels& labels, int count, const Plane<float>* errors, int sparsity,
                               const Rect& bounds) const {
    std::vector<MomentSums> sums;
    sums.reserve(count);
    for (int f = 0; f < count; ++f) sums.emplace_back(static_cast<int>(terms_.size()));
    const int cell_width = kCell >> problem_.shift_x;
    const int cell_height = kCell >> problem_.shift_y;
    for (int y = bounds.y; y < bounds.bottom(); y += kCell * sparsity) {
      const int32_t* row = labels[y / cell_height];
      for (int x = 0, end = 0; x < bounds.width; x = end) {
        const int label = row[x / cell_width];
        while (end < std::min((x | 15) + 1, bounds.width) && row[end / cell_width] == label) end += kCell;
        const Rect rect{x, y, end - x, kCell};
        float error = 0;
        if (errors != nullptr) {
          for (int i = x; i < end; i += kCell) error += (*errors)[y / kCell][i / kCell];
        } else {
          error = search_kernels().squared_error(problem_.source.at(x, y), default_.at(x, y), {rect.width, kCell});
        }
        sums[label].add(terms_, rect,
                        static_cast<float>(sparsity) * cost_.weight(error * kCell / static_cast<float>(rect.width)));
      }
    }
    std::vector<Moments> moments(count);
    std::ranges::transform(sums, moments.begin(), &MomentSums::finish);
    return moments;
  }

  const FilterProblem& problem_;
  ResidualCost cost_;
  SamplePlane default_;
  SamplePlane constants_;  // A row of zeros, and a row of kSampleUnit.
  std::vector<Difference> terms_;
  std::vector<int> fitted_;
  Eigen::MatrixXd to_coefficients_;
};

// Each filter's squared error in each cell.
std::vector<Plane<float>> measure_filters(const FilterProblem& problem, const std::vector<ViewFilter>& filters) {
  const Rect bounds = problem.source.bounds();
  std::vector<Plane<float>> errors;
  std::vector<FilterKernel> filter_kernels;
  for (const ViewFilter& filter : filters) {
    filter_kernels.emplace_back(problem.shape.weights(filter), problem.warped);
    errors.push_back(Plane<float>::unset(bounds.width / kCell, bounds.height / kCell));
  }
  problem.pool.parallel_for(ceil_div(bounds.height, kSuperblock), [&](int band) {
    SamplePlane row = SamplePlane::unset(bounds.width, kCell);
    for (int y = band * kSuperblock; y < std::min((band + 1) * kSuperblock, bounds.height); y += kCell) {
      for (size_t f = 0; f < filters.size(); ++f) {
        filter_kernels[f].apply({0, y, bounds.width, kCell}, row.at(0, 0));
        search_kernels().cell_errors(row.at(0, 0), row.at(0, 0), problem.source.at(0, y), 0, errors[f].at(0, y / kCell),
                                     {bounds.width, kCell});
      }
    }
  });
  return errors;
}

void assign_filters(const FilterProblem& problem, const std::vector<Plane<float>>& errors, FilterChoice& choice) {
  const ResidualCost cost(problem.lambda);
  LabelMap map = LabelMap::of_filters(errors[0].bounds(), static_cast<int>(errors.size()));
  choice.script = {};
  map.for_each_root([&](const Rect& root) {
    if (errors.size() == 1) return;
    const Rect cells = root.clipped_to(errors[0].bounds());
    RootOptions options;
    for (const Plane<float>& plane : errors) {
      CellCosts::Cells block{};
      for (int y = 0; y < cells.height; ++y) {
        for (int x = 0; x < cells.width; ++x) block[y][x] = cost.of_cell(plane[cells.y + y][cells.x + x]);
      }
      options.labels.push_back({static_cast<int>(options.labels.size()), CellCosts(block)});
    }
    search_labels(map, problem.model, root, options, {kMapBitWeight, problem.settings.least_map_side}, choice.script);
  });
  choice.filter_of_cell = std::move(map.labels);
}

// Drops the filters that save less than they cost, the least useful first. Savings are judged on squares of
// 16x16 samples, which cost little to label.
void drop_useless(const FilterProblem& problem, float toll, std::vector<ViewFilter>& filters,
                  std::vector<Plane<float>>& errors) {
  const ResidualCost cost(problem.lambda);
  constexpr int kSide = 4;
  const Rect cells = errors[0].bounds();
  std::vector<std::vector<float>> squares;
  std::vector<float> bits;
  for (size_t f = 0; f < filters.size(); ++f) {
    std::vector<float>& sums = squares.emplace_back(ceil_div(cells.width, kSide) * ceil_div(cells.height, kSide));
    for (int y = 0; y < cells.height; ++y) {
      for (int x = 0; x < cells.width; ++x)
        sums[y / kSide * ceil_div(cells.width, kSide) + x / kSide] += cost.of_cell(errors[f][y][x]);
    }
    bits.push_back(toll * (kFilterOverheadBits + bits_of([&](BinCounter& c) {
                             code_view_filter(c, problem.model, problem.shape, filters[f]);
                           })));
  }
  while (filters.size() > 1) {
    std::vector<float> deficits = bits;
    for (size_t i = 0; i < squares[0].size(); ++i) {
      size_t best = 0;
      float second = std::numeric_limits<float>::infinity();
      for (size_t f = 1; f < filters.size(); ++f) {
        second = std::min(second, std::max(squares[f][i], squares[best][i]));
        if (squares[f][i] < squares[best][i]) best = f;
      }
      deficits[best] -= std::max(second - squares[best][i] - kSquareLabelBits, 0.0F);
    }
    const auto worst = std::ranges::max_element(deficits) - deficits.begin();
    if (deficits[worst] < 0) break;
    filters.erase(filters.begin() + worst);
    errors.erase(errors.begin() + worst);
    squares.erase(squares.begin() + worst);
    bits.erase(bits.begin() + worst);
  }
}

// Variations on the filter for the whole view: leaning on each near reference, softer, and sharper.
std::vector<ViewFilter> seed_filters(const FilterProblem& problem, const ViewFilter& whole) {
  const FilterShape& shape = problem.shape;
  std::vector<ViewFilter> seeds{whole};
  const int lean = 1 << (shape.precision - 1);
  for (int r = 0; r < std::min<ptrdiff_t>(std::ssize(problem.warped), kMostLeaningSeeds) && problem.warped.size() > 1;
       ++r) {
    ViewFilter& seed = seeds.emplace_back(whole);
    for (size_t i = kFilterTerms; i < seed.size(); ++i) seed[i] /= 2;
    seed[static_cast<size_t>(r + 1) * kFilterTerms] += lean;
  }
  for (const int change : {1, -1}) {
    ViewFilter& seed = seeds.emplace_back(whole);
    for (const int term : {1, 2}) seed[term] += change * (1 << shape.precision) / (change > 0 ? 4 : 8);
  }
  return seeds;
}

}  // namespace

FilterChoice choose_filters(const FilterProblem& problem, std::span<const ViewFilter> drafts) {
  const bool is_drafted = !drafts.empty() && problem.settings.fit_rounds > 0;
  const int rounds = is_drafted ? std::max(problem.settings.fit_rounds - 1, 1) : problem.settings.fit_rounds;
  FilterChoice choice;
  choice.filter_of_cell = {problem.source.width() / kCell, problem.source.height() / kCell};
  const Fitter fitter(problem);
  if (is_drafted) {
    choice.filters.assign(drafts.begin(), drafts.end());
  } else {
    choice.filters =
        fitter.fit(choice.filter_of_cell, 1, nullptr, rounds > 0 || problem.settings.is_hasty ? 7 : 3, rounds == 0);
    if (rounds == 0) return choice;
    choice.filters = seed_filters(problem, choice.filters[0]);
  }
  for (int round = 0;; ++round) {
    std::vector<Plane<float>> errors = measure_filters(problem, choice.filters);
    drop_useless(problem, round == 0 && !is_drafted ? kSeedToll : 1.0, choice.filters, errors);
    assign_filters(problem, errors, choice);
    if (round == rounds) return choice;
    Plane<float>& chosen = errors[0];
    for (int y = 0; y < chosen.height(); ++y) {
      for (int x = 0; x < chosen.width(); ++x) chosen[y][x] = errors[choice.filter_of_cell[y][x]][y][x];
    }
    const bool is_last = round + 1 == rounds;
    choice.filters =
        fitter.fit(choice.filter_of_cell, static_cast<int>(choice.filters.size()), &chosen, is_last ? 1 : 3, is_last);
  }
}

std::vector<ViewFilter> fit_filters(const FilterProblem& problem, const Labels& filter_of_cell, int filter_count) {
  return Fitter(problem).fit(filter_of_cell, filter_count, nullptr, problem.settings.filter_sparsity, true);
}

}  // namespace gfc
