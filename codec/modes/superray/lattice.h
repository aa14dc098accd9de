// Every graph of these modes is a part of one lattice, whose four axes are the columns and rows of the views and of
// their pixels. A shape varies along two of them, a set of views along the other two, and a joint block along all.
#pragma once

#include <array>
#include <map>
#include <memory>
#include <mutex>
#include <vector>

#include "base/plane.h"
#include "graph/graph.h"
#include "modes/superray/tables.h"

namespace gfc::superray {

// A view's column and row, then a point's x and y.
using Node = std::array<int, 4>;

// Nodes one step apart are joined. A node with no such edge to an earlier one has a bridge to the nearest.
Graph lattice_graph(const std::vector<Node>& nodes);

struct LatticeBasis {
  using Neighbours = std::array<uint8_t, kNeighbours>;

  struct Vector {
    std::array<int, 4> frequency;  // Along each axis, from 0 to 64.
    // The vectors of nearest frequency, repeated if they are few. Where there is none, the vector itself.
    Neighbours earlier;
    Neighbours around;
  };

  explicit LatticeBasis(const std::vector<Node>& nodes);

  int size;
  // Padded with zeros to a multiple of 4.
  Plane<int32_t> in_rows;
  Plane<int32_t> in_columns;
  std::vector<Vector> vectors;
};

// Shares bases between equal shapes, on any thread, and in bounded memory.
class BasisCache {
 public:
  std::shared_ptr<const LatticeBasis> get(std::vector<Node> nodes);

 private:
  using Bases = std::map<std::vector<Node>, std::shared_ptr<const LatticeBasis>>;

  std::mutex mutex_;
  // When the recent ones are too many they take the place of the older ones.
  Bases recent_;
  Bases older_;
  size_t recent_bytes_ = 0;
};

}  // namespace gfc::superray
