#include "modes/words/mode.h"

#include "modes/words/part_coder.h"

namespace gfc::words {
namespace {

class Decoder : public ModeDecoder {
 public:
  Decoder(const UnitHeader& header, ReferenceStore& store, ThreadPool& pool)
      : description_(header.description), pool_(pool), views_(store.layer<Image>("words")) {}

  void decode(int index, ByteSpan segment, Statistics* statistics) override {
    FieldReader fields(segment);
    ViewHeader header;
    view_fields(fields, header);
    const ImageFormat& format = description_.format;
    const std::vector<Rect> parts = parts_of(format);
    std::vector<ByteSpan> data;
    while (data.size() + 1 < parts.size()) data.push_back(fields.take_sized("word_part"));
    data.push_back(fields.rest());
    Image image = Image::of_words(format);
    pool_.parallel_for(static_cast<int>(parts.size()), [&](int i) {
      exact::BitCoder coder(data[i]);
      code_part(coder, header, description_.sample_type, nullptr, parts[i], image);
    });
    views_[index] = std::move(image);
    if (statistics != nullptr) (*statistics)["bytes/words"] += static_cast<double>(segment.size());
  }

  Image image(int index) const override { return views_[index].clone(); }

 private:
  const Description& description_;
  ThreadPool& pool_;
  Layer<Image> views_;
};

}  // namespace

// The encoder turns to it where the exact mode's codes do not suffice, so it shares that mode's name.
constexpr Mode kMode{
    .code = kWordsModeCode,
    .id = GFC_MODE_EXACT,
    .name = "exact",
    .profile = GFC_PROFILE_EXTENDED,
    .tools = {},
    .takes_pictures = false,
    .takes_depth_maps = false,
    .options = {GFC_ENCODER_MAX_ERROR},
    .read_header = read_plan,
    .demand = [](const UnitHeader& header) { return ModeDemand::of_layer(header.description.format, kWordsModeCode); },
    .make_decoder = make_mode_decoder<Decoder>,
    .make_encoder = GFC_IF_ENCODER(make_encoder),
};

}  // namespace gfc::words
