#include "tools/views/enc/camera_survey.h"

#include <Eigen/LU>
#include <cmath>

#include "tools/views/enc/camera_fit.h"

namespace gfc {
namespace {

// The corners of all views are held at once.
constexpr int kMostViews = 512;
constexpr size_t kLeastMatches = 16;
// A view is matched with this many of those before it.
constexpr int kLinks = 4;
constexpr int kSweeps = 4;
// A view with this many corners and too few matches shows another scene.
constexpr int kTellingCorners = 200;

double quantile(std::vector<double> values, double share) {
  if (values.empty()) return 0;
  const auto nth = values.begin() + static_cast<ptrdiff_t>(share * static_cast<double>(values.size() - 1));
  std::ranges::nth_element(values, nth);
  return *nth;
}

// Gives each view a camera, in the order of `positions`.
class Surveyor {
 public:
  Surveyor(const Grid& grid, const ImageFormat& format, std::span<const int> positions,
           std::span<const Features> features, ThreadPool& pool)
      : fit(features, format), grid_(grid), positions_(positions), features_(features), pool_(pool) {
    const int views = static_cast<int>(positions.size());
    for (int view = 1; view < views; ++view) add(view);
    for (int sweep = 0; sweep < kSweeps; ++sweep) {
      for (int view = 0; view < views; ++view) fit.refine(view);
    }
  }

  CameraFit fit;
  std::vector<int> scenes{0};

 private:
  // The views before this one, by a measure.
  template <class Distance>
  static std::vector<int> nearest(int view, int count, Distance distance) {
    std::vector<std::pair<double, int>> ranked(view);
    for (int other = 0; other < view; ++other) ranked[other] = {distance(other), other};
    std::ranges::sort(ranked);
    std::vector<int> others(std::min(view, count));
    for (size_t i = 0; i < others.size(); ++i) others[i] = ranked[i].second;
    return others;
  }

  void add(int view) {
    constexpr int kFirstTries = 4;
    constexpr size_t kPlenty = 100;
    const std::vector<int> beside = nearest(view, kFirstTries, [&](int other) {
      return grid_.offset(positions_[view], positions_[other]).distance_squared();
    });
    int first = beside[0];
    std::vector<CornerMatch> most;
    for (const int other : beside) {
      if (most.size() >= kPlenty) break;
      std::vector<CornerMatch> matches = features_[view].match(features_[other]);
      if (matches.size() <= most.size()) continue;
      most = std::move(matches);
      first = other;
    }
    fit.views[view].camera = fit.views[first].camera;
    const bool is_lost = most.size() < kLeastMatches;
    scenes.push_back(is_lost && features_[view].size() >= kTellingCorners ? view : scenes[first]);
    if (is_lost) return;
    fit.link(view, first, most);
    fit.place(view);

    const Eigen::Matrix4d inverse = fit.views[view].camera.inverse();
    std::vector<int> others =
        nearest(view, kLinks, [&](int other) { return (fit.views[other].camera * inverse).col(3).head<3>().norm(); });
    std::erase(others, first);
    std::vector<std::vector<CornerMatch>> matches(others.size());
    pool_.parallel_for(static_cast<int>(others.size()),
                       [&](int i) { matches[i] = features_[view].match(features_[others[i]]); });
    for (size_t i = 0; i < others.size(); ++i) {
      if (matches[i].size() >= kLeastMatches) fit.link(view, others[i], matches[i]);
    }
    for (int step = 0; step < 3; ++step) fit.refine(view);
  }

  const Grid& grid_;
  std::span<const int> positions_;
  std::span<const Features> features_;
  ThreadPool& pool_;
};

bool is_sure(const CameraFit::Point& point) {
  return point.agreeing > 0 && point.agreeing == std::ssize(point.sightings);
}

// Changes the scene's coordinates, and then scales each camera's fixed entry to 1. No view sees a change.
void change_scene(CameraFit& fit, const Eigen::Matrix4d& change) {
  const Eigen::Matrix4d inverse = change.inverse();
  for (CameraFit::View& view : fit.views) {
    Eigen::Matrix4d camera = view.camera * inverse;
    camera.row(3) = Eigen::RowVector4d::UnitW();
    camera.topRows<3>() /= camera(2, 2);
    const Eigen::Matrix4d renewal = camera * change * view.camera.inverse();
    for (CameraFit::Point& point : view.points) point.place[3] = renewal.row(3).dot(point.place) / renewal(2, 2);
    view.camera = camera;
  }
}

// Any plane of the scene can have the disparity 0. Maps cost least if it makes neighbours' disparities alike.
void level_scene(CameraFit& fit) {
  constexpr double kCentring = 0.02;
  constexpr double kNearby = 0.12;
  std::vector<Eigen::Vector4d> terms;
  for (const CameraFit::View& view : fit.views) {
    const Eigen::Matrix4d inverse = view.camera.inverse();
    const CameraFit::Point* before = nullptr;
    for (const CameraFit::Point& point : view.points) {
      if (!is_sure(point)) continue;
      terms.emplace_back(kCentring * inverse * point.place);
      for (const auto* other = view.points.data(); before != nullptr && other != &point; ++other) {
        if (is_sure(*other) && (other->place - point.place).head<2>().norm() < kNearby)
          terms.emplace_back(inverse * (point.place - other->place));
      }
      before = &point;
    }
  }
  Eigen::Vector4d plane = Eigen::Vector4d::UnitW();
  for (int round = 0; round < 12; ++round) {
    Eigen::Matrix4d moments = 1e-9 * Eigen::Matrix4d::Identity();
    for (const Eigen::Vector4d& term : terms) moments += term * term.transpose() / (1e-4 + std::abs(plane.dot(term)));
    plane.head<3>() = -moments.topLeftCorner<3, 3>().inverse() * moments.col(3).head<3>();
  }
  Eigen::Matrix4d change = Eigen::Matrix4d::Identity();
  change.row(3) = plane;
  change_scene(fit, change);
}

// Gives linked views a baseline of about 1, as neighbours on a grid have.
void scale_scene(CameraFit& fit) {
  std::vector<double> baselines;
  double widest = 0;
  for (const CameraFit::View& view : fit.views) {
    widest = std::max(widest, view.camera.col(3).head<3>().norm());
    for (const int other : view.links)
      baselines.push_back((fit.views[other].camera * view.camera.inverse()).col(3).head<3>().norm());
  }
  const double scale =
      std::max({quantile(baselines, 0.25), widest / ((kMaxCameraEntry >> kCameraBaselineBits) - 1), 1e-6});
  change_scene(fit, Eigen::Vector4d(1, 1, 1, scale).asDiagonal());
}

// An entry that the format cannot hold spoils the prediction of one view, and no more.
Camera rounded(const Eigen::Matrix4d& matrix) {
  Camera camera;
  for (int row = 0; row < 3; ++row) {
    for (int column = 0; column < 4; ++column) {
      const double entry =
          std::ldexp(matrix(row, column) - (row == column ? 1 : 0), column < 3 ? kCameraBits : kCameraBaselineBits);
      if (std::abs(entry) <= kMaxCameraEntry) camera.entries[row][column] = static_cast<int>(std::lround(entry));
    }
  }
  return camera;
}

DisparityRange range_of(const CameraFit& fit, double unit) {
  std::vector<double> disparities;
  for (const CameraFit::View& view : fit.views) {
    for (const CameraFit::Point& point : view.points) {
      if (is_sure(point) && std::isfinite(point.place[3])) disparities.push_back(point.place[3] * unit);
    }
  }
  const double low = quantile(disparities, 0.01);
  const double high = quantile(disparities, 0.99);
  const double slack = 0.15 * (high - low) + 0.25;
  const auto as_disparity = [](double pixels) {
    return static_cast<int>(std::clamp<double>(pixels * (1 << kDisparityBits), -kMaxDisparity, kMaxDisparity));
  };
  return {as_disparity(low - slack), as_disparity(high + slack)};
}

}  // namespace

std::optional<CameraSurvey> survey_cameras(const Grid& grid, const ImageFormat& format, int centre,
                                           const std::function<SamplePlane(int position)>& luma_at, ThreadPool& pool) {
  if (grid.slabs > 1 || grid.view_count() > kMostViews) return std::nullopt;
  std::vector<int> positions;
  for (int position = 0; position < grid.positions(); ++position) {
    if (grid.present[position]) positions.push_back(position);
  }
  std::ranges::stable_sort(positions, {}, [&](int other) { return grid.offset(centre, other).distance_squared(); });
  std::vector<Features> features;
  features.reserve(positions.size());
  for (const int position : positions) features.emplace_back(luma_at(position), format.width, format.height);

  Surveyor surveyor(grid, format, positions, features, pool);
  CameraFit& fit = surveyor.fit;
  change_scene(fit, fit.views[0].camera);
  scale_scene(fit);
  level_scene(fit);
  CameraSurvey survey{{}, range_of(fit, 1 << camera_unit_bits(format))};
  for (size_t view = 0; view < positions.size(); ++view)
    survey.views.push_back({positions[view], rounded(fit.views[view].camera), surveyor.scenes[view]});
  return survey;
}

}  // namespace gfc
