// What each network is to learn.
#pragma once

#include <memory>
#include <string>

#include "learner.h"

namespace gfc {

class Lesson {
 public:
  virtual ~Lesson() = default;

  virtual Learner make_learner() const = 0;
  // Runs one batch forward and sets its gradients. Returns its cost, which is near 1 without training.
  virtual double practise(Learner& learner, std::mt19937& random) = 0;
};

// See replay_folder.
std::unique_ptr<Lesson> diffusion_lesson(const std::string& folder, bool chroma);

}  // namespace gfc
