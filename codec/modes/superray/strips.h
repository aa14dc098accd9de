// A strip is some rows of a layer's cells, and is coded on its own.
#pragma once

#include "base/thread_pool.h"
#include "modes/superray/pieces.h"

namespace gfc::superray {

// Calls visit(strip, first ray, end of its rays) for each strip, on any thread.
inline void for_each_strip(const SuperRays& rays, const LayerHeader& header, ThreadPool& pool,
                           const std::function<void(int, int, int)>& visit) {
  pool.parallel_for(ceil_div(rays.rows, header.strip_rows), [&](int strip) {
    const int top = strip * header.strip_rows;
    visit(strip, top * rays.columns, std::min(top + header.strip_rows, rays.rows) * rays.columns);
  });
}

// Whether a bundle of a strip is coded as one block.
class JointFlags {
 public:
  explicit JointFlags(bool allowed) : allowed_(allowed) {}

  template <class Coder>
  bool code(Coder& coder, const Bundle& bundle, bool joint) {
    return allowed_ && bundle.size() > 1 && coder.bin(joint, counters_[std::min<size_t>(bundle.size(), 5) - 2]);
  }

 private:
  bool allowed_;
  Counter counters_[4] = {};
};

}  // namespace gfc::superray
