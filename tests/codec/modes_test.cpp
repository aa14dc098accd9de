#include "dispatch/modes.h"

#include <gmock/gmock.h>

#include <set>

#include "content.h"
#include "tools/block/picture_coder.h"

namespace gfc {
namespace {

using gfc_test::Options;

TEST(Modes, EachHasItsOwnCodeAndEachIdItsName) {
  std::set<int> codes;
  for (const Mode* mode : all_modes()) codes.insert(mode->code);
  EXPECT_EQ(codes.size(), all_modes().size());
  EXPECT_EQ(codes.size(), std::size(kModeWork));
  std::vector<std::string> names;
  while (const char* name = gfc_mode_name(static_cast<gfc_mode>(names.size()))) names.emplace_back(name);
  EXPECT_THAT(names, testing::ElementsAre("auto", "predictive", "exact", "superray", "superray-joint", "vq", "fast"));
}

TEST(Modes, SayWhichOptionsApply) {
  const auto takers = [](gfc_encoder_option option) {
    std::string letters;
    for (int mode = 0; mode <= 7; ++mode) {
      if (gfc_mode_takes(static_cast<gfc_mode>(mode), option) != 0) letters += "apesjvf?"[mode];
    }
    return letters;
  };
  const char* const expected[] = {"apsj",    "apsjv",   "apsj",    "apesjvf", "apesjvf", "ap",      "ap",
                                  "apesjvf", "ap",      "aef",     "apesjvf", "apesjvf", "ap",      "av",
                                  "av",      "av",      "apesjvf", "ap",      "ap",      "apesjvf", "apesjvf",
                                  "aef",     "apesjvf", "apesjvf", "apf",     "apf",     "apesjvf", ""};
  for (int option = 0; option < std::ssize(expected); ++option)
    EXPECT_EQ(takers(static_cast<gfc_encoder_option>(option)), expected[option]) << option;
}

std::optional<std::pair<gfc_mode, gfc_encoder_option>> idle_in(const Options& options) {
  gfcpp::Encoder encoder;
  for (const auto& [option, value] : options) encoder.set(option, value);
  std::pair found{GFC_MODE_AUTO, GFC_ENCODER_MODE};
  if (gfc_encoder_check(encoder.handle(), &found.first, &found.second) == GFC_OK) return std::nullopt;
  EXPECT_THAT(gfc_encoder_error(encoder.handle()), testing::HasSubstr(gfc_mode_name(found.first)));
  return found;
}

TEST(Modes, TheCheckFindsAnOptionThatWouldDoNothing) {
  EXPECT_EQ(idle_in({}), std::nullopt);
  EXPECT_EQ(idle_in({{GFC_ENCODER_MOS, 0.5}, {GFC_ENCODER_DICTIONARIES, 2}}), std::nullopt);
  EXPECT_EQ(idle_in({{GFC_ENCODER_MODE, GFC_MODE_EXACT}, {GFC_ENCODER_QP, 9}, {GFC_ENCODER_MAX_ERROR, 1}}),
            std::nullopt);
  EXPECT_EQ(idle_in({{GFC_ENCODER_MODE, GFC_MODE_VQ}, {GFC_ENCODER_GRAPHS, 0}, {GFC_ENCODER_GRAPHS, 1}}), std::nullopt);
  EXPECT_EQ(idle_in({{GFC_ENCODER_DICTIONARIES, 4}}), std::pair(GFC_MODE_PREDICTIVE, GFC_ENCODER_DICTIONARIES));
  EXPECT_EQ(idle_in({{GFC_ENCODER_MAX_ERROR, 0}, {GFC_ENCODER_GRAPHS, 0}}),
            std::pair(GFC_MODE_EXACT, GFC_ENCODER_GRAPHS));
  EXPECT_EQ(idle_in({{GFC_ENCODER_MODE, GFC_MODE_VQ}, {GFC_ENCODER_QP, 9}}), std::pair(GFC_MODE_VQ, GFC_ENCODER_QP));
}

TEST(Modes, EncodingPassesOverAnOptionThatDoesNothing) {
  const gfc_test::Content content = gfc_test::picture({16, 8});
  EXPECT_EQ(encode(content, {{GFC_ENCODER_DICTIONARIES, 2}}), encode(content));
  EXPECT_EQ(encode(content, {{GFC_ENCODER_MAX_ERROR, 1}, {GFC_ENCODER_EVEN_QUALITY, 1}}),
            encode(content, {{GFC_ENCODER_MAX_ERROR, 1}}));
}

TEST(Profiles, CoreKeepsToThePredictiveMode) {
  const gfc_test::Content content = gfc_test::picture({32, 32}, [](int, double x, double) { return x < 13 ? 0 : 1; });
  const auto profile_within = [&](gfc_profile widest) {
    const gfc_test::File file = encode(content, {{GFC_ENCODER_QP, 0}, {GFC_ENCODER_PROFILE, widest}});
    return gfc_test::open(file).coding(GFC_CODING_PROFILE);
  };
  EXPECT_EQ(profile_within(GFC_PROFILE_CORE), GFC_PROFILE_CORE);
  EXPECT_EQ(profile_within(GFC_PROFILE_FULL), GFC_PROFILE_FULL);
}

TEST(Profiles, CoreRefusesWhatItLacks) {
  using gfc_test::failure_of;
  const gfc_test::Content content = gfc_test::picture({16, 8});
  const gfc_test::Content depth = gfc_test::depth_maps({16, 8}, {}, 0.1);
  const Options::value_type core{GFC_ENCODER_PROFILE, GFC_PROFILE_CORE};
  EXPECT_TRUE(failure_of([&] { encode(content, {core, {GFC_ENCODER_MAX_ERROR, 0}}); }).mentions("lacks the exact"));
  EXPECT_TRUE(failure_of([&] { encode(content, {core, {GFC_ENCODER_MOS, 0.5}}); }).mentions("lacks the vq"));
  EXPECT_TRUE(failure_of([&] { encode_as(as_depth(depth), depth, {core}); }).mentions("lacks depth maps"));
  EXPECT_TRUE(failure_of([&] { encode_with_depth(content, depth, {core}); }).mentions("lacks attached depth"));
  EXPECT_TRUE(failure_of([&] { encode(content, {{GFC_ENCODER_PROFILE, 3}}); }).mentions("profile is unknown"));
}

TEST(ToolFlags, GoFromTheHeadToTheBlocksOfAModeThatKnowsThem) {
  constexpr Tool kTool = Tool::kLight;
  const gfc_test::File file = gfc_test::encode(gfc_test::picture({8, 8}), {{GFC_ENCODER_MODE, GFC_MODE_PREDICTIVE}});
  Source source(reader_of(file));
  UnitHead head = read_unit_head(source, 0, file.size());
  head.chunks[0].payload[0] = 1 << 6;

  Mode own = *find_mode(GFC_MODE_PREDICTIVE);
  own.tools = {};
  Mode other = *find_mode(GFC_MODE_EXACT);
  other.tools = other.tools.with(kTool);
  const Mode* const modes[] = {&own, &other};
  EXPECT_THAT([&] { parse_unit_header(head, {}, modes); },
              testing::ThrowsMessage<Error>(testing::HasSubstr("tool flag 6")));
  own.tools = own.tools.with(kTool);
  const UnitHeader header = parse_unit_header(head, {}, modes);
  EXPECT_EQ(unit_chunks(header, {})[0].payload[0], 1 << 6);

  ThreadPool pool(1);
  PictureCoder picture(header.description.format, header.tools, nullptr, {kPartSuperblocks}, pool);
  BinReader reader({});
  EXPECT_TRUE(picture.begin_plane(reader, {}).tools.has(kTool));
}

}  // namespace
}  // namespace gfc
