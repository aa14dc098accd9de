#include "command_test.h"

namespace {

using namespace std::string_literals;

class ViewNames : public CommandTest {
 protected:
  // `second` is the name that must land at row 0, column 1.
  void expect_grid(const Names& names, const std::string& options, const std::string& grid, const std::string& second) {
    SCOPED_TRACE(names[0] + ' ' + options);
    must("rm -rf views out");
    save_views("views", names);
    EXPECT_TRUE(says(must("gfc encode views -o a.gfc " + options).err, grid + " views of"));
    must("gfc decode a.gfc -o out && gfc decode a.gfc --view 0,1 -o second.png");
    EXPECT_EQ(list("out"), list("views"));
    EXPECT_EQ(load("second.png").samples, load("out/" + second).samples);
    EXPECT_GT(psnr("views a.gfc"), 35);
  }

  void write_pair_named(const std::string& names) {
    gfcpp::Description description;
    for (const gfc_property property : {GFC_WIDTH, GFC_HEIGHT, GFC_COLUMNS}) description.set(property, 2);
    description.set(GFC_COLOUR_MODEL, GFC_GREY);
    description.set_metadata("name", std::vector<uint8_t>(names.begin(), names.end()));
    const uint8_t grey = 99;
    write("a.gfc",
          encode_unit(description, [&](uint32_t, gfcpp::PulledView view) { view.set_channel(0, &grey, 0, 0); }));
  }
};

TEST_F(ViewNames, TwoNumbersAreRowAndColumn) {
  expect_grid({"1_9.png", "1_10.png", "2_9.png", "2_10.png"}, "", "2x2", "1_10.png");
  expect_grid({"2067_04v04.png", "2067_04v05.png", "2067_05v04.png", "2067_05v06.png"}, "", "2x3", "2067_04v05.png");
  expect_grid({"out_00_00_-3.9_1.png", "out_00_01_2.5_1.png", "out_01_00_-3.8_7.png"}, "", "2x2",
              "out_00_01_2.5_1.png");
  expect_grid({"d.0.0.PPM", "d.0.1.PPM", "d.1.0.PPM", "d.1.1.PPM"}, "--order col-row", "2x2", "d.1.0.PPM");
  expect_grid({"v_00_00.png", "v_00_01.png", "v_00_02.png", "v_00_03.png"}, "", "1x4", "v_00_01.png");
  expect_grid({"v_0_1.png", "v_1_1.png", "v_1_2.png"}, "--grid 3x3", "3x3", "v_0_1.png");
}

TEST_F(ViewNames, OneNumberRunsOverASquareOrTheGivenGrid) {
  expect_grid({"Cam000.png", "Cam001.png", "Cam002.png", "Cam003.png"}, "", "2x2", "Cam001.png");
  expect_grid({"f10.png", "f20.png", "f30.png", "f40.png"}, "", "2x2", "f20.png");
  const Names six = {"d-1.png", "d-2.png", "d-3.png", "d-4.png", "d-5.png", "d-6.png"};
  expect_grid(six, "--grid 2x3", "2x3", "d-2.png");
  expect_grid(six, "--grid 2x3 --order col-row", "2x3", "d-3.png");
  expect_refusal("gfc encode views -o b.gfc", 2, {"views", "--grid"});
  expect_refusal("gfc encode views -o b.gfc --grid 2x2", 2, {"do not fit"});
}

TEST_F(ViewNames, OtherFilesAreLeftOutWithOneLine) {
  save_grid("views", 2, 2);
  save("views/thumbnail.png", pattern({4, 4}));
  for (const char* name : {"views/.DS_Store", "views/._view_00_00.png", "views/view_00_00.txt"}) write(name, "x");
  EXPECT_TRUE(says(must("gfc encode views -o a.gfc").err,
                   "views: left out 4 other files: .DS_Store, ._view_00_00.png, thumbnail.png, view_00_00.txt\n"));
  EXPECT_EQ(figure("gfc info a.gfc --json", "/frames/0/views"), 4);
}

TEST_F(ViewNames, AmbiguousFoldersAreRefused) {
  save_views("twice", {"v_0_0.png", "v_0_1.png", "v_1_0.png", "v_01_00.ppm"});
  expect_refusal("gfc encode twice -o a.gfc", 1, {"v_1_0.png", "v_01_00.ppm", "both view (1,0)"});
  save_views("unnumbered", {"left.png", "right.png"});
  expect_refusal("gfc encode unnumbered -o a.gfc", 1, {"left.png", "right.png"});
  write("empty/notes.txt", "x");
  expect_refusal("gfc encode empty -o a.gfc", 1, {"empty", "no images"});
}

TEST_F(ViewNames, DefaultNamesTakeNoBytes) {
  save_grid("views", 1, 2);
  must("gfc encode views -o a.gfc");
  EXPECT_TRUE(says(must("gfc info a.gfc --json").out, "\"metadata\": {}"));
}

TEST_F(ViewNames, FormatOptionChangesTheExtension) {
  save_views("views", {"a_0_0.png", "a_0_1.png"});
  must("gfc encode views -o a.gfc && gfc decode a.gfc -o out --format pnm");
  EXPECT_EQ(list("out"), (Names{"a_0_0.ppm", "a_0_1.ppm"}));
  EXPECT_TRUE(read("out/a_0_0.ppm").starts_with("P6"));
}

TEST_F(ViewNames, UnsafeStoredNamesGiveWayToTheDefaults) {
  for (const std::string& first : {"../up.png"s, path("absolute.png").string(), ".."s, "b.png"s, "\x1b[2J.png"s, ""s}) {
    write_pair_named(first + "\0b.png\0"s);
    EXPECT_TRUE(says(must("gfc decode a.gfc -o out").err, "not safe"));
    EXPECT_EQ(list("."), (Names{"a.gfc", "out", "out/view_00_00.png", "out/view_00_01.png"}));
  }
}

TEST_F(ViewNames, InfoPrintsThemEscaped) {
  write_pair_named("\x1b[2J\xff.png\0é.png\0"s);
  EXPECT_TRUE(says(must("gfc info a.gfc").out, "\\x1b[2J\\xff.png, é.png"));
  EXPECT_EQ(figure("gfc info a.gfc --json", "/frames/0/views"), 2);
}

}  // namespace
