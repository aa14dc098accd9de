/*
 * The options of the GFC encoder
 * SPDX-License-Identifier: BSD-2-Clause
 */

#ifndef AVCODEC_LIBGFCENC_OPTIONS_H
#define AVCODEC_LIBGFCENC_OPTIONS_H

#include <stdint.h>

#include <gfc/gfc.h>

#include "libavutil/log.h"

#include "avcodec.h"
#include "libgfc_grid.h"

/** The encoder's private context starts with this. */
typedef struct GFCEncoderOptions {
    const AVClass *class;
    double qp;
    double target_psnr;
    double bpp;
    double mos;
    int lossless;
    double max_error;
    int mode;
    int profile;
    int tune;
    int exact_alpha;
    int depth;
    double depth_unit;
    int effort;
    int toolset;
    int graphs;
    int access_bound;
    int even_quality;
    int low_delay;
    int fast_decode;
    int regions;
    int64_t max_total_memory;
    GFCGrid grid;
    int dictionaries;
    char *background;
} GFCEncoderOptions;

extern const AVClass ff_gfc_encoder_class;

/** Check the private and the general options, and hand them to the library. */
int ff_gfc_apply_options(AVCodecContext *avctx, gfc_encoder *encoder);

#endif /* AVCODEC_LIBGFCENC_OPTIONS_H */
