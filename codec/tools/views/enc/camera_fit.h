// Fits projective cameras to matched corners, one view at a time, so that the work grows only as the views do.
#pragma once

#include <Eigen/Core>
#include <span>

#include "tools/views/camera.h"
#include "tools/views/enc/features.h"

namespace gfc {

class CameraFit {
 public:
  // A corner of one view, and where others see it. All in the coordinates of cameras.
  struct Point {
    struct Sighting {
      int link;  // Among those of its view.
      Eigen::Vector2d place;
    };

    Eigen::Vector4d place;  // (x, y, 1, disparity)
    std::vector<Sighting> sightings;
    int agreeing = 0;  // The sightings that the cameras explained, when it was last moved.
  };

  struct View {
    Eigen::Matrix4d camera = Eigen::Matrix4d::Identity();
    std::vector<Point> points;
    std::vector<int> links;  // The views with which it has matches.
  };

  CameraFit(std::span<const Features> features, const ImageFormat& format);

  void link(int a, int b, std::span<const CornerMatch> matches);
  // Gives a first camera to a view whose only link is to one that has a camera.
  void place(int view);
  // One step towards the best camera, with the others held.
  void refine(int view) { adjust(view, kFineTolerance, Depths::kFree); }

  std::vector<View> views;

 private:
  enum class Depths { kHeld, kFree };
  // In the features' pixels: the miss at which a sighting counts half.
  static constexpr double kFineTolerance = 0.4;

  std::vector<Eigen::Matrix4d> transfers_from(int view) const;
  // Returns the mean robust cost of the view's sightings before the step.
  double adjust(int view, double tolerance, Depths depths);
  void find_parallax(int view);

  Eigen::Vector2d middle_;
  double unit_;   // In pixels.
  double pixel_;  // The features', in units.
};

}  // namespace gfc
