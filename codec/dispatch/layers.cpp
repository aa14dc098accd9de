#include "dispatch/layers.h"

#include "dispatch/modes.h"
#include "tools/fast/layer.h"

namespace gfc {
namespace {

class Layered : public ModeDecoder {
 public:
  Layered(const UnitHeader& header, const char* element, ThreadPool& pool, std::unique_ptr<ModeDecoder> inner)
      : header_(header), pool_(pool), element_(element), inner_(std::move(inner)) {}

  void focus(const Focus& focus) override { inner_->focus(focus); }

  void decode(int index, ByteSpan segment, Statistics* statistics) final {
    FieldReader fields(segment);
    if (has_bytes(index)) decode_own(index, fields.take_sized(element_), statistics);
    inner_->decode(index, fields.rest(), statistics);
  }

  Image image(int index) const final {
    Image result = inner_->image(index);
    complete(index, {0, 0, result.format.width, result.format.height}, result);
    return result;
  }

  Image window(int index, const Rect& window) const final {
    Image result = inner_->window(index, window);
    complete(index, window, result);
    return result;
  }

  const packed::View* packed(int index) const final { return inner_->packed(index); }

  Plane<int32_t> regions(int index, ByteSpan segment) const final {
    FieldReader fields(segment);
    if (has_bytes(header_.source_of(index))) fields.take_sized(element_);
    return inner_->regions(index, fields.rest());
  }

 protected:
  virtual bool has_bytes(int /*index*/) const { return true; }
  virtual void decode_own(int index, ByteSpan bytes, Statistics* statistics) = 0;
  virtual void complete(int index, const Rect& window, Image& image) const = 0;

  const UnitHeader& header_;
  ThreadPool& pool_;

 private:
  const char* element_;
  std::unique_ptr<ModeDecoder> inner_;
};

class WithSampleMap : public Layered {
 public:
  WithSampleMap(const UnitHeader& header, const SampleMap& map, ReferenceStore& store, ThreadPool& pool,
                std::unique_ptr<ModeDecoder> codes)
      : Layered(header, "marks", pool, std::move(codes)), map_(map), marks_(store.layer<Image>("marks")) {
    for (int i = 0; i <= (header.description.format.has_alpha ? 1 : 0); ++i)
      words_[i] = words_of_codes(map, map.scales[i], header.description);
  }

 private:
  bool has_bytes(int /*index*/) const override { return map_.has_marks; }

  void decode_own(int index, ByteSpan bytes, Statistics* statistics) override {
    if (!bytes.empty())
      marks_[index] = decode_exact_view(bytes, map_.marks_format(header_.description.format), {}, pool_);
    if (statistics != nullptr) (*statistics)["bytes/special values"] += static_cast<double>(bytes.size());
  }

  void complete(int index, const Rect& window, Image& image) const override {
    const ImageFormat& format = image.format;
    const std::vector<Plane<uint16_t>>& marks = marks_[index].channels;
    const auto translate = [&](auto& planes) {
      for (int c = 0; c < format.channels(); ++c) {
        const std::vector<uint32_t>& words = words_[c < format.colour_channels() ? 0 : 1];
        for (int y = 0; y < format.height; ++y) {
          for (int x = 0; x < format.width; ++x) {
            const int mark = marks.empty() ? 0 : marks[c][window.y + y][window.x + x];
            planes[c][y][x] = mark > 0 ? map_.specials[mark - 1] : words[image.channels[c][y][x]];
          }
        }
      }
    };
    if (header_.description.sample_type == GFC_SAMPLE_UNSIGNED) return translate(image.channels);
    Image typed = Image::of_words(format);
    translate(typed.words);
    image = std::move(typed);
  }

  const SampleMap& map_;
  Layer<Image> marks_;
  std::array<std::vector<uint32_t>, 2> words_;
};

// Depth as one more layer, which leans on that of other views.
template <class Maps>
class WithAttachedDepth : public Layered {
 public:
  WithAttachedDepth(const UnitHeader& header, ReferenceStore& store, ThreadPool& pool,
                    std::unique_ptr<ModeDecoder> colour)
      : Layered(header, "attached_depth", pool, std::move(colour)), maps_(header, kAttachedDepthLayer, store) {}

  void focus(const Focus& focus) override {
    Layered::focus(focus);
    if constexpr (std::is_same_v<Maps, FastLayer>) maps_.focus(focus);
  }

 private:
  void decode_own(int index, ByteSpan bytes, Statistics* statistics) override {
    maps_.decode(index, bytes, header_.description.attached_format(), pool_, statistics);
  }

  void complete(int index, const Rect& window, Image& image) const override {
    image.channels.push_back(std::move(maps_.window(index, window, pool_.buffers()).channels[0]));
  }

  Maps maps_;
};

// Each map is a whole unit of its own, and so may have any size, type and mode.
class WithNestedDepth : public Layered {
 public:
  WithNestedDepth(const UnitHeader& header, ReferenceStore& store, ThreadPool& pool,
                  std::unique_ptr<ModeDecoder> colour)
      : Layered(header, "nested_depth", pool, std::move(colour)), maps_(store.layer<Image>("nested depth")) {}

 private:
  bool has_bytes(int index) const override { return header_.description.has_depth_at(header_.plan[index].position); }

  void decode_own(int index, ByteSpan bytes, Statistics* statistics) override {
    Source source(reader_of(bytes));
    try {
      const Unit unit(read_unit_head(source, 0, kMaxNestedHeadBytes), {.pixels = INT64_MAX, .views = 1});
      check(unit, bytes.size());
      const auto keep = [&](int, Image& map) { maps_[index] = std::move(map); };
      unit.decode(source, {std::nullopt, false, keep, [](double) {}}, pool_);
    } catch (const Error& error) {
      const bool is_damage =
          error.code() == GFC_ERROR_NOT_GFC || error.code() == GFC_ERROR_TRUNCATED || error.code() == GFC_ERROR_LIMIT;
      throw Error(is_damage ? GFC_ERROR_DAMAGED : error.code(), std::string("in its depth, ") + error.what());
    }
    if (statistics != nullptr) (*statistics)["bytes/attached depth"] += static_cast<double>(bytes.size());
  }

  // So it demands no more than the outer head says.
  void check(const Unit& unit, size_t size) const {
    const Description& inner = unit.header.description;
    const Description& outer = header_.description;
    const gfc_mode mode = unit.header.mode->id;
    const bool is_plain = inner.depth.kind == GFC_DEPTH_ONLY && (mode <= GFC_MODE_EXACT || mode == GFC_MODE_FAST) &&
                          !unit.header.tools.has(Tool::kTime) && unit.head.size == size;
    if (!is_plain || inner.format != outer.attached_format() || inner.sample_type != outer.depth.sample_type)
      throw Error(GFC_ERROR_DAMAGED, "the unit is not the one map that DMAP announces");
  }

  void complete(int index, const Rect& window, Image& image) const override {
    const Description& description = header_.description;
    Image map = cropped(maps_[index], channel_window(description, description.format.channels(), window));
    map.channels.resize(1);
    map.words.resize(1);
    description.depth.sample_type == GFC_SAMPLE_UNSIGNED ? image.channels.push_back(std::move(map.channels[0]))
                                                         : image.words.push_back(std::move(map.words[0]));
  }

  Layer<Image> maps_;
};

// Words take twice the room of codes.
ModeDemand room_for_words(const ImageFormat& format) { return {2 * exact_layer_demand(format).samples}; }

}  // namespace

std::unique_ptr<ModeDecoder> make_layered_decoder(const UnitHeader& header, ReferenceStore& store, ThreadPool& pool) {
  std::unique_ptr<ModeDecoder> decoder = header.mode->make_decoder(header, store, pool);
  if (header.map && header.mode->code != kWordsModeCode)
    decoder = std::make_unique<WithSampleMap>(header, *header.map, store, pool, std::move(decoder));
  const DepthDescription& depth = header.description.depth;
  if (depth.kind != GFC_DEPTH_ATTACHED) return decoder;
  if (depth.is_nested) return std::make_unique<WithNestedDepth>(header, store, pool, std::move(decoder));
  if (header.mode->code == kFastCoderCode)
    return std::make_unique<WithAttachedDepth<FastLayer>>(header, store, pool, std::move(decoder));
  return std::make_unique<WithAttachedDepth<ExactLayer>>(header, store, pool, std::move(decoder));
}

ModeDemand layered_demand(const UnitHeader& header) {
  const Description& description = header.description;
  ModeDemand view = header.mode->demand(header);
  if (header.map) view = view + room_for_words(description.format);
  if (header.map && header.map->has_marks)
    view = view + exact_layer_demand(header.map->marks_format(description.format));
  if (description.depth.kind != GFC_DEPTH_ATTACHED) return view;
  const ImageFormat depth = description.attached_format();
  if (!description.depth.is_nested)
    return view + (header.mode->code == kFastCoderCode ? fast_layer_demand : exact_layer_demand)(depth);
  return view + ModeDemand::of_layer(depth, kWordsModeCode, depth.max_value + 1.0) + room_for_words(depth);
}

}  // namespace gfc
