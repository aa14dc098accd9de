#include "modes/fast/mode.h"
#include "tools/fast/enc/view_encoder.h"
#include "unit/enc/hierarchy.h"

namespace gfc::fast {
namespace {

// The views of a dense grid differ by a few pixels, so tiles lose next to nothing by keeping to themselves. A map gains
// little from weights that change often, and loses much at the edges of its tiles.
Tiling tiling_for(const EncodeJob& job) {
  const Description& description = job.description;
  constexpr int kDenseSide = 5;
  const bool is_confined =
      job.settings.regions || std::min(description.grid.rows, description.grid.columns) >= kDenseSide;
  return {is_confined || description.format.channels() > 1 ? 6 : 7, is_confined};
}

class Encoder : public ModeEncoder {
 public:
  explicit Encoder(const EncodeJob& job) : job_(job) {}

  EncodedUnit encode(const Pass& pass) override {
    const Description& description = job_.description;
    EncodedUnit unit;
    UnitHeader& header = unit.header;
    header = job_.header_for(kMode);
    header.max_error = std::min(pass.max_error, description.format.max_value);
    header.set_plan(plan_hierarchy(description.grid, job_.settings.access_bound, kMaxReferences));
    Tiling tiling = tiling_for(job_);
    FieldWriter fields;
    header_fields(fields, header, tiling);
    const ExactSettings settings{*header.max_error, description.depth.kind == GFC_DEPTH_ONLY, job_.settings.effort};
    encode_as_layer(unit, std::move(fields), view_encoder(tiling, settings), job_, pass.budget);
    return unit;
  }

 private:
  EncodeJob job_;
};

}  // namespace

std::unique_ptr<ModeEncoder> make_encoder(const EncodeJob& job) { return std::make_unique<Encoder>(job); }

}  // namespace gfc::fast
