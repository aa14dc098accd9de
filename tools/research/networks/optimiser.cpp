#include "optimiser.h"

#include <Eigen/Eigenvalues>

namespace gfc {
namespace {

using Matrix = Eigen::Matrix<float, Eigen::Dynamic, Eigen::Dynamic, Eigen::RowMajor>;

constexpr float kMomentumRate = 0.05F;
constexpr float kSquareRate = 0.01F;
constexpr int kStepsPerBasis = 40;

// The covariance of a gradient's rows or columns, and its eigenvectors.
struct Side {
  explicit Side(int size) : covariance(Matrix::Zero(size, size)), basis(Matrix::Identity(size, size)) {}

  // Returns how much of each old vector lies in each new one.
  Matrix renew_basis() {
    const Matrix old = basis;
    basis = Eigen::SelfAdjointEigenSolver<Eigen::MatrixXf>(covariance).eigenvectors();
    return (basis.transpose() * old).array().square();
  }

  Matrix covariance;
  Matrix basis;
};

}  // namespace

struct Optimiser::State {
  Side left;
  Side right;
  Matrix momentum;
  Matrix squares;  // In the eigenbases.
  int steps = 0;
};

Optimiser::Optimiser(int rows, int columns)
    : state_(new State{Side(rows), Side(columns), Matrix::Zero(rows, columns), Matrix::Zero(rows, columns)}) {}
Optimiser::Optimiser(Optimiser&&) noexcept = default;
Optimiser::~Optimiser() = default;

void Optimiser::precondition(std::span<float> gradient) {
  auto& [left, right, momentum, squares, steps] = *state_;
  Eigen::Map<Matrix> result(gradient.data(), momentum.rows(), momentum.cols());
  const Matrix now = result;
  left.covariance += kSquareRate * (now * now.transpose() - left.covariance);
  right.covariance += kSquareRate * (now.transpose() * now - right.covariance);
  if (steps++ % kStepsPerBasis == 0) squares = left.renew_basis() * squares * right.renew_basis().transpose();
  momentum += kMomentumRate * (now - momentum);
  const Matrix turned = left.basis.transpose() * now * right.basis;
  squares += kSquareRate * (turned.cwiseAbs2() - squares);
  const float warmth = 1 - std::pow(1 - kSquareRate, static_cast<float>(steps));
  const Matrix sizes = (squares.array() / warmth + 1e-8F * squares.mean() + 1e-30F).sqrt();
  const Matrix scaled = (left.basis.transpose() * momentum * right.basis).cwiseQuotient(sizes);
  result = left.basis * scaled * right.basis.transpose();
}

}  // namespace gfc
