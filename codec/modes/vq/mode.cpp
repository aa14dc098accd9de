#include "modes/vq/mode.h"

#include "modes/vq/view_reader.h"

namespace gfc::vq {
namespace {

ModeDemand demand(const UnitHeader& header) {
  return ModeDemand::of_layer(header.description.format, kMode.code, kDictionarySamples);
}

class Decoder : public ModeDecoder {
 public:
  Decoder(const UnitHeader& header, ReferenceStore& store, ThreadPool& /*pool*/)
      : header_(header), views_(store.layer<DecodedView>("views")) {}

  void decode(int index, ByteSpan segment, Statistics* statistics) override {
    const Description& description = header_.description;
    const auto& [position, references, frame] = header_.plan[index];
    views_[index] = read_view(segment, description.format, header_.backgrounds[description.grid.slab_of(position)],
                              references.empty() ? nullptr : &views_[references[0]], statistics);
  }

  Image image(int index) const override { return unpack(views_[index].packed, header_.description.format); }
  const packed::View* packed(int index) const override { return &views_[index].packed; }

 private:
  const UnitHeader& header_;
  Layer<DecodedView> views_;
};

}  // namespace

constexpr Mode kMode{
    .code = 5,
    .id = GFC_MODE_VQ,
    .name = "vq",
    .profile = GFC_PROFILE_FULL,
    .tools = {},
    .takes_pictures = true,
    .takes_depth_maps = false,
    .options = {GFC_ENCODER_MOS, GFC_ENCODER_PSNR, GFC_ENCODER_DICTIONARIES, GFC_ENCODER_BACKGROUND},
    .read_header = header_fields<FieldReader>,
    .demand = demand,
    .make_decoder = make_mode_decoder<Decoder>,
    .make_encoder = GFC_IF_ENCODER(make_encoder),
};

}  // namespace gfc::vq
