#include "packets.h"

#include <gmock/gmock.h>

#include "clips.h"

namespace gfc_test {
namespace {

using testing::ElementsAre;

constexpr Format kFormat{12, 10};

std::map<std::string, File> files_of_every_kind() {
  const Content field = light_field(kFormat, {3, 4, 1, {1}});
  std::map<std::string, File> files = {
      {"picture", encode(picture(kFormat))},
      {"panes", encode(light_field({6, 5}, {1, 11}), {{GFC_ENCODER_MODE, GFC_MODE_SUPERRAY}})},
      {"depth", encode_with_depth(light_field(kFormat, {1, 3}), depth_maps(kFormat, {1, 3}, 0.2),
                                  {{GFC_ENCODER_ATTACHED_QP, 20}})},
      {"video", encode_clip(clip(kFormat, {}, 30), {{GFC_ENCODER_EFFORT, 1}, {GFC_ENCODER_GROUP_FRAMES, 27}})},
      {"rig", encode_clip(clip(kFormat, {1, 3}, 5), {{GFC_ENCODER_EFFORT, 1}})}};
  for (const gfc_mode mode : {GFC_MODE_PREDICTIVE, GFC_MODE_EXACT, GFC_MODE_SUPERRAY, GFC_MODE_VQ})
    files[gfc_mode_name(mode)] = encode(field, {{GFC_ENCODER_MODE, mode}});
  return files;
}

// In the order of display.
std::vector<View> views_in(const File& file) {
  std::vector<View> views;
  gfcpp::Decoder decoder;
  decoder.open(file);
  while (decoder.next_unit()) {
    const Views frame = decode(decoder);
    EXPECT_EQ(frame.size(), gfc_description_view_count(gfc_decoder_description(decoder.handle())));
    for (const auto& [position, view] : frame) views.push_back(view);
  }
  return views;
}

TEST(Packets, AStreamMayEndAfterAnyOne) {
  for (const auto& [name, file] : files_of_every_kind()) {
    SCOPED_TRACE(name);
    const std::vector<View> all = views_in(file);
    const std::vector<Packet> packets = split(file, 7);
    ASSERT_EQ(packets.size(), all.size());
    EXPECT_EQ(join(packets).file, file);
    for (size_t count = 1; count < all.size(); ++count) {
      const Joined cut = join(std::span(packets).first(count));
      EXPECT_EQ(cut.views, count);
      EXPECT_EQ(views_in(cut.file), std::vector(all.begin(), all.begin() + count)) << count;
      EXPECT_EQ(join(split(cut.file)).file, cut.file) << count;
      EXPECT_EQ(cut_after(cut.file, 1), cut_after(file, 1)) << count;
    }
  }
}

TEST(Packets, KeyOnesDecodeByThemselves) {
  const File file = encode_clip(clip(kFormat, {1, 2}, 7), {{GFC_ENCODER_GROUP_FRAMES, 3}});
  const std::vector<View> all = views_in(file);
  std::vector<Packet> packets = split(file);
  std::erase_if(packets, [](const Packet& packet) { return !packet.is_key; });
  EXPECT_THAT(views_in(join(packets).file), ElementsAre(all[0], all[6], all[12]));
}

TEST(Packets, HaveTheSizesThatADecoderGives) {
  const File file = encode_clip(clip(kFormat, {1, 2}, 4));
  const std::vector<Packet> packets = split(file);
  gfcpp::Decoder decoder;
  decoder.open(file);
  uint64_t sizes[2] = {};
  for (size_t i = 0; decoder.next_unit(); i += 2) {
    EXPECT_EQ(gfc_decoder_packet_sizes(decoder.handle(), sizes, 1), GFC_ERROR_ARGUMENT);
    ASSERT_EQ(gfc_decoder_packet_sizes(decoder.handle(), sizes, 2), GFC_OK);
    EXPECT_THAT(sizes, ElementsAre(packets.at(i).data.size(), packets.at(i + 1).data.size()));
  }
}

TEST(Packets, MayBeEqualSlicesOrWholeUnits) {
  const File file = encode(light_field(kFormat, {3, 3}));
  std::vector<Packet> slices;
  slices.reserve(9);
  for (size_t i = 0; i < 9; ++i)
    slices.push_back({File(&file[0] + file.size() * i / 9, &file[0] + file.size() * (i + 1) / 9), i == 0});
  EXPECT_EQ(join(slices).file, file);
  EXPECT_EQ(join(std::span(slices).first(1)).lost_packets, 1U);

  File twice = file;
  append_to(twice)(file);
  const Joined whole = join(std::vector<Packet>{{twice, true}});
  EXPECT_EQ(whole.file, twice);
  EXPECT_EQ(whole.views, 18U);
}

TEST(Packets, DamageLosesOnlyItsUnit) {
  const File file = encode(light_field(kFormat, {1, 3}));
  const std::vector<Packet> good = split(file);
  const std::function<void(std::vector<Packet>&)> harms[] = {[](auto& packets) { packets[0].data[0] ^= 1; },
                                                             [](auto& packets) { packets[0].data[12] ^= 1; },
                                                             [](auto& packets) { packets[2].data.push_back(1); }};
  for (const auto& harm : harms) {
    std::vector<Packet> packets = good;
    harm(packets);
    packets.insert(packets.end(), good.begin(), good.end());
    const Joined joined = join(packets);
    EXPECT_EQ(joined.file, file);
    EXPECT_EQ(joined.lost_packets, 3U);
  }
  EXPECT_THROW(split({1, 2, 3, 4, 5}), std::runtime_error);
}

TEST(CutUnit, DescribesOnlyTheViewsThatItShows) {
  const Content content = light_field(kFormat, {1, 3});
  gfcpp::Description description = content.description();
  const int64_t timestamps[] = {10, 12, 19};
  description.set_timing({1, 25, timestamps, 1});
  description.set_metadata("name", File{'a', 0, 'b', 0, 'c', 0});
  const File cut = cut_after(encode_as(description, content), 2);

  const gfcpp::Decoder decoder = open(cut);
  const gfc_description* shown = gfc_decoder_description(decoder.handle());
  int64_t last_duration = 0;
  size_t size = 0;
  EXPECT_THAT(std::span(gfc_description_timing(shown, nullptr, nullptr, &last_duration), 2), ElementsAre(10, 12));
  EXPECT_EQ(last_duration, 7);
  const void* names = gfc_description_metadata(shown, "name", &size);
  EXPECT_THAT(file_at(names, size), ElementsAre('a', 0, 'b', 0));
  EXPECT_EQ(gfc_decoder_decode_view(decoder.handle(), 2, nullptr, nullptr), GFC_ERROR_ARGUMENT);
  EXPECT_EQ(gfc_decoder_coding(decoder.handle(), GFC_CODING_PROFILE), GFC_PROFILE_EXTENDED);
}

TEST(Configuration, StatesTheKindOfSamples) {
  const gfcpp::Description description = picture({2, 2, GFC_YUV, 1023, true, 1, 0}).description();
  uint8_t record[GFC_CONFIGURATION_SIZE] = {};
  ASSERT_EQ(gfc_configuration_write(description.handle(), GFC_PROFILE_FULL, record), GFC_OK);
  EXPECT_THAT(record, ElementsAre(1, 1, 2, 1, 1, 0, 3, 255));

  gfcpp::Description stated;
  gfc_profile profile = GFC_PROFILE_CORE;
  ASSERT_EQ(gfc_configuration_read(record, sizeof record, stated.handle(), &profile), GFC_OK);
  EXPECT_EQ(profile, GFC_PROFILE_FULL);
  for (const gfc_property property :
       {GFC_COLOUR_MODEL, GFC_CHROMA_SHIFT_X, GFC_CHROMA_SHIFT_Y, GFC_HAS_ALPHA, GFC_MAX_VALUE})
    EXPECT_EQ(stated.get(property), description.get(property));

  EXPECT_EQ(gfc_configuration_read(record, 7, nullptr, nullptr), GFC_ERROR_TRUNCATED);
  record[2] = 3;
  EXPECT_EQ(gfc_configuration_read(record, sizeof record, nullptr, nullptr), GFC_ERROR_DAMAGED);
  record[0] = 2;
  EXPECT_EQ(gfc_configuration_read(record, sizeof record, nullptr, nullptr), GFC_ERROR_UNSUPPORTED);
}

}  // namespace
}  // namespace gfc_test
