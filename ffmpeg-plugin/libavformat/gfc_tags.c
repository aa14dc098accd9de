/*
 * The tags that say how a GFC stream is coded
 * SPDX-License-Identifier: BSD-2-Clause
 */

#include <math.h>
#include <stdio.h>

#include <gfc/gfc.h>

#include "libavcodec/libgfc_unit.h"
#include "libavutil/dict.h"

#include "gfc_tags.h"

static double bits_per_pixel(const gfc_decoder *decoder)
{
    const gfc_description *description = gfc_decoder_description(decoder);
    const int64_t pixels = gfc_description_get(description, GFC_WIDTH) * gfc_description_get(description, GFC_HEIGHT);
    const int64_t views = gfc_description_view_count(description) * gfc_decoder_coding(decoder, GFC_CODING_FRAMES);

    return 8.0 * (double)gfc_decoder_coding(decoder, GFC_CODING_STORED_BYTES) / (double)pixels / (double)views;
}

int ff_gfc_tag_stream(AVStream *st, const gfc_decoder *decoder)
{
    const double bound = gfc_decoder_error_bound(decoder, 0);
    char quality[64] = "lossless";
    int ret = ff_gfc_tag_grid(gfc_decoder_description(decoder), &st->metadata);

    /* A lossy unit has a step for each view and block, and does not store the target that the encoder had. */
    if (isnan(bound))
        snprintf(quality, sizeof(quality), "lossy at %.3g bpp", bits_per_pixel(decoder));
    else if (bound > 0)
        snprintf(quality, sizeof(quality), "max_error %g", bound);
    if (ret >= 0)
        ret = av_dict_set(&st->metadata, "gfc_mode", gfc_mode_name(gfc_decoder_coding(decoder, GFC_CODING_MODE)), 0);
    return ret < 0 ? ret : av_dict_set(&st->metadata, "gfc_quality", quality, 0);
}

void ff_gfc_tag_stream_from_packet(AVStream *st, const AVPacket *pkt)
{
    gfc_decoder *heads = ff_gfc_create_head_reader();

    if (ff_gfc_read_head(heads, pkt->data, pkt->size))
        ff_gfc_tag_stream(st, heads);
    gfc_decoder_destroy(heads);
}
