#include "modes/predictive/mode.h"

#include "modes/predictive/tiles.h"
#include "tools/exact/layer.h"
#include "tools/views/view_decoder.h"

namespace gfc::predictive {
namespace {

void read_header(FieldReader& fields, UnitHeader& header) {
  HeaderFields own;
  if (header.mode == &kMaskedMode) depth_range_fields(fields, header.description.format, own.depth_range);
  if (header.tools.has(Tool::kExactAlpha)) in_range("has_alpha", header.description.format.has_alpha ? 1 : 0, 1, 1);
  if (header.tools.has(Tool::kTiles) && (header.tools.has(Tool::kGeometry) || header.tools.has(Tool::kTime)))
    throw Error(GFC_ERROR_DAMAGED, "tiles go with neither cameras nor time");
  header_fields(fields, header, own);
  header.mode_fields = own;
  read_plan(fields, header);
}

ModeDemand demand(const UnitHeader& header) {
  const ImageFormat& format = header.description.format;
  const bool is_alpha_apart = header.tools.has(Tool::kExactAlpha);
  ModeDemand view = ModeDemand::of_layer(is_alpha_apart ? colour_format(format) : format, header.mode->code);
  if (header.tools.has(Tool::kGeometry) || header.tools.has(Tool::kTime)) view.work += view.samples * kGeometryWork;
  if (header.tools.has(Tool::kLearned)) view.work += view.samples * kLearnedWork;
  return is_alpha_apart ? view + exact_layer_demand(alpha_format(format)) : view;
}

ModeDemand masked_demand(const UnitHeader& header) {
  return demand(header) + exact_layer_demand(mask_format(header.description.format));
}

class Decoder : public ModeDecoder {
 public:
  Decoder(const UnitHeader& header, const ImageFormat& format, ReferenceStore& store, ThreadPool& pool)
      : header_(header), format_(format), pool_(pool), views_(store.layer<CodedView>(kViewsLayer)) {}

  void decode(int index, ByteSpan segment, Statistics* statistics) override {
    views_[index] =
        decode_view(segment, format_, header_.tools, references_of(header_, index, views_), pool_, statistics);
  }

  Image image(int index) const override {
    return to_image(views_[index].picture.planes, format_, header_.fields<HeaderFields>().chroma_axis, pool_);
  }

 private:
  const UnitHeader& header_;
  ImageFormat format_;
  ThreadPool& pool_;
  Layer<CodedView> views_;
};

class MaskedDecoder : public ModeDecoder {
 public:
  MaskedDecoder(const UnitHeader& header, ReferenceStore& store, ThreadPool& pool)
      : format_(header.description.format),
        range_(header.fields<HeaderFields>().depth_range),
        pool_(pool),
        masks_(header, kHolesLayer, store),
        readings_(header, readings_format(format_, range_), store, pool) {}

  void decode(int index, ByteSpan segment, Statistics* statistics) override {
    FieldReader fields(segment);
    masks_.decode(index, fields.take_sized("hole_mask"), mask_format(format_), pool_, statistics);
    readings_.decode(index, fields.rest(), statistics);
  }

  Image image(int index) const override { return join_depth(masks_[index], readings_.image(index), range_, format_); }

 private:
  const ImageFormat& format_;
  DepthRange range_;
  ThreadPool& pool_;
  ExactLayer masks_;
  Decoder readings_;
};

std::unique_ptr<ModeDecoder> make_lossy_decoder(const UnitHeader& header, const ImageFormat& format,
                                                ReferenceStore& store, ThreadPool& pool) {
  if (header.tools.has(Tool::kTiles)) return make_tile_decoder(header, format, store, pool);
  return std::make_unique<Decoder>(header, format, store, pool);
}

class ExactAlphaDecoder : public ModeDecoder {
 public:
  ExactAlphaDecoder(const UnitHeader& header, ReferenceStore& store, ThreadPool& pool)
      : format_(header.description.format),
        pool_(pool),
        alphas_(header, kAlphaLayer, store),
        colours_(make_lossy_decoder(header, colour_format(format_), store, pool)) {}

  void focus(const Focus& focus) override { colours_->focus(focus); }

  void decode(int index, ByteSpan segment, Statistics* statistics) override {
    FieldReader fields(segment);
    alphas_.decode(index, fields.take_sized("exact_alpha"), alpha_format(format_), pool_, statistics);
    colours_->decode(index, fields.rest(), statistics);
  }

  Image image(int index) const override {
    Image image = colours_->image(index);
    image.format = format_;
    image.channels.push_back(alphas_[index].channels[0].clone());
    return image;
  }

  Image window(int index, const Rect& window) const override {
    Image image = colours_->window(index, window);
    image.format.has_alpha = true;
    image.channels.push_back(cropped(alphas_[index].channels[0], window));
    return image;
  }

 private:
  const ImageFormat& format_;
  ThreadPool& pool_;
  ExactLayer alphas_;
  std::unique_ptr<ModeDecoder> colours_;
};

std::unique_ptr<ModeDecoder> make_decoder(const UnitHeader& header, ReferenceStore& store, ThreadPool& pool) {
  if (header.tools.has(Tool::kExactAlpha)) return make_mode_decoder<ExactAlphaDecoder>(header, store, pool);
  return make_lossy_decoder(header, header.description.format, store, pool);
}

constexpr OptionSet kOptions{GFC_ENCODER_QP,          GFC_ENCODER_PSNR,        GFC_ENCODER_BPP,
                             GFC_ENCODER_TOOLSET,     GFC_ENCODER_GRAPHS,      GFC_ENCODER_EVEN_QUALITY,
                             GFC_ENCODER_TUNE,        GFC_ENCODER_EXACT_ALPHA, GFC_ENCODER_DONT_CARE_THRESHOLD,
                             GFC_ENCODER_FAST_DECODE, GFC_ENCODER_REGIONS};

}  // namespace

ImageFormat colour_format(ImageFormat format) {
  format.has_alpha = false;
  return format;
}

ImageFormat alpha_format(const ImageFormat& format) {
  return {format.width, format.height, GFC_GREY, false, format.max_value};
}

ViewReferences references_of(const UnitHeader& header, int index, const std::function<const CodedView*(int)>& view_at) {
  const ViewPlan& plan = header.plan;
  ViewReferences references;
  const bool has_cameras = header.tools.has(Tool::kGeometry);
  for (const int other : plan[index].references) {
    const GridOffset offset = header.description.grid.offset(plan[index].position, plan[other].position);
    const int elapsed = plan[other].frame - plan[index].frame;
    references.list.push_back({view_at(other), offset, header.baselines->of(offset), {}, elapsed, elapsed != 0, other});
    if (!has_cameras || elapsed != 0) continue;
    const std::vector<Camera>& cameras = header.fields<HeaderFields>().cameras;
    link_cameras(cameras[index % cameras.size()], cameras[other % cameras.size()], header.description.format,
                 references.list.back());
  }
  if (has_cameras) {
    std::ranges::stable_sort(std::span(references.list).subspan(in_time(references.list).size()), {},
                             [](const Reference& r) { return r.cameras->there.remoteness(); });
  }
  if (!references.list.empty()) references.parent = view_at(std::ranges::max(plan[index].references));
  return references;
}

constexpr Mode kMode{
    .code = 0,
    .id = GFC_MODE_PREDICTIVE,
    .name = "predictive",
    .profile = GFC_PROFILE_CORE,
    .tools = ToolFlags{}
                 .with(Tool::kLearned)
                 .with(Tool::kLight)
                 .with(Tool::kGeometry)
                 .with(Tool::kFineSteps)
                 .with(Tool::kScreen)
                 .with(Tool::kExactAlpha)
                 .with(Tool::kTime)
                 .with(Tool::kTiles)
                 .with(Tool::kShortWarps),
    .takes_pictures = true,
    .takes_depth_maps = false,
    .options = kOptions,
    .read_header = read_header,
    .demand = demand,
    .make_decoder = make_decoder,
    .make_encoder = GFC_IF_ENCODER(make_encoder),
};

constexpr Mode kMaskedMode{
    .code = 2,
    .id = kMode.id,
    .name = kMode.name,
    .profile = GFC_PROFILE_FULL,
    .tools = ToolFlags{}.with(Tool::kTime),
    .takes_pictures = false,
    .takes_depth_maps = true,
    .options = kOptions,
    .read_header = read_header,
    .demand = masked_demand,
    .make_decoder = make_mode_decoder<MaskedDecoder>,
    .make_encoder = GFC_IF_ENCODER(make_masked_encoder),
};

}  // namespace gfc::predictive
