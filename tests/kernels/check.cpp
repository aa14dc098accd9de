#include "check.h"

namespace gfc::checks {

std::vector<double> Trial::results() const {
  std::vector<double> all = recorded_;
  for (const auto& output : outputs_) {
    const std::vector<double> values = output();
    all.insert(all.end(), values.begin(), values.end());
  }
  return all;
}

Registry& registry() {
  static Registry all;
  return all;
}

}  // namespace gfc::checks
