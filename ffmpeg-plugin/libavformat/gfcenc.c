/*
 * GFC muxer
 * SPDX-License-Identifier: BSD-2-Clause
 */

#include <gfc/gfc.h>

#include "libavcodec/libgfc_unit.h"
#include "libavcodec/libgfc_version.h"
#include "libavutil/internal.h"
#include "libavutil/mem.h"

#include "avformat.h"
#include "mux.h"

typedef struct GFCMuxContext {
    GFCGatherer gatherer;
    gfc_decoder *heads;
    int started; ///< a unit has been gathered
    int holding; ///< the gatherer holds the first picture, until it is known whether another follows
} GFCMuxContext;

static int gfc_mux_init(AVFormatContext *s)
{
    GFCMuxContext *ctx = s->priv_data;

    if (s->nb_streams != 1 || s->streams[0]->codecpar->codec_id != AV_CODEC_ID_GFC) {
        av_log(s, AV_LOG_ERROR, "A GFC file holds exactly one stream, of the gfc codec\n");
        return AVERROR(EINVAL);
    }
    ctx->heads = ff_gfc_create_head_reader();
    return ctx->heads ? ff_gfc_gatherer_init(&ctx->gatherer) : AVERROR(ENOMEM);
}

static int write_bytes(void *opaque, const void *data, size_t size)
{
    AVIOContext *pb = opaque;

    avio_write(pb, data, (int)size); /* a gathered unit has at most INT_MAX bytes */
    return pb->error < 0;
}

static int write_unit(AVFormatContext *s, int timed)
{
    GFCMuxContext *ctx = s->priv_data;
    const GFCGatherer *unit = &ctx->gatherer;
    const AVRational time_base = s->streams[0]->time_base;
    int64_t *timestamps = av_malloc_array(unit->nb_used, sizeof(*timestamps));
    /* A light field or a group that came as one packet, from a numbered file, has no times for its views. */
    int count = timed && unit->nb_used == unit->nb_views ? unit->nb_used : 0;
    gfc_result result;

    if (!timestamps)
        return AVERROR(ENOMEM);
    for (int i = 0; i < count; i++)
        timestamps[i] = unit->packets[i]->pts;
    result = gfc_decoder_open_memory(ctx->heads, unit->data, unit->size);
    for (; result == GFC_OK && (result = gfc_decoder_next_unit(ctx->heads)) == GFC_OK; count = 0) {
        result = gfc_decoder_copy_retimed(ctx->heads, time_base.num, time_base.den, timestamps, count,
                                          unit->packets[unit->nb_used - 1]->duration, write_bytes, s->pb);
    }
    av_free(timestamps);
    ctx->holding = 0;
    if (result == GFC_ERROR_CALLBACK)
        return s->pb->error;
    return result == GFC_END ? 0 : ff_gfc_report(s, result, gfc_decoder_error(ctx->heads));
}

/* pkt is NULL at the end of the stream. */
static int gather(AVFormatContext *s, const AVPacket *pkt)
{
    GFCMuxContext *ctx = s->priv_data;
    GFCGatherer *gatherer = &ctx->gatherer;
    /* A lone picture at time 0 needs no timing. */
    int ret = ctx->holding ? write_unit(s, pkt != NULL) : 0;

    if (ret >= 0)
        ret = ff_gfc_gatherer_add(gatherer, pkt);
    while (ret >= 0 && !ctx->holding && (ret = ff_gfc_gatherer_next(gatherer, s)) > 0) {
        const int may_be_alone = !ctx->started && gatherer->nb_packets == 1 && gatherer->packets[0]->pts == 0;

        ctx->started = 1;
        ctx->holding = may_be_alone && pkt;
        ret = ctx->holding ? 0 : write_unit(s, !may_be_alone);
    }
    return ret;
}

static int gfc_write_packet(AVFormatContext *s, AVPacket *pkt)
{
    return gather(s, pkt);
}

static int gfc_write_trailer(AVFormatContext *s)
{
    return gather(s, NULL);
}

static void gfc_mux_deinit(AVFormatContext *s)
{
    GFCMuxContext *ctx = s->priv_data;

    ff_gfc_gatherer_free(&ctx->gatherer);
    gfc_decoder_destroy(ctx->heads);
}

#if GFC_SINCE_7_1
#define PUBLIC(field) .p.field
#else
#define PUBLIC(field) .field
typedef AVOutputFormat FFOutputFormat;
#endif

const FFOutputFormat ff_gfc_muxer = {
    PUBLIC(name) = "gfc",
    PUBLIC(long_name) = NULL_IF_CONFIG_SMALL("GFC (Graph Fourier Codec)"),
    PUBLIC(extensions) = "gfc",
    PUBLIC(video_codec) = AV_CODEC_ID_GFC,
    /* There is no global header, but asking for one tells the encoder that frames may lean on each other. */
    PUBLIC(flags) = AVFMT_GLOBALHEADER | AVFMT_VARIABLE_FPS | AVFMT_TS_NEGATIVE,
    .priv_data_size = sizeof(GFCMuxContext),
    .init = gfc_mux_init,
    .write_packet = gfc_write_packet,
    .write_trailer = gfc_write_trailer,
    .deinit = gfc_mux_deinit,
};
