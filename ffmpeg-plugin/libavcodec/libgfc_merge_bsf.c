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
    AVPacket *group; ///< the whole units so far
    AVPacket *next;  ///< has been taken in, and waits for the group before it to go out
} GFCMergeContext;

static int gfc_merge_init(AVBSFContext *bsf)
{
    GFCMergeContext *ctx = bsf->priv_data;

    ctx->gatherer.decoder = ff_gfc_create_head_reader();
    ctx->group = av_packet_alloc();
    ctx->next = av_packet_alloc();
    return ctx->gatherer.decoder && ctx->group && ctx->next ? 0 : AVERROR(ENOMEM);
}

static int append_unit(const GFCGatherer *gatherer, AVPacket *group)
{
    const int start = group->size;
    int ret = av_grow_packet(group, (int)gatherer->bytes.size);

    if (ret >= 0 && !start) {
        ret = av_packet_copy_props(group, gatherer->packets[0]);
        group->duration = 0;
    }
    if (ret < 0) {
        av_packet_unref(group);
        return ret;
    }
    memcpy(group->data + start, gatherer->bytes.data, gatherer->bytes.size);
    group->duration = av_sat_add64(group->duration, ff_gfc_gatherer_duration(gatherer));
    return 0;
}

static int gfc_merge_filter(AVBSFContext *bsf, AVPacket *pkt)
{
    GFCMergeContext *ctx = bsf->priv_data;
    GFCGatherer *gatherer = &ctx->gatherer;
    int ret = ctx->next->size ? 0 : ff_bsf_get_packet_ref(bsf, ctx->next);
    const int ends_group = ret == AVERROR_EOF || (ret >= 0 && ff_gfc_starts_unit(ctx->next));
    int previous_unit = 0;
    int is_alone;

    if (ends_group && ctx->group->size) {
        av_packet_move_ref(pkt, ctx->group);
        return 0;
    }
    if (ends_group)
        previous_unit = ff_gfc_gatherer_finish(gatherer, bsf);
    if (ret >= 0) {
        ret = ff_gfc_gatherer_add(gatherer, bsf, ctx->next);
        av_packet_unref(ctx->next);
    }
    /* A whole unit goes out even after one that was cut short, whose error is in the log. */
    if (ret <= 0)
        return previous_unit < 0 ? previous_unit : ret < 0 ? ret : AVERROR(EAGAIN);
    is_alone = gfc_decoder_coding(gatherer->decoder, GFC_CODING_FRAME_NUMBER) < 0;
    ret = append_unit(gatherer, ctx->group);
    ff_gfc_gatherer_reset(gatherer);
    if (ret < 0 || !is_alone)
        return ret < 0 ? ret : AVERROR(EAGAIN);
    av_packet_move_ref(pkt, ctx->group);
    return 0;
}

static void gfc_merge_flush(AVBSFContext *bsf)
{
    GFCMergeContext *ctx = bsf->priv_data;

    ff_gfc_gatherer_reset(&ctx->gatherer);
    av_packet_unref(ctx->group);
    av_packet_unref(ctx->next);
}

static void gfc_merge_close(AVBSFContext *bsf)
{
    GFCMergeContext *ctx = bsf->priv_data;

    ff_gfc_gatherer_free(&ctx->gatherer);
    av_packet_free(&ctx->group);
    av_packet_free(&ctx->next);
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
