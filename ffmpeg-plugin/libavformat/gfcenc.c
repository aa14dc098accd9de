/*
 * GFC muxer
 * SPDX-License-Identifier: BSD-2-Clause
 */

#include <gfc/gfc.h>

#include "libavcodec/libgfc_unit.h"
#include "libavutil/internal.h"
#include "libavutil/mem.h"

#include "avformat.h"
#include "mux.h"

typedef struct GFCMuxContext {
    GFCGatherer gatherer;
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
    ctx->gatherer.decoder = ff_gfc_create_head_reader();
    return ctx->gatherer.decoder ? 0 : AVERROR(ENOMEM);
}

static int write_bytes(void *opaque, const void *data, size_t size)
{
    AVIOContext *pb = opaque;

    avio_write(pb, data, (int)size); /* a GFCBuffer holds at most INT_MAX bytes */
    return pb->error < 0;
}

static int write_unit(AVFormatContext *s, int timed)
{
    GFCMuxContext *ctx = s->priv_data;
    GFCGatherer *gatherer = &ctx->gatherer;
    const AVRational time_base = s->streams[0]->time_base;
    const int count = gatherer->nb_packets;
    int64_t *timestamps = av_malloc_array(count, sizeof(*timestamps));
    gfc_result result;

    if (!timestamps)
        return AVERROR(ENOMEM);
    /* A light field or a group that came as one packet, from a numbered file, has no times for its views. */
    if (!ff_gfc_gatherer_has_all_times(gatherer))
        timed = 0;
    for (int i = 0; i < count; i++)
        timestamps[i] = gatherer->packets[i]->pts;
    result = gfc_decoder_copy_retimed(gatherer->decoder, time_base.num, time_base.den, timestamps, timed ? count : 0,
                                      gatherer->packets[count - 1]->duration, write_bytes, s->pb);
    for (int frame = 1; frame < gatherer->nb_frames && result == GFC_OK; frame++) {
        result = gfc_decoder_next_unit(gatherer->decoder);
        if (result == GFC_OK)
            result = gfc_decoder_copy_retimed(gatherer->decoder, 0, 0, NULL, 0, 0, write_bytes, s->pb);
    }
    av_free(timestamps);
    ff_gfc_gatherer_reset(gatherer);
    ctx->holding = 0;
    if (result == GFC_ERROR_CALLBACK)
        return s->pb->error;
    return result == GFC_OK ? 0 : ff_gfc_report(s, result, gfc_decoder_error(gatherer->decoder));
}

static int gfc_write_packet(AVFormatContext *s, AVPacket *pkt)
{
    GFCMuxContext *ctx = s->priv_data;
    GFCGatherer *gatherer = &ctx->gatherer;
    int ret = 0;

    if (ctx->holding)
        ret = write_unit(s, 1);
    else if (ff_gfc_starts_unit(pkt))
        ret = ff_gfc_gatherer_finish(gatherer, s);
    if (ret < 0)
        return ret;
    ret = ff_gfc_gatherer_add(gatherer, s, pkt);
    if (ret <= 0)
        return ret;

    ctx->holding = !ctx->started && gatherer->nb_packets == 1 && pkt->pts == 0;
    ctx->started = 1;
    if (ctx->holding)
        return 0;
    return write_unit(s, 1);
}

static int gfc_write_trailer(AVFormatContext *s)
{
    GFCMuxContext *ctx = s->priv_data;

    /* A lone picture at time 0 needs no timing. */
    return ctx->holding ? write_unit(s, 0) : ff_gfc_gatherer_finish(&ctx->gatherer, s);
}

static void gfc_mux_deinit(AVFormatContext *s)
{
    GFCMuxContext *ctx = s->priv_data;

    ff_gfc_gatherer_free(&ctx->gatherer);
}

#if LIBAVFORMAT_VERSION_MAJOR >= 61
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
