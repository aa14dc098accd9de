// The functions of gfc/buffer.h, but for the one that needs the encoder.
#include "api/buffer.h"

#include "api/decoder.h"

namespace gfc {
namespace {

void refuse_if(bool condition, const char* content) {
  if (condition)
    throw Error(GFC_ERROR_UNSUPPORTED,
                std::string("the data has ") + content + ", which only gfc_decoder_decode gives");
}

gfc_shape open_shape(gfc_decoder& decoder, const void* data, size_t size, bool takes_types) {
  decoder.open_memory(data, size);
  decoder.read_next_unit(takes_types);
  const Description& description = decoder.current_unit().description;
  const ImageFormat& format = description.format;
  const Grid& grid = description.grid;
  refuse_if(format.colour_model == GFC_YUV, "YUV samples");
  refuse_if(description.depth.kind == GFC_DEPTH_ATTACHED, "attached depth");
  refuse_if(grid.view_count() < grid.positions(), "a grid with gaps");
  const auto shape_of = [](auto... numbers) { return gfc_shape{static_cast<uint32_t>(numbers)...}; };
  return shape_of(format.width, format.height, format.channels(),
                  description.sample_type == GFC_SAMPLE_UNSIGNED ? format.max_value : 0, grid.rows, grid.columns,
                  grid.slabs, description.depth.kind == GFC_DEPTH_ONLY);
}

CallersMemory decode_samples(gfc_decoder& decoder) {
  const gfc_description& description = decoder.current_unit().description;
  decoder.check_demand(std::nullopt);
  const BufferLayout layout(description);
  // Not before the first view has decoded, since a few bytes can claim any size.
  CallersMemory samples(nullptr, gfc_free);
  const auto push = [&](int position, Image& image) {
    if (!samples) samples = allocate_for_caller(layout.size);
    const gfc_view view{image, description};
    layout.for_each_channel(position, [&](int c, size_t offset, auto... sizes) {
      return gfc_view_get_channel(&view, c, samples.get() + offset, sizes...);
    });
  };
  decoder.run({std::nullopt, false, push, nullptr}, static_cast<double>(layout.size));
  return samples;
}

template <class Body>
gfc_result with_any_decoder(gfc_decoder* decoder, Body body) {
  gfc_decoder fresh;
  return with_decoder(decoder != nullptr ? decoder : &fresh, body);
}

// In these two, a caller that takes only unsigned samples gives no `type`.
gfc_result inspect(gfc_decoder* decoder, const void* data, size_t size, gfc_shape* shape, gfc_sample_type* type) {
  return with_any_decoder(decoder, [&](gfc_decoder& d) {
    require(shape != nullptr, "a pointer is null");
    *shape = open_shape(d, data, size, type != nullptr);
    if (type != nullptr) *type = d.unit->description.sample_type;
  });
}

gfc_result decode_whole(gfc_decoder* decoder, const void* data, size_t size, gfc_shape* shape, gfc_sample_type* type,
                        void** samples) {
  return with_any_decoder(decoder, [&](gfc_decoder& d) {
    require(shape != nullptr && samples != nullptr, "a pointer is null");
    const gfc_shape found = open_shape(d, data, size, type != nullptr);
    refuse_if(d.unit->header.timeline.frames > 1, "several frames");
    if (const uint64_t end = d.unit->head.size; end < size) {
      refuse_if(has_signature(ByteSpan(static_cast<const uint8_t*>(data), size).subspan(end)), "several units");
      throw Error(GFC_ERROR_DAMAGED, "other bytes follow the unit");
    }
    *samples = decode_samples(d).release();
    *shape = found;
    if (type != nullptr) *type = d.unit->description.sample_type;
  });
}

}  // namespace

gfc_description description_of(const gfc_shape& shape, gfc_sample_type type) {
  require(shape.channels >= 1 && shape.channels <= 4, "a shape has 1 to 4 channels");
  require(shape.is_depth == 0 || (shape.is_depth == 1 && shape.channels == 1), "a depth map has one channel");
  const auto or_else = [](uint32_t value, uint32_t usual) { return value != 0 ? value : usual; };
  const std::tuple<gfc_property, uint32_t, const char*> properties[] = {
      {GFC_WIDTH, shape.width, "width"},
      {GFC_HEIGHT, shape.height, "height"},
      {GFC_COLOUR_MODEL, shape.channels < 3 ? GFC_GREY : GFC_RGB, "channels"},
      {GFC_HAS_ALPHA, 1 - shape.channels % 2, "channels"},
      {GFC_MAX_VALUE, or_else(shape.max_value, UINT8_MAX), "max_value"},
      {GFC_SAMPLE_TYPE, type, "type"},
      {GFC_ROWS, or_else(shape.rows, 1), "rows"},
      {GFC_COLUMNS, or_else(shape.columns, 1), "columns"},
      {GFC_SLABS, or_else(shape.slabs, 1), "slabs"},
      {GFC_DEPTH, shape.is_depth != 0 ? GFC_DEPTH_ONLY : GFC_DEPTH_NONE, "is_depth"}};
  gfc_description description;
  for (const auto& [property, value, name] : properties) {
    const gfc_result result = gfc_description_set(&description, property, value);
    if (result == GFC_ERROR_MEMORY) throw std::bad_alloc();
    require(result == GFC_OK, std::string("the shape's ") + name + " is out of range");
  }
  return description;
}

BufferLayout::BufferLayout(const Description& description)
    : channels(description.format.channels()),
      sample_size(description.sample_type == GFC_SAMPLE_UNSIGNED && description.format.max_value <= UINT8_MAX
                      ? 1
                      : bits_of(description.sample_type) / 8),
      pixel_size(channels * sample_size),
      row_size(pixel_size * description.format.width),
      view_size(0),
      size(0) {
  if (__builtin_mul_overflow(row_size, description.format.height, &view_size) ||
      __builtin_mul_overflow(view_size, description.grid.positions(), &size))
    throw std::bad_alloc();
}

CallersMemory allocate_for_caller(size_t size) {
  CallersMemory memory(static_cast<uint8_t*>(std::malloc(size)), gfc_free);
  if (!memory) throw std::bad_alloc();
  return memory;
}

}  // namespace gfc

size_t gfc_shape_size(const gfc_shape* shape) { return gfc_shape_size_typed(shape, GFC_SAMPLE_UNSIGNED); }

size_t gfc_shape_size_typed(const gfc_shape* shape, gfc_sample_type type) {
  size_t size = 0;
  if (shape != nullptr) gfc::guarded([&] { size = gfc::BufferLayout(gfc::description_of(*shape, type)).size; });
  return size;
}

gfc_result gfc_inspect(gfc_decoder* decoder, const void* data, size_t size, gfc_shape* shape) {
  return gfc::inspect(decoder, data, size, shape, nullptr);
}

gfc_result gfc_inspect_typed(gfc_decoder* decoder, const void* data, size_t size, gfc_shape* shape,
                             gfc_sample_type* type) {
  return gfc::inspect(decoder, data, size, type != nullptr ? shape : nullptr, type);
}

gfc_result gfc_decode(gfc_decoder* decoder, const void* data, size_t size, gfc_shape* shape, void** samples) {
  return gfc::decode_whole(decoder, data, size, shape, nullptr, samples);
}

gfc_result gfc_decode_typed(gfc_decoder* decoder, const void* data, size_t size, gfc_shape* shape,
                            gfc_sample_type* type, void** samples) {
  return gfc::decode_whole(decoder, data, size, type != nullptr ? shape : nullptr, type, samples);
}

void gfc_free(void* memory) { std::free(memory); }
