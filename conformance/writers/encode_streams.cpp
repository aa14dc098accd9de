// Writes the conformance streams that come from the encoder, and prints each one's name, a tab and its purpose.
#include <cmath>
#include <filesystem>
#include <fstream>
#include <iostream>

#include "clips.h"
#include "free_views.h"
#include "packets.h"
#include "stream.h"
#include "super_ray_streams.h"
#include "vq_streams.h"

namespace gfc_test {
namespace {

File encode_at(double qp, const Content& content, Options options = {}) {
  options.emplace_back(GFC_ENCODER_QP, qp);
  options.emplace_back(GFC_ENCODER_MODE, GFC_MODE_PREDICTIVE);
  return encode(content, options);
}

std::vector<Stream> format_streams() {
  const auto of = [](const Format& format) { return encode_at(20, picture(format)); };
  const auto opaque = [](int channel, double x, double y) { return channel == 3 ? 1 : scene(channel, x, y); };
  return {
      {"grey", "8-bit grey, wider than a superblock", of({70, 37})},
      {"grey-alpha-16", "16-bit grey with alpha", of({21, 18, GFC_GREY, 65535, true})},
      {"grey-1", "a maximum of 1", of({19, 14, GFC_GREY, 1})},
      {"rgb", "8-bit RGB", of({37, 29, GFC_RGB})},
      {"rgb-16", "16-bit RGB", of({20, 17, GFC_RGB, 65535})},
      {"rgb-alpha-1000", "RGB with alpha, and a maximum of 1000", of({22, 15, GFC_RGB, 1000, true})},
      {"rgb-opaque", "a flat alpha plane", encode_at(20, picture({14, 14, GFC_RGB, 255, true}, opaque))},
      {"yuv420", "4:2:0 with odd sides", of({35, 27, GFC_YUV, 255, false, 1, 1})},
      {"yuv422-10", "10-bit 4:2:2", of({27, 19, GFC_YUV, 1023, false, 1, 0})},
      {"yuv440-alpha", "4:4:0 with alpha", of({18, 21, GFC_YUV, 255, true, 0, 1})},
      {"yuv444", "4:4:4", of({23, 20, GFC_YUV})},
      {"one-pixel", "1x1 RGB", of({1, 1, GFC_RGB})},
      {"parts-across", "two parts side by side", encode_at(30, picture({1030, 4}))},
      {"parts-down", "two parts, one above the other, in 4:2:0",
       encode_at(34, picture({3, 1090, GFC_YUV, 255, false, 1, 1}))},
  };
}

// Each is a file of small units in one mode: a sampling, with or without alpha, at each depth.
std::vector<Stream> sampling_streams() {
  constexpr std::pair<const char*, gfc_mode> kModes[] = {{"predictive", GFC_MODE_PREDICTIVE},
                                                         {"exact", GFC_MODE_EXACT},
                                                         {"superray", GFC_MODE_SUPERRAY},
                                                         {"joint", GFC_MODE_SUPERRAY_JOINT},
                                                         {"vq", GFC_MODE_VQ}};
  constexpr std::pair<const char*, Format> kSamplings[] = {{"grey", {3, 3}},
                                                           {"rgb", {3, 3, GFC_RGB}},
                                                           {"yuv444", {3, 3, GFC_YUV}},
                                                           {"yuv422", {3, 3, GFC_YUV, 255, false, 1, 0}},
                                                           {"yuv420", {3, 3, GFC_YUV, 255, false, 1, 1}},
                                                           {"yuv440", {3, 3, GFC_YUV, 255, false, 0, 1}}};
  std::vector<Stream> streams;
  for (const auto& [mode_name, mode] : kModes) {
    const auto unit = [mode = mode](Format format, int bits, bool alpha) {
      format.max_value = (1 << bits) - 1;
      format.alpha = alpha;
      return encode(light_field(format, {1, 2}), {{GFC_ENCODER_MODE, mode}, {GFC_ENCODER_EFFORT, 1}});
    };
    File depths;
    for (int bits = 1; bits <= 16; ++bits) append_to(depths)(unit({3, 3}, bits, false));
    streams.push_back({std::string("depths-") + mode_name, "grey of every depth from 1 to 16 bits", depths});
    for (const auto& [name, format] : kSamplings) {
      if (mode == GFC_MODE_VQ && format.model == GFC_YUV) continue;
      File file;
      for (const int bits : {8, 10, 12, 16}) append_to(file)(unit(format, bits, bits == 10 || bits == 16));
      streams.push_back(
          {std::string("sampling-") + mode_name + "-" + name, "8 and 12 bits; 10 and 16 bits with alpha", file});
    }
  }
  return streams;
}

std::vector<Stream> setting_streams() {
  const auto with = [](gfc_encoder_option option, double value) {
    return encode_at(22, picture({32, 24}), {{option, value}});
  };
  const Content colour = picture({40, 32, GFC_RGB});
  return {
      {"toolset-dct8", "the toolset dct8", with(GFC_ENCODER_TOOLSET, GFC_TOOLSET_DCT8)},
      {"toolset-ip-adst", "the toolset ip-adst", with(GFC_ENCODER_TOOLSET, GFC_TOOLSET_IP_ADST)},
      {"toolset-gwp-gft", "the toolset gwp-gft", with(GFC_ENCODER_TOOLSET, GFC_TOOLSET_GWP_GFT)},
      {"toolset-ip-gwp-ggft", "the toolset ip-gwp-ggft", with(GFC_ENCODER_TOOLSET, GFC_TOOLSET_IP_GWP_GGFT)},
      {"no-graph", "no predicted graphs", with(GFC_ENCODER_GRAPHS, 0)},
      {"effort-1", "the fastest search", with(GFC_ENCODER_EFFORT, 1)},
      {"effort-9", "the fullest search", encode_at(22, colour, {{GFC_ENCODER_EFFORT, 9}})},
      {"qp-0", "noise at the finest step: escape codes", encode_at(0, picture({16, 12, GFC_RGB}, noise))},
      {"qp-40", "a coarse step: large blocks, long deblocking filters", encode_at(40, picture({128, 64}))},
      {"qp-63", "the coarsest step", encode_at(63, colour)},
      {"learned", "the learned tools", encode_at(27, colour)},
      {"fast-decode", "the tools for fast decoding", encode_at(27, colour, {{GFC_ENCODER_FAST_DECODE, 1}})},
  };
}

// Each camera is off its place in the grid by up to a pixel.
Content shaken_light_field() {
  Content content{{48, 40}, {2, 3}, {}};
  for (int position = 0; position < 6; ++position) {
    const int row = position / 3;
    const int column = position % 3;
    const auto painter = [&](int channel, double x, double y) {
      return scene(channel, x + 1.5 * column + noise(0, position, 0), y + 1.5 * row + noise(1, position, 0));
    };
    content.views[position] = picture(content.format, painter).views[0];
  }
  return content;
}

std::vector<Stream> light_field_streams() {
  const auto of = [](const Format& format, const Layout& layout, Baseline baseline = {}) {
    return encode_at(24, light_field(format, layout, baseline));
  };
  return {
      {"field-rgb", "3x3 RGB views", of({20, 16, GFC_RGB}, {3, 3})},
      {"field-5x5", "a deeper hierarchy, with many references", of({12, 12}, {5, 5})},
      {"field-gaps", "absent views, the first and the centre among them", of({16, 16}, {3, 3, 1, {0, 4}})},
      {"field-row", "one row of views, with alpha", of({20, 12, GFC_GREY, 1023, true}, {1, 4})},
      {"field-mirrored", "a mirrored axis", of({32, 32}, {3, 2}, {1.2, -1.2})},
      {"field-wide", "a wide baseline", of({72, 20}, {1, 3}, {9, 9})},
      {"field-parts", "views in two parts of a side that the first one sends", of({520, 4}, {1, 2})},
      {"field-slabs", "two slabs", of({16, 12}, {2, 2, 2})},
      {"field-poses", "cameras that are off the grid", encode_at(24, shaken_light_field())},
      {"field-yuv420", "views in 4:2:0", of({27, 21, GFC_YUV, 255, false, 1, 1}, {2, 2})},
  };
}

std::vector<Stream> geometry_streams() {
  return {
      {"geometry-hand-held", "cameras that are turned and shifted", encode_at(30, hand_held_views({80, 64}, {1, 3}))},
      {"geometry-motion", "vectors, and their inheritance", encode_at(30, moving_views({96, 64}, 3))},
  };
}

std::vector<Stream> time_streams() {
  const Options coarse = {{GFC_ENCODER_QP, 30}, {GFC_ENCODER_MODE, GFC_MODE_PREDICTIVE}};
  const Options live = {{GFC_ENCODER_QP, 30}, {GFC_ENCODER_LOW_DELAY, 1}, {GFC_ENCODER_GROUP_FRAMES, 6}};
  return {
      {"time-stereo", "frames of two views, which zoom", encode_clip(clip({32, 20}, {1, 2}, 4), coarse)},
      {"time-low-delay", "a unit for each frame, in two groups",
       encode_clip(clip({16, 12, GFC_YUV, 255, false, 1, 1}, {}, 7), live)},
      {"time-still", "frames that need no bytes of their own", encode_clip(Clip(5, picture({8, 8})), coarse)},
      {"time-exact", "lossless frames", encode_clip(clip({18, 8}, {}, 3), {{GFC_ENCODER_MAX_ERROR, 0}})},
  };
}

// Glyphs from a small set above a flat area.
double screenshot(int channel, double x, double y) {
  const double glyph = std::floor(3 * noise(0, x / 6, y / 5));
  return y < 15 && noise(static_cast<int>(glyph), std::fmod(x, 6), std::fmod(y, 5)) < 0.4 ? 0.1 : 0.9 - 0.2 * channel;
}

std::vector<Stream> screen_streams() {
  return {{"screen", "copies and ramps, with steps that follow the repeats",
           encode_at(28, picture({132, 24, GFC_RGB}, [](int channel, double x, double y) {
                       return screenshot(channel, x, std::fmod(x, 30) < 18 ? y : 15);
                     }))}};
}

std::vector<Stream> exact_streams() {
  const auto of = [](const Content& content, int bound = 0, int effort = 5) {
    return encode(content, {{GFC_ENCODER_MAX_ERROR, bound}, {GFC_ENCODER_EFFORT, effort}});
  };
  File levels;
  for (int effort = 1; effort <= 9; ++effort) append_to(levels)(of(light_field({9, 5, GFC_RGB}, {1, 2}), 0, effort));
  return {
      {"exact-rgb-alpha", "lossless, with guides", of(picture({35, 18, GFC_RGB, 255, true}))},
      {"exact-levels", "every level, alone and with a reference", levels},
      {"exact-noise-16", "large errors: strides and plain halvings",
       of(picture({16, 12, GFC_GREY, 65535}, noise), 0, 2)},
      {"exact-quick", "the quick code, with a tolerance", of(picture({20, 12, GFC_RGB, 1023}), 2, 1)},
      {"exact-tolerance", "a bound of 2", of(picture({24, 16, GFC_RGB}), 2)},
      {"exact-screenshot", "repeats, tables, palettes, full contours", of(picture({48, 30, GFC_RGB}, screenshot))},
      {"exact-settled", "a settled repeat that fails",
       of(picture({48, 40}, [](int channel, double x, double y) { return screenshot(channel, x, 39 - y); }))},
      {"exact-parts", "two parts, in 4:2:0", of(picture({1030, 2, GFC_YUV, 255, false, 1, 1}), 0, 1)},
      {"exact-field", "many references", of(light_field({8, 6}, {3, 4}))},
      {"exact-field-yuv420", "disparities on a mirrored axis, and subsampled guides",
       of(light_field({35, 19, GFC_YUV, 255, false, 1, 1}, {2, 2}, {3, -3}), 1, 3)},
  };
}

std::vector<Stream> depth_streams() {
  const Content map = depth_maps({32, 20, GFC_GREY, 4095}, {}, 0.2);
  const Content maps = depth_maps({16, 12, GFC_GREY, 9999}, {1, 3}, 0.2);
  gfcpp::Description measured = as_depth(map);
  measured.set(GFC_DEPTH_UNIT, 0.001);
  measured.set(GFC_DEPTH_FLOAT_STEP, 0.25);
  const Options masked = {{GFC_ENCODER_QP, 40}, {GFC_ENCODER_MODE, GFC_MODE_PREDICTIVE}};
  return {
      {"depth-exact", "holes, and a dpth chunk with a unit and a step", encode_as(measured, map)},
      {"depth-bounded-field", "holes with references, and a bound met by a table",
       encode_as(as_depth(maps), maps, {{GFC_ENCODER_MAX_ERROR, 40}})},
      {"depth-masked", "the masked mode", encode_as(as_depth(map), map, masked)},
      {"depth-masked-field", "the masked mode with references", encode_as(as_depth(maps), maps, masked)},
      {"depth-attached", "attached depth with its own maximum, beside predictive colour",
       encode_with_depth(light_field({16, 12, GFC_RGB}, {1, 3}), maps, masked)},
  };
}

std::vector<Stream> fast_streams() {
  const auto within = [](int bound) { return Options{{GFC_ENCODER_FAST_DECODE, 1}, {GFC_ENCODER_MAX_ERROR, bound}}; };
  const Content maps = depth_maps({16, 12, GFC_GREY, 9999}, {1, 2}, 0.2);
  const Content colour = light_field({16, 12, GFC_RGB}, {1, 2});
  return {
      {"fast-rgb-alpha", "lossless, in two tiles", encode(picture({70, 9, GFC_RGB, 255, true}), within(0))},
      {"fast-screenshot", "copies and patterns", encode(picture({30, 20, GFC_RGB}, screenshot), within(0))},
      {"fast-field", "four references, in confined tiles", encode(light_field({7, 6}, {5, 5}), within(0))},
      {"fast-field-yuv420", "shifts of subsampled chroma, and a tolerance",
       encode(light_field({25, 13, GFC_YUV, 255, false, 1, 1}, {1, 2}, {3, 3}), within(1))},
      {"fast-depth", "holes, and a bound met by a table", encode_as(as_depth(maps), maps, within(20))},
      {"fast-depth-attached", "attached depth in the same tiles", encode_with_depth(colour, maps, within(0))},
      {"fast-depth-nested", "fast depth beside predictive colour",
       encode_with_depth(colour, maps, {{GFC_ENCODER_FAST_DECODE, 1}, {GFC_ENCODER_MODE, GFC_MODE_PREDICTIVE}})},
      {"fast-time", "frames that lean on each other", encode_clip(clip({18, 8, GFC_YUV}, {}, 3), within(0))},
  };
}

File several_units() {
  File file;
  for (const Content& content : {picture({9, 7, GFC_RGB}), light_field({8, 8}, {1, 2}), picture({5, 12})}) {
    append_to(file)(encode_at(24, content));
  }
  return file;
}

std::vector<Stream> container_streams() {
  const Content content = light_field({8, 8, GFC_YUV}, {1, 3});
  gfcpp::Description timed = content.description();
  const int64_t timestamps[] = {-1001, 0, int64_t{1} << 40};
  timed.set_timing({1, 30000, timestamps, 1001});

  gfcpp::Description described = content.description();
  for (const gfc_property property : {GFC_PRIMARIES, GFC_TRANSFER, GFC_MATRIX, GFC_RANGE}) described.set(property, 1);
  described.set_metadata("name", File{'a', 0, 'b', 0, 'c', 0});
  described.set_metadata("xtra", File(300, 'x'));
  const Options predictive = {{GFC_ENCODER_MODE, GFC_MODE_PREDICTIVE}};
  return {
      {"units", "three units of different formats", several_units()},
      {"timing", "a time chunk, with negative and large timestamps", encode_as(timed, content, predictive)},
      {"metadata", "colr and name chunks, and an unknown one that is deflated",
       encode_as(described, content, predictive)},
      {"cut-light-field", "a unit that holds more views than it shows",
       cut_after(encode(light_field({8, 8}, {3, 3}), predictive), 2)},
      {"cut-frames", "a unit that is cut within its second frame",
       cut_after(encode_clip(clip({8, 8}, {1, 2}, 5), predictive), 3)},
  };
}

}  // namespace
}  // namespace gfc_test

int main(int argc, char** argv) try {
  using namespace gfc_test;
  if (argc != 2) throw std::invalid_argument("usage: conformance_encode FOLDER");
  for (const auto make :
       {format_streams, sampling_streams, setting_streams, light_field_streams, geometry_streams, exact_streams,
        screen_streams, time_streams, depth_streams, fast_streams, super_ray_streams, vq_streams, container_streams}) {
    for (const auto& [name, purpose, file] : make()) {
      std::ofstream out(std::filesystem::path(argv[1]) / (name + ".gfc"), std::ios::binary);
      out.exceptions(std::ios::failbit | std::ios::badbit);
      out.write(reinterpret_cast<const char*>(file.data()), std::ssize(file)).flush();
      std::cout << name << '\t' << purpose << '\n';
    }
  }
  return 0;
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 1;
}
