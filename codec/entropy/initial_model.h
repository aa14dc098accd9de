// The models that coding starts from. One is too large for the stack.
#pragma once

#include <memory>

#include "entropy/model.h"

namespace gfc {

std::unique_ptr<Model> make_initial_model();

// That of a picture with the learned tools.
std::unique_ptr<Model> make_learned_model();

}  // namespace gfc
