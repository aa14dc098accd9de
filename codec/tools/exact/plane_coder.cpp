#include "tools/exact/plane_coder.h"

#include <algorithm>
#include <optional>

#include "tools/exact/hole_coder.h"
#include "tools/exact/quick_coder.h"
#include "tools/exact/repeat_coder.h"
#include "tools/exact/scale_model.h"
#include "tools/exact/symbol_coder.h"

namespace gfc::exact {
namespace {

class SampleCoder {
 public:
  SampleCoder(BitCoder& coder, const PlaneTools& tools, const PredictorShape& shape, int max_symbol,
              const Canvas& canvas)
      : coder_(coder),
        north_(canvas.distance(Canvas::kValues, kCausal[1])),
        error_(canvas.distance(Canvas::kErrors)),
        hole_(canvas.distance(Canvas::kHoles)),
        predictor_(canvas, shape, max_symbol),
        scale_model_(canvas),
        symbol_coder_(canvas, tools, max_symbol) {
    if (tools.holes) hole_coder_.emplace(canvas);
    if (tools.quick) quick_coder_.emplace(canvas, tools, max_symbol);
    if (tools.repeats) repeat_coder_.emplace(canvas);
  }

  int code(int symbol, int32_t* here, int x, int y) {
    if (hole_coder_ && hole_coder_->code(coder_, symbol == 0, here, x)) {
      here[hole_] = 1;
      *here = here[hole_ + north_] && !here[hole_ - 1] ? here[-1] : here[north_];
      return 0;
    }
    const std::optional<int> sure = repeat_coder_ ? repeat_coder_->code_sure(coder_, symbol, here) : std::nullopt;
    symbol = sure ? *sure : code_predicted(symbol, here, x, y);
    if (repeat_coder_) repeat_coder_->learn(symbol);
    *here = symbol * kOne;
    return symbol;
  }

 private:
  int code_predicted(int symbol, int32_t* here, int x, int y) {
    const Prediction prediction = predictor_.predict(here, x, y);
    const int scale = quick_coder_ ? quick_coder_->scale(here) : scale_model_.predict(here, x, prediction);
    symbol = quick_coder_ ? quick_coder_->code(coder_, symbol, prediction.value, scale)
                          : code_mixed(symbol, here, {prediction, scale});
    here[error_] = symbol * kOne - prediction.value;
    predictor_.learn(symbol * kOne, scale);
    if (!quick_coder_) scale_model_.learn(x, here[error_]);
    return symbol;
  }

  int code_mixed(int symbol, const int32_t* here, const Distribution& distribution) {
    std::optional<int> repeated;
    std::span<const int> refused;
    if (repeat_coder_) {
      repeated = repeat_coder_->code_likely(coder_, symbol, distribution);
      refused = repeat_coder_->refused();
    }
    return repeated ? *repeated : symbol_coder_.code(coder_, symbol, here, distribution, refused);
  }

  BitCoder& coder_;
  int north_;
  int error_;
  int hole_;
  Predictor predictor_;
  ScaleModel scale_model_;
  SymbolCoder symbol_coder_;
  std::optional<HoleCoder> hole_coder_;
  std::optional<QuickCoder> quick_coder_;
  std::optional<RepeatCoder> repeat_coder_;
};

}  // namespace

CodedPlane code_plane(BitCoder& coder, const PlaneTools& tools, const PredictorShape& shape, int max_symbol,
                      Canvas canvas, Window<uint16_t> symbols) {
  constexpr int kMargin = Canvas::kMargin;
  const int width = canvas.width();
  SampleCoder sample_coder(coder, tools, shape, max_symbol, canvas);
  CodedPlane coded{{width, canvas.height()}, {width, canvas.height()}};
  for (int y = 0; y < canvas.height(); ++y) {
    const Window<int32_t> values = canvas.next_row();
    int32_t* row = values[0];
    std::fill_n(row - kMargin, kMargin, values[-1][0]);
    for (int x = 0; x < width; ++x) {
      symbols[y][x] = static_cast<uint16_t>(sample_coder.code(symbols[y][x], row + x, x, y));
      // The first row has nothing above it, so its latest sample stands in.
      if (y == 0) fill_block(values.at(x, -kMargin), kMargin + 1, kMargin, row[x]);
    }
    std::fill_n(row + width, kMargin, row[width - 1]);
    std::copy_n(row, width, coded.values[y]);
    std::copy_n(row + canvas.distance(Canvas::kErrors), width, coded.errors[y]);
  }
  return coded;
}

}  // namespace gfc::exact
