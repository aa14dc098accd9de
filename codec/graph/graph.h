#pragma once

#include <cstdint>
#include <vector>

namespace gfc {

// An undirected graph with integer weights. An edge from a node to itself is a self-loop.
struct Graph {
  struct Edge {
    int from;
    int to;
    int weight;
  };

  int nodes = 0;
  std::vector<Edge> edges;
};

// The eigenvalues of a generalised Laplacian, rising, and its unit eigenvectors as the rows of a matrix.
struct Spectrum {
  std::vector<double> values;
  std::vector<double> vectors;
};

// Exact to the bit on every machine, repeated eigenvalues too: see "Graphs and bases" in the specification.
Spectrum graph_spectrum(const Graph& graph);

// A graph's Fourier basis, rounded to kBasisBits.
struct Basis {
  Basis() = default;
  explicit Basis(const Graph& graph);

  int size = 0;
  std::vector<int32_t> vectors;     // One in each row.
  std::vector<int32_t> transposed;  // One in each column.
  // For an encoder's search: the same two matrices at unit scale.
  std::vector<float> real_vectors;
  std::vector<float> real_transposed;
};

}  // namespace gfc
