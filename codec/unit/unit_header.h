// What the chunks of a unit's head mean.
#pragma once

#include "container/container.h"
#include "lightfield/view_coder.h"
#include "lightfield/view_plan.h"
#include "unit/description.h"

namespace gfc {

struct Limits {
  int64_t pixels = int64_t{1} << 28;
  int64_t views = 4096;
  int64_t metadata = int64_t{1} << 26;
};

struct UnitHeader {
  Description description;
  ChromaAxis chroma_axis;
  Baselines baselines;
  ViewPlan plan;

  // `views` is indexed as the plan is.
  ViewReferences references_of(int index, const std::vector<CodedView>& views) const;
};

constexpr std::string_view kHeaderTag = "HEAD";
constexpr std::string_view kColourTag = "colr";
constexpr std::string_view kTimingTag = "time";

UnitHeader parse_unit_header(const UnitHead& head, const Limits& limits);

// `coded_plan` is the plan as code_view_plan writes it.
std::vector<Chunk> unit_chunks(const UnitHeader& header, ByteSpan coded_plan);

Chunk timing_chunk(const Timing& timing);

}  // namespace gfc
