#include "entropy/initial_model.h"

#include <cstring>

#include "base/tables.h"

namespace gfc {
namespace {

std::unique_ptr<Model> model_from(const int8_t (&initial)[kModelWeights]) {
  auto model = std::make_unique<Model>();
  auto* const bytes = reinterpret_cast<std::byte*>(model.get());
  for (int i = 0; i < kModelWeights; ++i) {
    const Weight weight = static_cast<Weight>(initial[i]) << kInitialWeightShift;
    std::memcpy(bytes + i * sizeof weight, &weight, sizeof weight);
  }
  return model;
}

}  // namespace

std::unique_ptr<Model> make_initial_model() { return model_from(kInitialWeights); }

std::unique_ptr<Model> make_learned_model() { return model_from(kLearnedWeights); }

}  // namespace gfc
