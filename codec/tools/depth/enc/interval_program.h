#pragma once

#include <Eigen/Core>
#include <vector>

namespace gfc {

// The linear program "minimise the sum, over some linear forms of the variables, of a weight times the form's distance
// from an interval". A large weight makes a constraint.
//
// This is the simplex method without slack variables, as Barrodale and Roberts used it for l1 regression: as many terms
// as there are variables are held still, and each step frees one of them and passes every bend that lowers the sum.
class IntervalProgram {
 public:
  struct Term {
    double low;  // Either end may be infinite.
    double high;
    double weight;
  };

  // The first terms are of the variables themselves. Each further one is of a row of `forms`.
  IntervalProgram(std::vector<Term> terms, const Eigen::MatrixXd& forms, const Eigen::VectorXd& start);

  // The next solution starts from the last.
  void set_weight(int term, double weight) { terms_[term].weight = weight; }

  void solve();

  // Of the variables, then of the forms.
  const Eigen::VectorXd& values() const { return values_; }
  double distance(int term) const;

 private:
  struct Move {
    int column = -1;
    int direction = 0;
    double slope = 0;
  };

  // Where a term's slope changes along a move.
  struct Bend {
    double length;
    int term;
    int next_side;
    double value;
  };

  int side_entered(int term, int direction) const;
  Move steepest_move() const;
  void find_bends(const Move& move);
  void make(const Move& move);
  void hold(int term, int column);

  std::vector<Term> terms_;
  Eigen::VectorXd values_;
  Eigen::MatrixXd rates_;  // Column k: how each term moves with held_[k], while the others that are held stay.
  std::vector<int> held_;
  std::vector<int> sides_;  // -1 below the interval, 1 above it, 0 within it or held.
  std::vector<Bend> bends_;
};

}  // namespace gfc
