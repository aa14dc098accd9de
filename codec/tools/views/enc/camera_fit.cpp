#include "tools/views/enc/camera_fit.h"

#include <Eigen/Cholesky>
#include <Eigen/LU>
#include <cmath>
#include <numbers>

namespace gfc {
namespace {

using Point = CameraFit::Point;
// A camera changes to (1 + change) * camera. These are the change's three rows in turn.
using Change = Eigen::Matrix<double, 12, 1>;
using Normals = Eigen::Matrix<double, 12, 12>;

constexpr int kFixedEntry = 10;
// Draws a disparity that nothing measures to 0.
constexpr double kDisparityRidge = 1e-6;

// One sighting against the place to which a transfer takes its point.
struct Miss {
  Miss(const Eigen::Matrix4d& transfer, const Point& point, const Point::Sighting& sighting, double tolerance)
      : moved(transfer * point.place) {
    const double nearness = 1 / std::max(moved[2], 0.05);
    const Eigen::Vector2d expected = nearness * moved.head<2>();
    error = sighting.place - expected;
    projection << nearness, 0, -nearness * expected[0], 0, nearness, -nearness * expected[1];
    per_disparity = projection * transfer.col(3).head<3>();
    weight = 1 / (1 + error.squaredNorm() / (tolerance * tolerance));
  }

  Eigen::Vector4d moved;
  Eigen::Vector2d error;
  Eigen::Matrix<double, 2, 3> projection;  // Its derivative.
  Eigen::Vector2d per_disparity;
  double weight;
};

void move_point(Point& point, std::span<const Eigen::Matrix4d> transfers, double tolerance) {
  double pull = 0;
  double stiffness = 0;
  point.agreeing = 0;
  for (const Point::Sighting& sighting : point.sightings) {
    const Miss miss(transfers[sighting.link], point, sighting, tolerance);
    pull += miss.weight * (miss.per_disparity.dot(miss.error) - kDisparityRidge * point.place[3]);
    stiffness += miss.weight * (miss.per_disparity.squaredNorm() + kDisparityRidge);
    point.agreeing += miss.weight > 0.2 ? 1 : 0;
  }
  point.place[3] = std::clamp(point.place[3] + pull / stiffness, -1e3, 1e3);
}

// Gauss and Newton's equations for one camera.
struct Equations {
  // The camera is the point's own if `link` is negative, and otherwise that of the sighting with this link.
  void add(const Point& point, std::span<const Eigen::Matrix4d> transfers, int link, double tolerance, bool is_free) {
    Change coupling = Change::Zero();
    double stiffness = 0;
    double pull = 0;
    for (const Point::Sighting& sighting : point.sightings) {
      const Eigen::Matrix4d& transfer = transfers[sighting.link];
      const Miss miss(transfer, point, sighting, tolerance);
      stiffness += miss.weight * (miss.per_disparity.squaredNorm() + kDisparityRidge);
      pull += miss.weight * miss.per_disparity.dot(miss.error);
      if (link >= 0 && sighting.link != link) continue;
      Eigen::Matrix<double, 2, 3> outer = miss.projection;
      if (link < 0) outer = -miss.projection * transfer.topLeftCorner<3, 3>();
      const Eigen::Vector4d& inner = link < 0 ? point.place : miss.moved;
      for (int axis = 0; axis < 2; ++axis) {
        Change slope;
        slope << outer(axis, 0) * inner, outer(axis, 1) * inner, outer(axis, 2) * inner;
        add_square(slope, miss.weight);
        gradient += miss.weight * miss.error[axis] * slope;
        coupling += miss.weight * miss.per_disparity[axis] * slope;
      }
      cost += 1 - miss.weight;
      ++count;
    }
    if (!is_free) return;
    // The point's disparity would follow the camera.
    add_square(coupling, -1 / stiffness);
    gradient -= pull / stiffness * coupling;
  }

  void add_square(const Change& vector, double weight) {
    for (int i = 0; i < vector.size(); ++i) normals.col(i) += weight * vector[i] * vector;
  }

  Eigen::Matrix4d solve() {
    normals.diagonal().array() += 1e-7 * normals.diagonal().maxCoeff() + 1e-12;
    normals(kFixedEntry, kFixedEntry) *= 1e12;
    const Change change = normals.llt().solve(gradient);
    Eigen::Matrix4d step = Eigen::Matrix4d::Identity();
    if (change.allFinite()) step.topRows<3>() += change.reshaped<Eigen::RowMajor>(3, 4) / std::max(1.0, change.norm());
    return step;
  }

  Normals normals = Normals::Zero();
  Change gradient = Change::Zero();
  double cost = 0;
  int count = 0;
};

}  // namespace

CameraFit::CameraFit(std::span<const Features> features, const ImageFormat& format)
    : views(features.size()),
      middle_(format.width / 2.0, format.height / 2.0),
      unit_(1 << camera_unit_bits(format)),
      pixel_(features[0].pixel() / unit_) {
  for (size_t v = 0; v < views.size(); ++v) {
    for (int corner = 0; corner < features[v].size(); ++corner) {
      const Spot spot = features[v].spot(corner);
      views[v].points.push_back({{(spot[0] - middle_[0]) / unit_, (spot[1] - middle_[1]) / unit_, 1, 0}, {}});
    }
  }
}

void CameraFit::link(int a, int b, std::span<const CornerMatch> matches) {
  for (int side = 0; side < 2; ++side) {
    View& view = views[side == 0 ? a : b];
    for (const CornerMatch& match : matches) {
      const Spot& spot = match.seen_by_other[side];
      view.points[match.corners[side]].sightings.push_back(
          {static_cast<int>(view.links.size()), (Eigen::Vector2d(spot[0], spot[1]) - middle_) / unit_});
    }
    view.links.push_back(side == 0 ? b : a);
  }
}

std::vector<Eigen::Matrix4d> CameraFit::transfers_from(int view) const {
  const Eigen::Matrix4d inverse = views[view].camera.inverse();
  std::vector<Eigen::Matrix4d> transfers;
  transfers.reserve(views[view].links.size());
  for (const int other : views[view].links) transfers.emplace_back(views[other].camera * inverse);
  return transfers;
}

double CameraFit::adjust(int view, double tolerance, Depths depths) {
  tolerance *= pixel_;
  const bool is_free = depths == Depths::kFree;
  Equations equations;
  const auto add_points_of = [&](int owner, int link) {
    const std::vector<Eigen::Matrix4d> transfers = transfers_from(owner);
    for (Point& point : views[owner].points) {
      const auto is_involved = [&](const Point::Sighting& sighting) { return link < 0 || sighting.link == link; };
      if (std::ranges::none_of(point.sightings, is_involved)) continue;
      if (is_free) move_point(point, transfers, tolerance);
      // A held disparity counts only if it was measured, unless none was.
      if (is_free || point.agreeing > 0 || transfers.size() == 1)
        equations.add(point, transfers, link, tolerance, is_free);
    }
  };
  if (is_free) add_points_of(view, -1);
  for (const int other : views[view].links) {
    const std::vector<int>& links = views[other].links;
    add_points_of(other, static_cast<int>(std::ranges::find(links, view) - links.begin()));
  }
  views[view].camera = equations.solve() * views[view].camera;
  // A camera has 11 unknowns, and fits few sightings whatever they are.
  constexpr int kDoubt = 8;
  return (equations.cost + kDoubt) / (equations.count + kDoubt);
}

void CameraFit::place(int view) {
  constexpr double kGoodCost = 0.5;
  views[view].camera = views[views[view].links[0]].camera;
  for (const double tolerance : {200, 60, 20, 8, 3, 1}) adjust(view, tolerance, Depths::kHeld);
  if (adjust(view, 1, Depths::kHeld) > kGoodCost || views[views[view].links[0]].links.size() == 1)
    return find_parallax(view);
  for (const double tolerance : {2.0, 1.0}) adjust(view, tolerance, Depths::kFree);
}

// Where no disparities are known, no small step finds a baseline, so several are tried.
void CameraFit::find_parallax(int view) {
  constexpr int kDirections = 4;
  constexpr double kLeastGain = 0.05;
  const int other = views[view].links[0];
  const std::array start{views[view], views[other]};
  std::array best = start;
  double least = adjust(view, kFineTolerance, Depths::kHeld) - kLeastGain;
  for (int direction = 0; direction < kDirections; ++direction) {
    views[view] = start[0];
    views[other] = start[1];
    const double angle = std::numbers::pi * direction / kDirections;
    views[view].camera.col(3).head<2>() += Eigen::Vector2d(std::cos(angle), std::sin(angle));
    for (const double tolerance : {8.0, 4.0, 2.0, 1.0, 1.0, 0.5, 0.5}) adjust(view, tolerance, Depths::kFree);
    const double cost = adjust(view, kFineTolerance, Depths::kFree);
    if (cost >= least) continue;
    least = cost;
    best = {views[view], views[other]};
  }
  views[view] = best[0];
  views[other] = best[1];
}

}  // namespace gfc
