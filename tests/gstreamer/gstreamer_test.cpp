#include <gmock/gmock.h>
#include <gst/app/app.h>

#include <memory>

#include "command_test.h"
#include "common/text.h"

namespace {

using gfcapps::concat;
using testing::ElementsAre;

struct Frame {
  GstClockTime pts;
  GstClockTime duration;
  std::string samples;

  bool operator==(const Frame&) const = default;
};

void PrintTo(const Frame& frame, std::ostream* stream) {
  *stream << frame.pts << '+' << frame.duration << ':' << std::hash<std::string>()(frame.samples);
}

using Frames = std::vector<Frame>;

// Its elements `in` and `out`, where it has them, are an appsrc and an appsink.
class Pipeline {
 public:
  explicit Pipeline(const std::string& description) : pipeline_(gst_parse_launch(description.c_str(), nullptr)) {
    gst_element_set_state(pipeline_, GST_STATE_PAUSED);
  }
  Pipeline(const Pipeline&) = delete;
  Pipeline& operator=(const Pipeline&) = delete;
  ~Pipeline() {
    gst_element_set_state(pipeline_, GST_STATE_NULL);
    gst_object_unref(pipeline_);
  }

  void push(const Frames& frames, bool ends = true) const {
    for (const auto& [pts, duration, samples] : frames) {
      GstBuffer* buffer = gst_buffer_new_memdup(samples.data(), samples.size());
      GST_BUFFER_PTS(buffer) = pts;
      GST_BUFFER_DURATION(buffer) = duration;
      gst_app_src_push_buffer(GST_APP_SRC(element("in").get()), buffer);
    }
    if (ends) gst_app_src_end_of_stream(GST_APP_SRC(element("in").get()));
  }

  bool seek(GstClockTime time) const {
    gst_element_get_state(pipeline_, nullptr, nullptr, kPatience);
    const auto flags = static_cast<GstSeekFlags>(GST_SEEK_FLAG_FLUSH | GST_SEEK_FLAG_ACCURATE);
    return gst_element_seek_simple(pipeline_, GST_FORMAT_TIME, flags, static_cast<gint64>(time)) != FALSE;
  }

  Frames pull(size_t most = SIZE_MAX) const {
    gst_element_set_state(pipeline_, GST_STATE_PLAYING);
    Frames frames;
    while (frames.size() < most) {
      GstSample* sample = gst_app_sink_try_pull_sample(GST_APP_SINK(element("out").get()), kPatience);
      if (sample == nullptr) break;
      GstBuffer* buffer = gst_sample_get_buffer(sample);
      std::string samples(gst_buffer_get_size(buffer), 0);
      gst_buffer_extract(buffer, 0, samples.data(), samples.size());
      frames.push_back({GST_BUFFER_PTS(buffer), GST_BUFFER_DURATION(buffer), samples});
      gst_sample_unref(sample);
    }
    return frames;
  }

 private:
  static constexpr GstClockTime kPatience = 30 * GST_SECOND;

  std::unique_ptr<GstElement, void (*)(gpointer)> element(const char* name) const {
    return {gst_bin_get_by_name(GST_BIN(pipeline_), name), gst_object_unref};
  }

  GstElement* pipeline_;
};

class Gstreamer : public CommandTest {
 protected:
  static constexpr const char* kSink = " ! appsink name=out sync=false";

  Gstreamer() {
    setenv("GST_PLUGIN_PATH", GFC_PROGRAM_FOLDER "/gstreamer", 1);
    setenv("GST_REGISTRY", GFC_PROGRAM_FOLDER "/tests/gstreamer-registry.bin", 1);
    setenv("G_DEBUG", "fatal-criticals", 1);
    gst_init(nullptr, nullptr);
  }

  static std::string source(int frames, const std::string& format = "I420") {
    return concat("videotestsrc num-buffers=", frames,
                  " horizontal-speed=1 ! video/x-raw,width=48,height=16,framerate=25/1,format=", format);
  }
  std::string file(const std::string& name) const { return "filesrc location=" + path(name).string(); }
  Outcome launch(const std::string& pipeline) const { return must("gst-launch-1.0 -q " + pipeline); }
  static Frames frames_of(const std::string& pipeline) { return Pipeline(pipeline + kSink).pull(); }
};

TEST_F(Gstreamer, LosslessThroughMatroskaGivesEqualFramesAndTimes) {
  const Frames original = frames_of(source(30));
  ASSERT_EQ(original.size(), 30U);
  for (const char* options : {"", "grid-rows=2 grid-cols=3 key-int-max=2", "low-delay=true"}) {
    launch(
        concat(source(30), " ! gfcenc lossless=true effort=1 ", options, " ! matroskamux ! filesink location=a.mkv"));
    EXPECT_EQ(frames_of(file("a.mkv") + " ! matroskademux ! gfcdec"), original) << options;
  }
  EXPECT_EQ(frames_of(file("a.mkv") + " ! decodebin"), original);
  launch(source(30) + " ! filesink location=in.yuv");
  launch("filesrc location=a.mkv ! matroskademux ! gfcdec ! filesink location=out.yuv");
  EXPECT_TRUE(read("out.yuv") == read("in.yuv"));
}

TEST_F(Gstreamer, AppsrcKeepsUnevenTimesInPacketsAndInFiles) {
  Frames frames = frames_of(source(7, "RGB"));
  for (size_t i = 0; i < frames.size(); ++i)
    frames[i].pts = i * i * 1'000'003, frames[i].duration = (2 * i + 1) * 1'000'003;
  for (const char* between : {"", "! gfcparse"}) {
    const Pipeline pipeline(
        concat("appsrc name=in format=time caps=video/x-raw,format=RGB,width=48,height=16,framerate=0/1",
               " ! gfcenc lossless=true grid-cols=2 ", between, " ! gfcdec", kSink));
    pipeline.push(frames);
    EXPECT_EQ(pipeline.pull(), frames) << between;
  }
}

TEST_F(Gstreamer, LowDelayGivesEachFrameAtOnce) {
  const Frames frames = frames_of(source(3));
  const Pipeline pipeline(
      concat("appsrc name=in format=time caps=video/x-raw,format=I420,width=48,height=16,framerate=25/1",
             " ! gfcenc lossless=true low-delay=true ! gfcdec", kSink));
  for (const Frame& frame : frames) {
    pipeline.push({frame}, false);
    EXPECT_THAT(pipeline.pull(1), ElementsAre(frame));
  }
}

TEST_F(Gstreamer, EveryFormatReturns) {
  const std::string listed =
      must(R"(gst-inspect-1.0 gfcenc | grep 'format: {' | grep -o ')[A-Z][A-Z0-9_]*' | tr -d ')')").out;
  std::istringstream formats(listed);
  int count = 0;
  for (std::string format; formats >> format; ++count)
    EXPECT_EQ(frames_of(source(1, format) + " ! gfcenc lossless=true effort=1 ! gfcdec"), frames_of(source(1, format)))
        << format;
  EXPECT_GT(count, 30);
}

TEST_F(Gstreamer, ColourAndShapeReturn) {
  const std::string caps = "colorimetry=bt2100-pq,chroma-site=cosited,pixel-aspect-ratio=4/3";
  launch(concat(source(1, "I420_10LE"), ',', caps, " ! gfcenc ! filesink location=a.gfc"));
  launch("filesrc location=a.gfc ! gfcparse ! gfcdec ! video/x-raw," + caps + " ! filesink location=a.yuv");
  EXPECT_EQ(read("a.yuv").size(), 48U * 16 * 3);
}

TEST_F(Gstreamer, FilesAreThoseOfTheCommand) {
  launch(source(7, "RGB") + " ! gfcenc grid-cols=3 qp=30 ! filesink location=a.gfc");
  EXPECT_TRUE(says(must("gfc verify a.gfc 2>&1").out, "7 views in 3 frames"));

  save_grid("views", 2, 2);
  must("gfc encode views --lossless -o field.gfc && cat field.gfc field.gfc >misnamed.png");
  EXPECT_TRUE(says(must("gst-typefind-1.0 misnamed.png").out, "video/x-gfc"));
  launch("filesrc location=misnamed.png ! gfcparse ! matroskamux ! filesink location=a.mkv");
  const Frames frames = frames_of(file("misnamed.png") + " ! decodebin");
  EXPECT_EQ(frames_of(file("a.mkv") + " ! decodebin"), frames);
  ASSERT_EQ(frames.size(), 8U);
  const std::vector<uint16_t> samples = load("views/view_01_00.png").samples;
  EXPECT_EQ(frames[6], (Frame{240 * GST_MSECOND, 40 * GST_MSECOND, {samples.begin(), samples.end()}}));
}

TEST_F(Gstreamer, SeeksInFilesAndInMatroska) {
  const Frames all = frames_of(source(40));
  const std::string encode = source(40) + " ! gfcenc lossless=true effort=1 key-int-max=12";
  launch(encode + " ! filesink location=a.gfc");
  launch(encode + " ! matroskamux ! filesink location=a.mkv");
  for (const char* name : {"a.gfc", "a.mkv"}) {
    const Pipeline pipeline(file(name) + " ! decodebin" + kSink);
    for (const int frame : {29, 3}) {
      ASSERT_TRUE(pipeline.seek(all[frame].pts)) << name;
      EXPECT_EQ(pipeline.pull(), Frames(all.begin() + frame, all.end())) << name << ' ' << frame;
    }
  }
}

TEST_F(Gstreamer, DamageIsReportedAndSparesOtherGroups) {
  const Frames all = frames_of(source(6));
  launch(source(6) + " ! gfcenc lossless=true key-int-max=2 ! filesink location=a.gfc");
  const std::string whole = read("a.gfc");
  const size_t second = whole.find(whole.substr(0, 4), 1);
  for (const size_t offset : {second + 12, second + 100}) {
    std::string damaged = whole;
    damaged.at(offset) ^= 1;
    write("b.gfc", damaged);
    EXPECT_THAT(frames_of(file("b.gfc") + " ! gfcparse ! gfcdec"), ElementsAre(all[0], all[1], all[4], all[5]));
    EXPECT_TRUE(
        says(must("gst-launch-1.0 filesrc location=b.gfc ! gfcparse ! gfcdec ! fakesink 2>&1").out, "checksum"));
  }
  write("b.gfc", whole.substr(0, whole.size() - 1));
  EXPECT_EQ(frames_of(file("b.gfc") + " ! gfcparse ! gfcdec"), Frames(all.begin(), all.end() - 1));
  write("b.gfc", "This is no picture.");
  EXPECT_NE(run("gst-launch-1.0 filesrc location=b.gfc ! gfcparse ! gfcdec ! fakesink").status, 0);
}

}  // namespace
