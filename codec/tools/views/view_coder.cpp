#include "tools/views/view_coder.h"

namespace gfc {

SharedGraphs blank_shared_graphs(const ImageFormat& format) {
  return {ceil_div(format.width, kSharedGraphSide), ceil_div(format.height, kSharedGraphSide)};
}

}  // namespace gfc
