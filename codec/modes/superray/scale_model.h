// Foretells each coefficient's size. Its logarithm is a weighted sum of those of the sizes around it, and the weights
// learn as the strip is decoded. A run of coefficients needs nothing of its own sizes, so it fills the lanes of a
// vector.
//
// Sizes count in sixteenths of a step. A scale is the coarse_log of a size in 1/256 of a step.
#pragma once

#include "base/scratch.h"
#include "modes/superray/block_transform.h"
#include "modes/superray/kernels.h"

namespace gfc::superray {

// What a scan finds in one plane of a block.
struct Sizes {
  explicit Sizes(const Block& block) : actual(block), forecast(block), surprises(block.height()) {}

  Values actual;
  Values forecast;
  std::vector<int> surprises;  // For each row, the logarithm of its sizes over their forecasts.
};

// What is known of a plane of a block before its levels are.
struct Evidence {
  Values warped;                   // The sizes of the warped reference's coefficients.
  std::vector<int32_t> bands;      // The sizes of the reference's bands, and kRun more.
  const Sizes* earlier = nullptr;  // Of the plane before, if there is one.
};

class ScaleModel {
 public:
  explicit ScaleModel(int run_width) : run_width_(run_width) {}

  // Goes through a block row by row. size_at(row, column, scale) gives each coefficient's true size, in whole steps.
  template <class SizeAt>
  void scan(const Block& block, const Evidence& evidence, bool learns, Sizes& sizes, SizeAt size_at) {
    const Scratch<Scan> room(*this, block, evidence, learns, sizes);
    Scan& scan = *room;
    Run& run = scan.run;
    for (int r = 0; r < block.height(); ++r) {
      scan.begin_row(r);
      for (int index = 0; index < scan.runs; ++index) {
        scan.foretell(index);
        for (int i = 0; i < run.count; ++i)
          run.sizes[i] = 16 * std::min(size_at(r, run.first + i, run.scales[i]), kMaxSize);
        scan.note(index);
      }
      scan.end_row();
    }
  }

 private:
  static constexpr int kKinds = 3;
  using Row = std::array<int32_t, kMaxNodes + kRun>;

  class Scan {
   public:
    Scan(ScaleModel& model, const Block& block, const Evidence& evidence, bool learns, Sizes& sizes);

    void begin_row(int row);
    void foretell(int index);
    void note(int index);
    void end_row();

    const int runs;  // In each row.
    Run run{};

   private:
    ScaleModel& model_;
    const Block& block_;
    const Evidence& evidence_;
    bool learns_;
    Sizes& sizes_;
    int kind_;
    std::array<int, kMaxNodes + 1> starts_;
    Row history_{};
    Row guesses_;  // Of the row's sizes, from those above.
    Row guesses_around_{};
    Row before_{};
    int run_means_[kMaxNodes][kMaxNodes];

    int row_ = 0;
    const LatticeBasis::Vector* vector_ = nullptr;
    int ring_ = 0;
    int32_t* usual_ = nullptr;
    ClueRows clues_;
    int row_size_ = 0;
    int row_forecast_ = 0;

    Weights* by_rank_ = nullptr;
    Weights* by_tier_ = nullptr;
    int* bias_ = nullptr;
  };

  int run_width_;
  const Kernels& kernels_ = scale_kernels();
  Weights by_rank_[kKinds][6][3] = {};
  Weights by_tier_[12] = {};
  int biases_[kKinds][17][17][9] = {};
  Row usual_[kKinds][9][9] = {};
  int lessons_ = 0;
};

}  // namespace gfc::superray
