#pragma once

#include <future>
#include <list>
#include <set>

#include "views/image_set.h"

namespace gfcapps::files {

// Serves the encoder, which asks for views in an order of its own and for some more than once. Its next views tend to
// lie near its last, so those are read ahead on other threads. What is held has a bound that the grid does not change.
class ViewCache {
 public:
  // Reads a view at once, so that a file that lacks what it claims fails before the encoder makes room for it.
  ViewCache(ImageSet& views, const Context& context);

  std::shared_ptr<const Raster> get(uint32_t position);

 private:
  struct Entry {
    uint32_t position;
    std::shared_future<std::shared_ptr<const Raster>> view;
  };

  Entry start(uint32_t position, std::launch when);
  void read_ahead(uint32_t position);

  const ImageSet& views_;
  size_t helpers_;
  size_t most_ahead_;
  size_t most_used_;
  std::set<uint32_t> unread_;
  std::list<Entry> ahead_;
  std::list<Entry> used_;  // The latest first.
};

}  // namespace gfcapps::files
