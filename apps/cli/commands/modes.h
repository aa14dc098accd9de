#pragma once

#include "gfc/gfc.h"

namespace gfcapps::cli {

struct Mode {
  const char* name;
  gfc_mode value;
};

// As --mode takes them and `gfc info` shows them.
inline constexpr Mode kModes[] = {
    {"auto", GFC_MODE_AUTO},         {"predictive", GFC_MODE_PREDICTIVE},         {"exact", GFC_MODE_EXACT},
    {"superray", GFC_MODE_SUPERRAY}, {"superray-joint", GFC_MODE_SUPERRAY_JOINT}, {"vq", GFC_MODE_VQ},
};

inline const char* mode_name(int value) {
  for (const Mode& mode : kModes) {
    if (mode.value == value) return mode.name;
  }
  return "unknown";
}

}  // namespace gfcapps::cli
