#include "modes/fast/mode.h"

#include "tools/fast/layer.h"

namespace gfc::fast {
namespace {

void read_header(FieldReader& fields, UnitHeader& header) {
  Tiling tiling;
  header_fields(fields, header, tiling);
  read_plan(fields, header);
}

class Decoder : public ModeDecoder {
 public:
  Decoder(const UnitHeader& header, ReferenceStore& store, ThreadPool& pool)
      : header_(header), pool_(pool), views_(header, kSamplesLayer, store) {}

  void focus(const Focus& focus) override { views_.focus(focus); }

  void decode(int index, ByteSpan segment, Statistics* statistics) override {
    views_.decode(index, segment, header_.description.format, pool_, statistics);
  }

  Image image(int index) const override {
    return window(index, {0, 0, header_.description.format.width, header_.description.format.height});
  }

  Image window(int index, const Rect& window) const override { return views_.window(index, window, pool_.buffers()); }

 private:
  const UnitHeader& header_;
  ThreadPool& pool_;
  FastLayer views_;
};

}  // namespace

constexpr Mode kMode{
    .code = kFastCoderCode,
    .id = GFC_MODE_FAST,
    .name = "fast",
    .profile = GFC_PROFILE_EXTENDED,
    .tools = ToolFlags{}.with(Tool::kTime),
    .takes_pictures = true,
    .takes_depth_maps = true,
    .options = {GFC_ENCODER_MAX_ERROR, GFC_ENCODER_FAST_DECODE, GFC_ENCODER_REGIONS},
    .read_header = read_header,
    .demand = [](const UnitHeader& header) { return fast_layer_demand(header.description.format); },
    .make_decoder = make_mode_decoder<Decoder>,
    .make_encoder = GFC_IF_ENCODER(make_encoder),
};

}  // namespace gfc::fast
