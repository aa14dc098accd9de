/*
 * A bitstream filter that makes each GFC unit one packet
 * SPDX-License-Identifier: BSD-2-Clause
 */

#include <string.h>

#include "libavutil/common.h"

#include "bsf.h"
#include "bsf_internal.h"
#include "libgfc_unit.h"

static int gfc_merge_init(AVBSFContext *bsf)
{
    GFCGatherer *gatherer = bsf->priv_data;

    gatherer->decoder = ff_gfc_create_head_reader();
    return gatherer->decoder ? 0 : AVERROR(ENOMEM);
}

static int merge(const GFCGatherer *gatherer, AVPacket *pkt)
{
    int ret = av_new_packet(pkt, (int)gatherer->bytes.size);

    if (ret >= 0)
        ret = av_packet_copy_props(pkt, gatherer->packets[0]);
    if (ret < 0) {
        av_packet_unref(pkt);
        return ret;
    }
    memcpy(pkt->data, gatherer->bytes.data, pkt->size);
    pkt->duration = ff_gfc_gatherer_duration(gatherer);
    return 0;
}

static int gfc_merge_filter(AVBSFContext *bsf, AVPacket *pkt)
{
    GFCGatherer *gatherer = bsf->priv_data;
    int ret = ff_bsf_get_packet_ref(bsf, pkt);
    int previous_unit = 0;

    if (ret == AVERROR_EOF || (ret >= 0 && ff_gfc_starts_unit(pkt)))
        previous_unit = ff_gfc_gatherer_finish(gatherer, bsf);
    if (ret >= 0) {
        ret = ff_gfc_gatherer_add(gatherer, bsf, pkt);
        av_packet_unref(pkt);
    }
    /* A whole unit goes out even after one that was cut short, whose error is in the log. */
    if (ret <= 0)
        return previous_unit < 0 ? previous_unit : ret < 0 ? ret : AVERROR(EAGAIN);
    ret = merge(gatherer, pkt);
    ff_gfc_gatherer_reset(gatherer);
    return ret;
}

static void gfc_merge_flush(AVBSFContext *bsf)
{
    ff_gfc_gatherer_reset(bsf->priv_data);
}

static void gfc_merge_close(AVBSFContext *bsf)
{
    ff_gfc_gatherer_free(bsf->priv_data);
}

const FFBitStreamFilter ff_gfc_merge_bsf = {
    .p.name = "gfc_merge",
    .p.codec_ids = (const enum AVCodecID[]){ AV_CODEC_ID_GFC, AV_CODEC_ID_NONE },
    .priv_data_size = sizeof(GFCGatherer),
    .init = gfc_merge_init,
    .filter = gfc_merge_filter,
    .flush = gfc_merge_flush,
    .close = gfc_merge_close,
};
