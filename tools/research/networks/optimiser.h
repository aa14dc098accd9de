#pragma once

#include <memory>
#include <span>

namespace gfc {

// Adam in the eigenbases of a matrix's gradients: Vyas et al., "SOAP: Improving and Stabilizing Shampoo using Adam".
class Optimiser {
 public:
  Optimiser(int rows, int columns);
  Optimiser(Optimiser&&) noexcept;
  ~Optimiser();

  // Replaces a gradient, row by row, with the direction in which the cost rises. Its entries are mostly below 1.
  void precondition(std::span<float> gradient);

 private:
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace gfc
