#include "modes/exact/mode.h"

#include "tools/exact/layer.h"

namespace gfc::exact {
namespace {

void read_header(FieldReader& fields, UnitHeader& header) {
  header_fields(fields, header);
  read_plan(fields, header);
}

class Decoder : public ModeDecoder {
 public:
  Decoder(const UnitHeader& header, ReferenceStore& store, ThreadPool& pool)
      : format_(header.description.format), pool_(pool), views_(header, kSamplesLayer, store) {}

  void decode(int index, ByteSpan segment, Statistics* statistics) override {
    views_.decode(index, segment, format_, pool_, statistics);
  }

  Image image(int index) const override { return views_[index].clone(); }

 private:
  const ImageFormat& format_;
  ThreadPool& pool_;
  ExactLayer views_;
};

}  // namespace

constexpr Mode kMode{
    .code = kExactCoderCode,
    .id = GFC_MODE_EXACT,
    .name = "exact",
    .profile = GFC_PROFILE_FULL,
    .tools = ToolFlags{}.with(Tool::kTime),
    .takes_pictures = true,
    .takes_depth_maps = true,
    .options = {GFC_ENCODER_MAX_ERROR},
    .read_header = read_header,
    .demand = [](const UnitHeader& header) { return exact_layer_demand(header.description.format); },
    .make_decoder = make_mode_decoder<Decoder>,
    .make_encoder = GFC_IF_ENCODER(make_encoder),
};

}  // namespace gfc::exact
