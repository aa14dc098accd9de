#include "content.h"

#include <algorithm>
#include <cmath>

namespace gfc_test {
namespace {

double smooth_noise(int channel, double x, double y) {
  const auto ease = [](double t) { return t * t * (3 - 2 * t); };
  const double left = std::floor(x);
  const double top = std::floor(y);
  const auto along = [&](double row) {
    return std::lerp(noise(channel, left, row), noise(channel, left + 1, row), ease(x - left));
  };
  return std::lerp(along(top), along(top + 1), ease(y - top));
}

View paint(const Format& format, const Painter& painter) {
  View view(format.channels());
  for (int c = 0; c < format.channels(); ++c) {
    const bool chroma = c == 1 || c == 2;
    for (int y = 0; y < format.height_of(c); ++y) {
      for (int x = 0; x < format.width_of(c); ++x) {
        const double value = painter(c, chroma ? x << format.shift_x : x, chroma ? y << format.shift_y : y);
        view[c].push_back(static_cast<uint16_t>(std::lround(std::clamp(value, 0.0, 1.0) * format.max_value)));
      }
    }
  }
  return view;
}

using Errors = std::vector<double>;

std::vector<Errors> errors_of(const View& original, const View& decoded) {
  std::vector<Errors> errors(original.size());
  for (size_t c = 0; c < original.size(); ++c) {
    for (size_t i = 0; i < original[c].size(); ++i) errors[c].push_back(decoded.at(c).at(i) - original[c][i]);
  }
  return errors;
}

double psnr_of(const Errors& errors, double peak) {
  double sum = 0;
  for (const double error : errors) sum += error * error;
  return std::min(10 * std::log10(peak * peak * static_cast<double>(errors.size()) / sum), 100.0);
}

void to_ycbcr(std::vector<Errors>& errors) {
  for (size_t i = 0; i < errors[0].size(); ++i) {
    const double red = errors[0][i];
    const double blue = errors[2][i];
    const double luma = 0.2126 * red + 0.7152 * errors[1][i] + 0.0722 * blue;
    errors[0][i] = luma;
    errors[1][i] = (blue - luma) / 1.8556;
    errors[2][i] = (red - luma) / 1.5748;
  }
}

}  // namespace

gfcpp::Description Content::description() const {
  gfcpp::Description result;
  result.set(GFC_WIDTH, format.width);
  result.set(GFC_HEIGHT, format.height);
  result.set(GFC_COLOUR_MODEL, format.model);
  result.set(GFC_MAX_VALUE, format.max_value);
  result.set(GFC_HAS_ALPHA, format.alpha ? 1 : 0);
  result.set(GFC_CHROMA_SHIFT_X, format.shift_x);
  result.set(GFC_CHROMA_SHIFT_Y, format.shift_y);
  result.set(GFC_ROWS, layout.rows);
  result.set(GFC_COLUMNS, layout.columns);
  result.set(GFC_SLABS, layout.slabs);
  for (const uint32_t gap : layout.gaps) result.set_present(gap, false);
  return result;
}

double noise(int channel, double x, double y) {
  uint64_t hash = channel + 1;
  for (const double coordinate : {x, y, 0.0}) {
    hash = (hash + static_cast<uint64_t>(std::llround(coordinate))) * 0x9e3779b97f4a7c15;
    hash ^= hash >> 29;
  }
  return static_cast<double>(hash >> 40) / ((1 << 24) - 1);
}

double scene(int channel, double x, double y) {
  const double tiles = std::tanh(6 * std::sin(x / 4.3)) * std::tanh(6 * std::sin(y / 6.1 + 1));
  return 0.2 + 0.13 * tiles + 0.25 * smooth_noise(channel, x / 13, y / 13) + 0.2 * smooth_noise(4, x / 6, y / 6) +
         0.15 * smooth_noise(5, x / 2.5, y / 2.5);
}

Content picture(const Format& format, const Painter& painter) { return {format, {}, {{0, paint(format, painter)}}}; }

Content light_field(const Format& format, const Layout& layout, Baseline baseline) {
  Content content{format, layout, {}};
  for (int position = 0; position < layout.slabs * layout.rows * layout.columns; ++position) {
    const int slab = position / (layout.rows * layout.columns);
    const int row = position / layout.columns % layout.rows;
    const int column = position % layout.columns;
    content.views[position] = paint(format, [&](int channel, double x, double y) {
      return scene(channel, x + baseline.across * column + 1000 * slab, y + baseline.down * row);
    });
  }
  for (const uint32_t gap : layout.gaps) content.views.erase(gap);
  return content;
}

gfcpp::PullView pull_from(const Content& content) {
  return [&content](uint32_t position, gfcpp::PulledView view) {
    for (int c = 0; c < content.format.channels(); ++c) {
      view.set_channel(c, content.views.at(position)[c].data(), 1, content.format.width_of(c));
    }
  };
}

gfcpp::Write append_to(File& file) {
  return [&file](gfcpp::Bytes data) { file.insert(file.end(), data.begin(), data.end()); };
}

File encode(const Content& content, const Options& options) {
  return encode_as(content.description(), content, options);
}

File encode_as(const gfcpp::Description& description, const Content& content, const Options& options) {
  gfcpp::Encoder encoder;
  for (const auto& [option, value] : options) encoder.set(option, value);
  File file;
  encoder.encode(description, pull_from(content), append_to(file));
  return file;
}

gfcpp::Decoder open(const File& file) {
  gfcpp::Decoder decoder;
  decoder.open(file);
  decoder.next_unit();
  return decoder;
}

Content depth_maps(const Format& format, const Layout& layout, double hole_share) {
  Content content = light_field(format, layout);
  for (auto& [position, view] : content.views) {
    for (int i = 0; i < std::ssize(view[0]); ++i) {
      const double chance = noise(static_cast<int>(position), i % format.width >> 2, i / format.width >> 1);
      view[0][i] = chance < hole_share ? 0 : chance < hole_share + 0.05 ? 1 : std::max<uint16_t>(view[0][i], 1);
    }
  }
  return content;
}

gfcpp::Description as_depth(const Content& content) {
  gfcpp::Description description = content.description();
  description.set(GFC_DEPTH, GFC_DEPTH_ONLY);
  return description;
}

File encode_with_depth(const Content& colour, const Content& depth, const Options& options) {
  gfcpp::Description description = colour.description();
  description.set(GFC_DEPTH, GFC_DEPTH_ATTACHED);
  description.set(GFC_ATTACHED_MAX_VALUE, depth.format.max_value);
  gfcpp::Encoder encoder;
  for (const auto& [option, value] : options) encoder.set(option, value);
  const auto pull = [&](uint32_t position, gfcpp::PulledView view) {
    pull_from(colour)(position, view);
    view.set_channel(colour.format.channels(), depth.views.at(position)[0].data(), 1, depth.format.width);
  };
  File file;
  encoder.encode(description, pull, append_to(file));
  return file;
}

gfcpp::PushView store_in(Views& views, const gfcpp::Decoder& decoder) {
  const gfcpp::DescriptionRef d = decoder.description();
  const Format format{d.get(GFC_WIDTH),         d.get(GFC_HEIGHT),         gfc_colour_model(d.get(GFC_COLOUR_MODEL)),
                      d.get(GFC_MAX_VALUE),     d.get(GFC_HAS_ALPHA) != 0, d.get(GFC_CHROMA_SHIFT_X),
                      d.get(GFC_CHROMA_SHIFT_Y)};
  const bool has_depth = d.get(GFC_DEPTH) == GFC_DEPTH_ATTACHED;
  return [&views, format, has_depth](uint32_t position, gfcpp::PushedView pushed) {
    if (views.contains(position)) throw std::logic_error("a view was pushed twice");
    View& view = views[position] = View(format.channels());
    for (int c = 0; c < format.channels(); ++c) {
      view[c].resize(static_cast<size_t>(format.width_of(c)) * format.height_of(c));
      pushed.get_channel(c, view[c].data(), 1, format.width_of(c));
      if (std::ranges::max(view[c]) > format.max_value) throw std::logic_error("a sample is above the maximum");
    }
    if (has_depth) pushed.get_channel(format.channels(), view.emplace_back(view[0].size()).data(), 1, format.width);
  };
}

Views decode(gfcpp::Decoder& decoder) {
  Views views;
  decoder.decode(store_in(views, decoder));
  return views;
}

Views decode(const File& file) {
  gfcpp::Decoder decoder = open(file);
  return decode(decoder);
}

std::map<std::string, double> statistics_of(const File& file) {
  gfcpp::Decoder decoder = open(file);
  decoder.set(GFC_DECODER_STATISTICS, 1);
  decoder.decode();
  std::map<std::string, double> figures;
  for (const auto& [name, value] : decoder.statistics()) figures[name] = value;
  return figures;
}

Failure failure_of(const std::function<void()>& call) {
  try {
    call();
    return {};
  } catch (const gfcpp::Error& error) {
    return {error.code(), error.what()};
  }
}

double psnr(const Content& original, const Views& decoded) {
  double sum = 0;
  for (const auto& [position, view] : original.views) {
    std::vector<Errors> errors = errors_of(view, decoded.at(position));
    if (original.format.model == GFC_RGB) to_ycbcr(errors);
    const auto of = [&](int c) { return psnr_of(errors[c], original.format.max_value); };
    sum += original.format.model == GFC_GREY ? of(0) : (6 * of(0) + of(1) + of(2)) / 8;
  }
  return sum / static_cast<double>(original.views.size());
}

double worst_psnr(const Content& original, const Views& decoded) {
  double worst = 100;
  for (const auto& [position, view] : original.views) {
    for (const Errors& errors : errors_of(view, decoded.at(position))) {
      worst = std::min(worst, psnr_of(errors, original.format.max_value));
    }
  }
  return worst;
}

int largest_error(const Content& original, const Views& decoded) {
  double largest = 0;
  for (const auto& [position, view] : original.views) {
    for (const Errors& errors : errors_of(view, decoded.at(position))) {
      for (const double error : errors) largest = std::max(largest, std::abs(error));
    }
  }
  return static_cast<int>(largest);
}

}  // namespace gfc_test
