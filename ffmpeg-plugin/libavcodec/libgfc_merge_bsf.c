/*
 * A bitstream filter that makes each GFC group one packet
 * SPDX-License-Identifier: BSD-2-Clause
 */

#include <string.h>

#include "libavutil/common.h"

#include "bsf.h"
#include "bsf_internal.h"
#include "libgfc_unit.h"

typedef struct GFCMergeContext {
    GFCGatherer gatherer;
    gfc_decoder *heads;
    AVPacket *group; ///< the units so far
    int has_unit;    ///< the gatherer's unit waits for the group before it to go out
} GFCMergeContext;

static int gfc_merge_init(AVBSFContext *bsf)
{
    GFCMergeContext *ctx = bsf->priv_data;

    ctx->heads = ff_gfc_create_head_reader();
    ctx->group = av_packet_alloc();
    return ctx->heads && ctx->group ? ff_gfc_gatherer_init(&ctx->gatherer) : AVERROR(ENOMEM);
}

static int append_unit(const GFCGatherer *gatherer, AVPacket *group)
{
    const int start = group->size;
    int ret = av_grow_packet(group, (int)gatherer->size);

    if (ret >= 0 && !start) {
        ret = av_packet_copy_props(group, gatherer->packets[0]);
        group->duration = 0;
    }
    if (ret < 0) {
        av_packet_unref(group);
        return ret;
    }
    memcpy(group->data + start, gatherer->data, gatherer->size);
    group->duration = av_sat_add64(group->duration, ff_gfc_gatherer_duration(gatherer));
    return 0;
}

/* Whether the gatherer's unit is known to be all of its group. */
static int stands_alone(GFCMergeContext *ctx)
{
    return ff_gfc_read_head(ctx->heads, ctx->gatherer.data, ctx->gatherer.size) &&
           gfc_decoder_coding(ctx->heads, GFC_CODING_FRAME_NUMBER) < 0;
}

/* pkt serves for the input, and is left empty. */
static int gather_unit(AVBSFContext *bsf, AVPacket *pkt)
{
    GFCMergeContext *ctx = bsf->priv_data;
    int ret;

    while (!(ret = ff_gfc_gatherer_next(&ctx->gatherer, bsf))) {
        ret = ff_bsf_get_packet_ref(bsf, pkt);
        if (ret >= 0 || (ret == AVERROR_EOF && ctx->gatherer.nb_packets))
            ret = ff_gfc_gatherer_add(&ctx->gatherer, ret >= 0 ? pkt : NULL);
        av_packet_unref(pkt);
        if (ret < 0)
            break;
    }
    return ret;
}

static int gfc_merge_filter(AVBSFContext *bsf, AVPacket *pkt)
{
    GFCMergeContext *ctx = bsf->priv_data;

    do {
        int ret = ctx->has_unit ? 0 : gather_unit(bsf, pkt);

        if (ret == AVERROR_EOF && ctx->group->size)
            break;
        if (ret < 0)
            return ret;
        ctx->has_unit = ctx->group->size && ctx->gatherer.packets[0]->flags & AV_PKT_FLAG_KEY;
        ret = ctx->has_unit ? 0 : append_unit(&ctx->gatherer, ctx->group);
        if (ret < 0)
            return ret;
    } while (!ctx->has_unit && !stands_alone(ctx));
    av_packet_move_ref(pkt, ctx->group);
    return 0;
}

static void gfc_merge_flush(AVBSFContext *bsf)
{
    GFCMergeContext *ctx = bsf->priv_data;

    ff_gfc_gatherer_reset(&ctx->gatherer);
    av_packet_unref(ctx->group);
    ctx->has_unit = 0;
}

static void gfc_merge_close(AVBSFContext *bsf)
{
    GFCMergeContext *ctx = bsf->priv_data;

    ff_gfc_gatherer_free(&ctx->gatherer);
    gfc_decoder_destroy(ctx->heads);
    av_packet_free(&ctx->group);
}

const FFBitStreamFilter ff_gfc_merge_bsf = {
    .p.name = "gfc_merge",
    .p.codec_ids = (const enum AVCodecID[]){ AV_CODEC_ID_GFC, AV_CODEC_ID_NONE },
    .priv_data_size = sizeof(GFCMergeContext),
    .init = gfc_merge_init,
    .filter = gfc_merge_filter,
    .flush = gfc_merge_flush,
    .close = gfc_merge_close,
};
