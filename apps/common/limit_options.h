#pragma once

#include "gfc/gfc.h"

namespace gfcapps {

// The command's option that sets a limit, by which messages name it.
inline const char* limit_option(gfc_decoder_option limit) {
  switch (limit) {
    case GFC_DECODER_MAX_PIXELS:
      return "--max-pixels";
    case GFC_DECODER_MAX_TOTAL_PIXELS:
      return "--max-total-pixels";
    case GFC_DECODER_MAX_VIEWS:
      return "--max-views";
    case GFC_DECODER_MAX_METADATA:
      return "--max-metadata";
    case GFC_DECODER_MAX_MEMORY:
      return "--max-memory";
    case GFC_DECODER_MAX_WORK:
      return "--max-work";
    case GFC_DECODER_MAX_TOTAL_MEMORY:
      return "--max-total-memory";
    default:
      return "no option";
  }
}

}  // namespace gfcapps
