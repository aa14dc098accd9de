// The C API of libgfc_files, through the shared library. The formats themselves are tested through the command.
#include <gmock/gmock.h>

#include <filesystem>
#include <fstream>
#include <set>

#include "gfc/files.hpp"

namespace {

namespace fs = std::filesystem;
using namespace std::string_literals;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;

// Runs in an empty folder.
class FilesApi : public testing::Test {
 protected:
  void SetUp() override {
    ASSERT_NE(mkdtemp(folder_.data()), nullptr);
    fs::current_path(folder_);
    files_.set_note(
        [](void* notes, const char* text) { static_cast<std::vector<std::string>*>(notes)->emplace_back(text); },
        &notes_);
  }

  void TearDown() override {
    fs::current_path(before_);
    fs::remove_all(folder_);
  }

  static void write(const fs::path& path, const std::string& bytes) {
    fs::create_directories(fs::absolute(path).parent_path());
    std::ofstream(path, std::ios::binary) << bytes;
  }

  static std::string read(const fs::path& path) {
    std::ifstream file(path, std::ios::binary);
    return {std::istreambuf_iterator<char>(file), {}};
  }

  static std::set<std::string> list(const fs::path& folder) {
    std::set<std::string> names;
    for (const auto& entry : fs::directory_iterator(folder)) names.insert(entry.path().filename());
    return names;
  }

  static std::string grey(int width, const std::string& samples) {
    return "P5\n" + std::to_string(width) + ' ' + std::to_string(samples.size() / width) + "\n255\n" + samples;
  }

  static std::string samples_of(gfcpp::Image image) {
    const gfcpp::Description shape = image.describe();
    return {static_cast<const char*>(image.samples()),
            static_cast<size_t>(shape.get(GFC_WIDTH) * shape.get(GFC_HEIGHT))};
  }

  gfcpp::Importer open(const std::string& path) const {
    gfcpp::Importer importer(files_);
    importer.open({path});
    return importer;
  }

  // Leaves the decoder at the unit.
  void encode(gfcpp::Importer& importer, const gfcpp::DescriptionRef& description) {
    gfcpp::Encoder encoder;
    encoder.set(GFC_ENCODER_MAX_ERROR, 0);
    encoder.encode(
        description, [&](uint32_t position, gfcpp::PulledView view) { importer.pull(position, view); },
        [&](gfcpp::Bytes data) { unit_.insert(unit_.end(), data.begin(), data.end()); });
    decoder_.open(unit_);
    ASSERT_TRUE(decoder_.next_unit());
  }

  void decode(gfcpp::Exporter& exporter) {
    exporter.start_unit(decoder_.description());
    decoder_.decode([&](uint32_t position, gfcpp::PushedView view) { exporter.push(position, view); });
    exporter.end_unit();
  }

  static void expect_failure(gfc_result code, const std::string& phrase, const std::function<void()>& call) {
    try {
      call();
      ADD_FAILURE() << "no failure that says: " << phrase;
    } catch (const gfcpp::FileError& error) {
      EXPECT_EQ(error.code(), code) << error.what();
      EXPECT_THAT(error.what(), HasSubstr(phrase));
    }
  }

  fs::path before_ = fs::current_path();
  std::string folder_ = fs::temp_directory_path() / "gfc-test-XXXXXX";
  std::vector<std::string> notes_;
  gfcpp::Files files_;
  std::vector<uint8_t> unit_;
  gfcpp::Decoder decoder_;
};

TEST_F(FilesApi, AFolderComesBackWithItsNamesAndGaps) {
  write("in/cam_0_0.pgm", grey(2, "abcd"));
  write("in/cam_0_1.pgm", grey(2, "efgh"));
  write("in/cam_1_1.pgm", grey(2, "ijkl"));
  write("in/notes.txt", "text");
  gfcpp::Importer importer = open("in");
  EXPECT_THAT(notes_, testing::IsSupersetOf({"in: left out 1 other file: notes.txt", "in: 1 gap in 2x2 views: (1,0)"}));
  EXPECT_STREQ(importer.path(3), "in/cam_1_1.pgm");
  EXPECT_EQ(importer.path(2), nullptr);
  expect_failure(GFC_ERROR_ARGUMENT, "no view at position 2", [&] { importer.read(2); });
  encode(importer, importer.describe());
  EXPECT_THAT(files_.view_names("a.gfc", decoder_.description()),
              ElementsAre("cam_0_0.pgm", "cam_0_1.pgm", "cam_1_1.pgm"));

  gfcpp::Exporter exporter(files_, "out", "a.gfc");
  decode(exporter);
  exporter.finish();
  EXPECT_FALSE(fs::exists("out"));
  exporter.commit();
  ASSERT_EQ(list("out").size(), 3U);
  for (const std::string& name : list("out")) EXPECT_EQ(read("out/" + name), read("in/" + name));
}

TEST_F(FilesApi, ALensletImageCanLeaveAsAMosaic) {
  write("lenslet.pgm", grey(4, "aAbB"));
  gfcpp::Importer importer = open("lenslet.pgm");
  expect_failure(GFC_ERROR_ARGUMENT, "do not divide", [&] { importer.unpack(GFC_PACKING_LENSLET, 1, 3); });
  importer.unpack(GFC_PACKING_LENSLET, 1, 2);
  EXPECT_EQ(samples_of(importer.read(1)), "AB");
  encode(importer, importer.describe());
  EXPECT_EQ(files_.fact(decoder_.description(), GFC_FILE_FACT_PACKING), GFC_PACKING_LENSLET);

  gfcpp::Exporter exporter(files_, "mosaic.pgm", "a.gfc");
  exporter.set(GFC_EXPORTER_PACKING, GFC_PACKING_MOSAIC);
  decode(exporter);
  exporter.commit();
  EXPECT_EQ(read("mosaic.pgm"), grey(4, "abAB"));
}

TEST_F(FilesApi, DepthGoesBesideTheColour) {
  write("colour.pgm", grey(2, "ab"));
  write("depth.pgm", grey(2, "\0z"s));
  write("colours.ppm", "P6 1 1 255 rgb");
  gfcpp::Importer views = open("colour.pgm");
  gfcpp::Importer maps = open("depth.pgm");
  gfcpp::Importer colours = open("colours.ppm");
  gfcpp::Description description = views.describe();
  expect_failure(GFC_ERROR_DAMAGED, "colours.ppm: a depth map has one channel",
                 [&] { views.attach_depth(colours, description); });
  views.attach_depth(maps, description);
  encode(views, description);

  gfcpp::Exporter exporter(files_, "out.pgm", "a.gfc");
  exporter.set(GFC_EXPORTER_ATTACHED_DEPTH, 1);
  decode(exporter);
  exporter.commit();
  EXPECT_EQ(read("out.pgm"), read("depth.pgm"));
}

TEST_F(FilesApi, MetadataIsKeptOrApplied) {
  write("in.pgm", grey(2, "ab"));
  gfcpp::Description turned;
  turned.set_metadata("ornt", std::vector<uint8_t>{6});
  for (const char* name : {"out.png", "out.tif", "out.pgm", "again.pgm"}) {
    gfcpp::Output output(files_, name);
    open("in.pgm").read(0).write(output, GFC_FILE_AUTO, turned);
    output.commit();
  }
  for (const char* name : {"out.png", "out.tif"}) {
    EXPECT_EQ(samples_of(open(name).read(0)), "ab");
    EXPECT_EQ(files_.fact(open(name).describe(GFC_DETAIL_DISPLAY), GFC_FILE_FACT_ORIENTATION), 6);
    EXPECT_THAT(open(name).describe(GFC_DETAIL_SHAPE).metadata_tags(), IsEmpty());
  }
  EXPECT_EQ(read("out.pgm"), grey(1, "ab"));
  EXPECT_THAT(notes_, ElementsAre(HasSubstr("turned the samples upright")));
}

TEST_F(FilesApi, EachKindOfFailureHasItsResultAndNamesTheFile) {
  write("cut.pgm", "P5 9 9 255 a");
  write("text.png", "text");
  write("in.gif", "GIF89a");
  write("doubles.npy", std::string("\x93NUMPY\1\0\x0e\0", 10) + "{'descr':<f8 }");
  expect_failure(GFC_ERROR_FILE, "absent.png: No such file", [&] { open("absent.png"); });
  EXPECT_STREQ(gfc_result_name(GFC_ERROR_FILE), "file access failed");
  expect_failure(GFC_ERROR_TRUNCATED, "cut.pgm: ", [&] { open("cut.pgm").read(0); });
  expect_failure(GFC_ERROR_DAMAGED, "text.png: not a PNG", [&] { open("text.png"); });
  expect_failure(GFC_ERROR_UNSUPPORTED, "in.gif: GIF", [&] { open("in.gif"); });
  expect_failure(GFC_ERROR_ARGUMENT, "doubles.npy holds 64-bit floats", [&] { open("doubles.npy"); });
}

TEST_F(FilesApi, LimitsBelongToOneHandle) {
  write("in.pgm", grey(2, "abcd"));
  gfcpp::Files strict;
  strict.set(GFC_DECODER_MAX_PIXELS, 3);
  expect_failure(GFC_ERROR_LIMIT, "in.pgm: too large: 2x2", [&] { gfcpp::Importer(strict).open({"in.pgm"}); });
  EXPECT_EQ(samples_of(open("in.pgm").read(0)), "abcd");
  EXPECT_STREQ(gfc_files_error(files_.handle()), "");
  EXPECT_EQ(strict.get(GFC_DECODER_SALVAGE), -1);
}

TEST_F(FilesApi, AnOutputAppearsOnlyWhenItIsCommitted) {
  write("file", "old");
  const std::vector<uint8_t> bytes = {'n', 'e', 'w'};
  gfcpp::Output(files_, "file").write(bytes);
  EXPECT_EQ(read("file"), "old");
  EXPECT_THAT(list("."), ElementsAre("file"));

  gfcpp::Output output(files_, "file");
  output.write(bytes);
  output.commit();
  uint8_t tail[4];
  ASSERT_EQ(gfcpp::Input(files_, "file").read(1, tail), 2U);
  EXPECT_THAT(std::vector(tail, tail + 2), ElementsAre('e', 'w'));
}

TEST_F(FilesApi, AbandoningRemovesOnlyTheOutputsOfItsHandle) {
  const gfcpp::Files other;
  gfcpp::Output kept(other, "kept");
  gfcpp::Output lost(files_, "lost");
  files_.abandon_outputs();
  EXPECT_EQ(list(".").size(), 1U);
  expect_failure(GFC_ERROR_CANCELLED, "lost: ", [&] { lost.commit(); });
  expect_failure(GFC_ERROR_CANCELLED, "later: ", [&] { gfcpp::Output(files_, "later").commit(); });
  kept.commit();
  EXPECT_TRUE(fs::exists("kept"));
}

TEST_F(FilesApi, AnExporterThatHasFailedLeavesNothing) {
  write("small.pgm", grey(1, "a"));
  write("large.pgm", grey(2, "ab"));
  const gfcpp::Description description = open("small.pgm").describe();
  {
    gfcpp::Exporter exporter(files_, "out.png", "a.gfc");
    expect_failure(GFC_ERROR_ARGUMENT, "present views",
                   [&] { exporter.start_unit(description, 0, std::vector<uint32_t>{1}); });
    exporter.start_unit(description);
    expect_failure(GFC_ERROR_ARGUMENT, "differs", [&] { exporter.push(0, open("large.pgm").read(0)); });
    expect_failure(GFC_ERROR_ARGUMENT, "has failed", [&] { exporter.commit(); });
  }
  EXPECT_THAT(list("."), ElementsAre("large.pgm", "small.pgm"));
}

TEST_F(FilesApi, AnExporterWithNoViewReplacesNothing) {
  write("old.pgm", grey(1, "a"));
  const gfcpp::Description description = open("old.pgm").describe();
  gfcpp::Exporter exporter(files_, "old.pgm", "a.gfc");
  exporter.start_unit(description);
  exporter.end_unit();
  expect_failure(GFC_ERROR_ARGUMENT, "old.pgm: no view", [&] { exporter.commit(); });
  EXPECT_EQ(read("old.pgm"), grey(1, "a"));
}

TEST_F(FilesApi, WrongCallsAreRefused) {
  write("in.pgm", grey(1, "a"));
  gfcpp::Importer importer(files_);
  expect_failure(GFC_ERROR_ARGUMENT, "not open", [&] { importer.describe(); });
  expect_failure(GFC_ERROR_ARGUMENT, "a grid has", [&] { importer.set_grid(0, 2, GFC_ORDER_AUTO); });
  importer.open({"in.pgm"});
  expect_failure(GFC_ERROR_ARGUMENT, "open already", [&] { importer.open({"in.pgm"}); });
  uint16_t sample = 256;
  expect_failure(GFC_ERROR_ARGUMENT, "above", [&] { importer.read(0).set_row(0, &sample); });
  expect_failure(GFC_ERROR_ARGUMENT, "outside", [&] { importer.read(0).get_row(1, 255, &sample); });
  expect_failure(GFC_ERROR_ARGUMENT, "is an input", [&] { gfcpp::Exporter(files_, "./in.pgm", "in.pgm").commit(); });

  gfc_input* input = nullptr;
  EXPECT_EQ(gfc_input_open(files_.handle(), nullptr, &input), GFC_ERROR_ARGUMENT);
  EXPECT_EQ(gfc_input_open(nullptr, "in.pgm", &input), GFC_ERROR_ARGUMENT);
  EXPECT_EQ(input, nullptr);
}

}  // namespace
