// Files that pass between FFmpeg and GStreamer.
#include "ffmpeg_test.h"

namespace {

using gfcapps::concat;
using FfmpegAndGstreamer = FfmpegTest;

TEST_F(FfmpegAndGstreamer, ReadEachOthersFiles) {
  const std::string launch = "GST_PLUGIN_PATH='" GFC_PROGRAM_FOLDER "/gstreamer' GST_REGISTRY='" GFC_PROGRAM_FOLDER
                             "/tests/gstreamer-registry.bin' gst-launch-1.0 -q ";
  succeed("ffmpeg " + source(8, "yuv420p") +
          "-grid_cols 2 whole.gfc; ffmpeg -i whole.gfc -frames:v 5 -f rawvideo ours.yuv");
  for (const char* file : {"a.gfc", "a.mkv", "a.mp4", "a.mov"}) {
    succeed(concat("ffmpeg -i whole.gfc -c copy -frames:v 5 ", file, "; ", launch, "filesrc location=", file,
                   " ! decodebin ! filesink location=theirs.yuv"));
    EXPECT_TRUE(read("theirs.yuv") == read("ours.yuv")) << file;
  }
  for (const char* sink : {"filesink location=b", "matroskamux ! filesink location=b"}) {
    succeed(concat(launch, "filesrc location=a.gfc ! decodebin ! gfcenc lossless=true ! ", sink));
    EXPECT_EQ(checksums("-i b"), checksums("-i a.gfc")) << sink;
  }
}

}  // namespace
