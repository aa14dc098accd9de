// Times the renderer on a file of the vq mode, and on the same views held raw. One thread, in CPU time.
#include <algorithm>
#include <cstdio>
#include <ctime>
#include <fstream>
#include <iterator>

#include "gfc/render.hpp"

namespace {

using File = std::vector<uint8_t>;

constexpr int kRaysAcross = 512;

gfcpp::LightField load(const File& file) {
  gfcpp::Decoder decoder;
  decoder.open(file);
  decoder.next_unit();
  return gfcpp::LightField(decoder);
}

int channels_of(const gfcpp::DescriptionRef& description) {
  return (description.get(GFC_COLOUR_MODEL) == GFC_GREY ? 1 : 3) + description.get(GFC_HAS_ALPHA);
}

gfcpp::LightField unpacked(const gfcpp::LightField& field) {
  const gfcpp::DescriptionRef description = field.description();
  const uint32_t columns = description.get(GFC_COLUMNS);
  const uint32_t rows = description.get(GFC_ROWS);
  const int channels = channels_of(description);
  const ptrdiff_t stride = channels * description.get(GFC_WIDTH);
  std::vector<uint16_t> samples(stride * description.get(GFC_HEIGHT));
  const auto pull = [&](uint32_t position, gfcpp::PulledView view) {
    const uint32_t row = position / columns % rows;
    field.render({position / columns / rows, 1.0 * (position % columns), 1.0 * row}, 0, description.get(GFC_HEIGHT),
                 samples.data());
    for (int c = 0; c < channels; ++c) view.set_channel(c, &samples[c], channels, stride);
  };
  gfcpp::Encoder encoder;
  encoder.set(GFC_ENCODER_MODE, GFC_MODE_EXACT);
  encoder.set(GFC_ENCODER_EFFORT, 1);
  File file;
  encoder.encode(description, pull, [&](gfcpp::Bytes data) { file.insert(file.end(), data.begin(), data.end()); });
  return load(file);
}

// `draw` gets a light field and a viewpoint. The two take turns along a path over the grid, and the best lap counts.
template <class Draw>
void compare(const char* name, const gfcpp::LightField& packed, const gfcpp::LightField& raw, Draw draw) {
  constexpr int kLaps = 7;
  constexpr int kFrames = 8;
  const auto lap = [&](const gfcpp::LightField& field) {
    const std::clock_t start = std::clock();
    for (int frame = 0; frame < kFrames; ++frame) {
      draw(field, (field.description().get(GFC_COLUMNS) - 1) * (frame + 0.4) / kFrames,
           (field.description().get(GFC_ROWS) - 1) * (3 * frame % kFrames + 0.6) / kFrames);
    }
    return static_cast<double>(std::clock() - start) / CLOCKS_PER_SEC / kFrames;
  };
  double packed_time = 1e9;
  double raw_time = 1e9;
  for (int i = 0; i < kLaps; ++i) {
    packed_time = std::min(packed_time, lap(packed));
    raw_time = std::min(raw_time, lap(raw));
  }
  std::printf("%-18s packed %7.1f fps, raw %7.1f fps, %.2f times the time\n", name, 1 / packed_time, 1 / raw_time,
              packed_time / raw_time);
}

}  // namespace

int main(int argc, char** argv) try {
  if (argc != 2) throw std::invalid_argument("usage: time_rendering FILE.gfc");
  std::ifstream input(argv[1], std::ios::binary);
  if (!input) throw std::invalid_argument(std::string(argv[1]) + " cannot be read");
  const gfcpp::LightField packed = load(File(std::istreambuf_iterator(input), {}));
  const gfcpp::LightField raw = unpacked(packed);
  std::printf("in memory: packed %ju bytes, raw %ju bytes\n", uintmax_t{packed.size()}, uintmax_t{raw.size()});

  const int width = packed.description().get(GFC_WIDTH);
  const int height = packed.description().get(GFC_HEIGHT);
  std::vector<uint16_t> picture(static_cast<size_t>(width) * height * channels_of(packed.description()));
  for (const auto& [name, aperture] : {std::pair("pinhole", 0.0), {"aperture 2", 2.0}}) {
    compare(name, packed, raw, [&, radius = aperture](const gfcpp::LightField& field, double u, double v) {
      field.render({0, u, v, 0.7, radius}, 0, height, picture.data());
    });
  }

  // A camera behind the plane of the grid, whose rays cross it over one step.
  std::vector<float> rays(4 * kRaysAcross);
  std::vector<float> samples(4 * kRaysAcross);
  compare("512x512 rays", packed, raw, [&](const gfcpp::LightField& field, double u, double v) {
    for (int y = 0; y < kRaysAcross; ++y) {
      for (int x = 0; x < kRaysAcross; ++x) {
        const double across = (x + 0.5) / kRaysAcross;
        const double down = (y + 0.5) / kRaysAcross;
        std::ranges::copy(std::array{u + across - 0.5, v + down - 0.5, across * width, down * height}, &rays[4 * x]);
      }
      field.sample_rays(0, rays.data(), kRaysAcross, samples.data());
    }
  });
  return 0;
} catch (const std::exception& error) {
  std::fprintf(stderr, "%s\n", error.what());
  return 1;
}
