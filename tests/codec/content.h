// Generated pictures and light fields, and their way through the public API.
#pragma once

#include <array>
#include <map>
#include <string>

#include "gfc/gfc.hpp"

namespace gfc_test {

using File = std::vector<uint8_t>;

struct Format {
  int width = 0;
  int height = 0;
  gfc_colour_model model = GFC_GREY;
  int max_value = 255;
  bool alpha = false;
  int shift_x = 0;
  int shift_y = 0;

  int channels() const { return (model == GFC_GREY ? 1 : 3) + (alpha ? 1 : 0); }
  int width_of(int channel) const { return channel == 1 || channel == 2 ? (width + shift_x) >> shift_x : width; }
  int height_of(int channel) const { return channel == 1 || channel == 2 ? (height + shift_y) >> shift_y : height; }
};

struct Layout {
  int rows = 1;
  int columns = 1;
  int slabs = 1;
  std::vector<uint32_t> gaps = {};
};

// The samples of each channel, row by row.
using View = std::vector<std::vector<uint16_t>>;
using Views = std::map<uint32_t, View>;

struct Content {
  Format format;
  Layout layout;
  Views views;

  gfcpp::Description description() const;
};

// A channel's value at a luma position, from 0 to 1.
using Painter = std::function<double(int channel, double x, double y)>;

// The same for the same arguments, and evenly spread from 0 to 1.
double noise(int channel, double x, double y);
// Shading, texture and sharp edges.
double scene(int channel, double x, double y);

Content picture(const Format& format, const Painter& painter = scene);

// Pixels by which the scene moves across for each column, and down for each row.
struct Baseline {
  double across = 0.7;
  double down = 0.7;
};

// Each slab shows another part of the scene.
Content light_field(const Format& format, const Layout& layout, Baseline baseline = {});

using Options = std::vector<std::pair<gfc_encoder_option, double>>;

gfcpp::PullView pull_from(const Content& content);
gfcpp::Write append_to(File& file);
File encode(const Content& content, const Options& options = {});
// With a description that has more than the content's own.
File encode_as(const gfcpp::Description& description, const Content& content, const Options& options = {});

// Holes in patches, and readings of 1 beside them.
Content depth_maps(const Format& format, const Layout& layout, double hole_share);
gfcpp::Description as_depth(const Content& content);
File encode_with_depth(const Content& colour, const Content& depth, const Options& options = {});

// At the first unit of the file, which must outlast it.
gfcpp::Decoder open(const File& file);
// Stores the views of the decoder's current unit, and refuses one that comes twice. Attached depth comes last.
gfcpp::PushView store_in(Views& views, const gfcpp::Decoder& decoder);
Views decode(gfcpp::Decoder& decoder);
Views decode(const File& file);
std::map<std::string, double> statistics_of(const File& file);

struct Failure {
  gfc_result code = GFC_OK;
  std::string detail;

  bool mentions(const std::string& text) const { return detail.find(text) != std::string::npos; }
};

Failure failure_of(const std::function<void()>& call);

// As GFC_OUTCOME_PSNR defines it.
double psnr(const Content& original, const Views& decoded);
// The lowest of any one channel of any view, alpha included.
double worst_psnr(const Content& original, const Views& decoded);
int largest_error(const Content& original, const Views& decoded);

}  // namespace gfc_test
