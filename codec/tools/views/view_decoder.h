#pragma once

#include "base/statistics.h"
#include "tools/views/view_coder.h"

namespace gfc {

// `statistics` may be null.
CodedView decode_view(ByteSpan data, const ImageFormat& format, ToolFlags tools, const ViewReferences& references,
                      ThreadPool& pool, Statistics* statistics);

}  // namespace gfc
