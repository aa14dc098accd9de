/*
 * What differs between the releases of FFmpeg that the GFC wrappers support
 * SPDX-License-Identifier: BSD-2-Clause
 */

#ifndef AVCODEC_LIBGFC_VERSION_H
#define AVCODEC_LIBGFC_VERSION_H

#include "version_major.h"

#define GFC_SINCE_7_1 (LIBAVCODEC_VERSION_MAJOR >= 61)
#define GFC_SINCE_8_1 (LIBAVCODEC_VERSION_MAJOR >= 62)
#define GFC_SINCE_9_0 (LIBAVCODEC_VERSION_MAJOR >= 63)

#if !GFC_SINCE_7_1
#define GFC_CAP_OPAQUE 0
#define FF_CODEC_CAP_ICC_PROFILES 0
#else
#define GFC_CAP_OPAQUE AV_CODEC_CAP_ENCODER_REORDERED_OPAQUE
#endif

#if !GFC_SINCE_8_1
#define CODEC_PIXFMTS_ARRAY(array) .p.pix_fmts = (array)
#endif

#endif /* AVCODEC_LIBGFC_VERSION_H */
