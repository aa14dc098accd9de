#include "modes/superray/mode.h"

#include "modes/superray/pane_decoder.h"

namespace gfc::superray {
namespace {

void read_header(FieldReader& fields, UnitHeader& header) {
  HeaderFields own;
  header_fields(fields, header, own);
  header.mode_fields = own;
  read_plan(fields, header);
  const Panes panes(header.description.grid, header.plan);
  for (const int index : all_views(header.plan)) header.sources.push_back(panes.of(index).views[0].index);
}

ModeDemand demand(const UnitHeader& header) {
  const int64_t pane_work = header.fields<HeaderFields>().graph_work / kGraphWorkPerUnit;
  return ModeDemand::of_layer(header.description.format, header.mode->code) +
         ModeDemand{.source_work = static_cast<double>(pane_work)};
}

class Decoder : public ModeDecoder {
 public:
  Decoder(const UnitHeader& header, ReferenceStore& store, ThreadPool& pool)
      : header_(header),
        own_(header.fields<HeaderFields>()),
        pool_(pool),
        panes_(header.description.grid, header.plan, pane_format(header, own_)),
        views_(store.layer<Picture>("views")) {}

  void decode(int index, ByteSpan segment, Statistics* statistics) override {
    panes_.decode(index, segment, views_, pool_, statistics);
  }

  Image image(int index) const override {
    return to_image(views_[index], header_.description.format, own_.chroma_axis, pool_);
  }

  Plane<int32_t> regions(int index, ByteSpan segment) const override { return panes_.decode_labels(index, segment); }

 private:
  const UnitHeader& header_;
  const HeaderFields& own_;
  ThreadPool& pool_;
  PaneDecoder panes_;
  gfc::Layer<Picture> views_;
};

constexpr Mode mode_of(int code, gfc_mode id, const char* name) {
  return {
      .code = code,
      .id = id,
      .name = name,
      .profile = GFC_PROFILE_FULL,
      .tools = {},
      .takes_pictures = true,
      .takes_depth_maps = false,
      .options = {GFC_ENCODER_QP, GFC_ENCODER_PSNR, GFC_ENCODER_BPP},
      .read_header = read_header,
      .demand = demand,
      .make_decoder = make_mode_decoder<Decoder>,
      .make_encoder = GFC_IF_ENCODER(make_encoder),
  };
}

}  // namespace

PaneFormat pane_format(const UnitHeader& header, const HeaderFields& own) {
  return {header.description.format, *header.baselines, header.mode == &kJointMode, own.graph_work, header.tools};
}

constexpr Mode kMode = mode_of(3, GFC_MODE_SUPERRAY, "superray");
constexpr Mode kJointMode = mode_of(4, GFC_MODE_SUPERRAY_JOINT, "superray-joint");

}  // namespace gfc::superray
