#pragma once

#include <map>
#include <string>

namespace gfc {

// Figures named "group/item", which a decoder gathers on request.
using Statistics = std::map<std::string, double>;

inline void merge(Statistics& total, const Statistics& part) {
  for (const auto& [name, value] : part) total[name] += value;
}

}  // namespace gfc
