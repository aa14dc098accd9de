#include "modes/exact/mode.h"
#include "tools/exact/enc/layer_encoder.h"
#include "unit/enc/hierarchy.h"

namespace gfc::exact {
namespace {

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
    const ExactSettings settings{*header.max_error, description.depth.kind == GFC_DEPTH_ONLY, job_.settings.effort};
    FieldWriter fields;
    header_fields(fields, header);
    encode_as_layer(unit, std::move(fields), exact_view_encoder(settings), job_, pass.budget);
    return unit;
  }

 private:
  EncodeJob job_;
};

}  // namespace

std::unique_ptr<ModeEncoder> make_encoder(const EncodeJob& job) { return std::make_unique<Encoder>(job); }

}  // namespace gfc::exact
