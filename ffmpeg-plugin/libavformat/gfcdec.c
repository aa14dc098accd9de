/*
 * GFC demuxer
 * SPDX-License-Identifier: BSD-2-Clause
 */

#include <string.h>

#include <gfc/packets.h>

#include "libavutil/common.h"
#include "libavutil/internal.h"
#include "libavutil/mem.h"
#include "libavutil/opt.h"

#include "libavcodec/libgfc_version.h"

#include "avformat.h"
#include "demux.h"
#include "gfc_reader.h"
#include "gfc_tags.h"
#include "internal.h"

/** The current unit, or the current one of its frames, and how many of its packets have left. */
typedef struct GFCUnit {
    int starts_group;
    int has_more_frames;
    uint32_t nb_packets;
    uint32_t nb_sent;
    const int64_t *timestamps; ///< NULL if the unit has no timing
    AVRational time_base;      ///< of the timestamps, or else the time of one frame
    int64_t last_duration;     ///< in that time base
    int64_t shift;             ///< added to its times, in the stream's time base
} GFCUnit;

typedef struct GFCDemuxContext {
    const AVClass *class;
    AVRational framerate;

    GFCReader reader;
    GFCUnit unit;
    uint64_t *packet_sizes; ///< of that frame
    uint64_t unit_left;     ///< bytes of the whole unit that are in no packet yet
    int64_t last_pts;       ///< of the last frame of the units so far
    int64_t end_pts;        ///< when that frame ends
} GFCDemuxContext;

static int gfc_read_probe(const AVProbeData *probe)
{
    return gfc_has_signature(probe->buf, probe->buf_size) ? AVPROBE_SCORE_MAX - 1 : 0;
}

static void describe_unit(GFCDemuxContext *ctx)
{
    const gfc_decoder *decoder = ctx->reader.decoder;
    const gfc_description *description = gfc_decoder_description(decoder);
    GFCUnit *unit = &ctx->unit;
    uint32_t numerator = 0;
    uint32_t denominator = 0;

    *unit = (GFCUnit){
        .starts_group = gfc_decoder_coding(decoder, GFC_CODING_STARTS_GROUP) == 1,
        .has_more_frames =
            gfc_decoder_coding(decoder, GFC_CODING_FRAME) + 1 < gfc_decoder_coding(decoder, GFC_CODING_FRAMES),
        .nb_packets = gfc_description_view_count(description),
    };
    unit->timestamps = gfc_description_timing(description, &numerator, &denominator, &unit->last_duration);
    if (unit->timestamps) {
        av_reduce(&unit->time_base.num, &unit->time_base.den, numerator, denominator, INT_MAX);
    } else {
        unit->time_base = av_inv_q(ctx->framerate);
        unit->last_duration = 1;
    }
}

/** Whether the views were all taken at one time, as a rig takes them. FFmpeg would drop all but one of them. */
static int views_share_a_time(const GFCUnit *unit)
{
    return unit->timestamps && unit->nb_packets > 1 && unit->timestamps[0] == unit->timestamps[unit->nb_packets - 1];
}

/** When a frame of the current unit starts; for index == nb_packets, when the last one ends. */
static int64_t frame_time(const AVFormatContext *s, uint32_t index)
{
    const GFCDemuxContext *ctx = s->priv_data;
    const GFCUnit *unit = &ctx->unit;
    const uint32_t frame = FFMIN(index, unit->nb_packets - 1);
    int64_t ticks = unit->timestamps ? unit->timestamps[frame] : frame;

    if (views_share_a_time(unit)) {
        const int64_t start = av_rescale_q(unit->timestamps[0], unit->time_base, s->streams[0]->time_base);
        const int64_t length = av_rescale_q(unit->last_duration, unit->time_base, s->streams[0]->time_base);
        const int64_t share = av_rescale(FFMAX(length, unit->nb_packets), index, unit->nb_packets);

        return av_sat_add64(av_sat_add64(start, share), unit->shift);
    }
    if (index > frame)
        ticks = av_sat_add64(ticks, unit->last_duration);
    return av_sat_add64(av_rescale_q(ticks, unit->time_base, s->streams[0]->time_base), unit->shift);
}

static void start_unit(AVFormatContext *s)
{
    GFCDemuxContext *ctx = s->priv_data;
    GFCUnit *unit = &ctx->unit;

    describe_unit(ctx);
    /* A unit follows the one before it if it has no timing, or goes back in time as in files that were joined. */
    if (!unit->timestamps || frame_time(s, 0) <= ctx->last_pts)
        unit->shift = av_sat_sub64(ctx->end_pts, frame_time(s, 0));
    ctx->last_pts = frame_time(s, unit->nb_packets - 1);
    ctx->end_pts = FFMAX(frame_time(s, unit->nb_packets), av_sat_add64(ctx->last_pts, 1));
}

/** Have the next unit read as if no frame before it had reached the given time. */
static void restart_at(GFCDemuxContext *ctx, int64_t last_pts, int64_t end_pts)
{
    ctx->unit = (GFCUnit){ 0 };
    ctx->last_pts = last_pts;
    ctx->end_pts = end_pts;
}

/** As ff_gfc_reader_peek_head(), but it goes through a unit's frames first. */
static int next_frame(GFCDemuxContext *ctx, gfc_result *result)
{
    if (!ctx->unit.has_more_frames)
        return ff_gfc_reader_peek_head(&ctx->reader, result);
    *result = gfc_decoder_next_unit(ctx->reader.decoder);
    return *result == GFC_OK ? 0 : AVERROR(ENOMEM);
}

/** Read the head of every unit, for the duration and for seeking. Damage is reported later, with its packet. */
static int index_units(AVFormatContext *s)
{
    GFCDemuxContext *ctx = s->priv_data;
    AVStream *st = s->streams[0];
    const int64_t first_pos = ff_gfc_reader_tell(&ctx->reader);
    const int64_t file_size = avio_size(s->pb);
    gfc_result result;
    int ret;

    while ((ret = next_frame(ctx, &result)) >= 0) {
        const int64_t size = gfc_decoder_coding(ctx->reader.decoder, GFC_CODING_STORED_BYTES);
        const int64_t pos = ff_gfc_reader_tell(&ctx->reader);

        if (result == GFC_OK) {
            start_unit(s);
            if (!st->nb_frames)
                st->start_time = frame_time(s, 0);
            st->nb_frames += ctx->unit.nb_packets;
            st->duration = av_sat_sub64(ctx->end_pts, st->start_time);
            if (ctx->unit.starts_group)
                av_add_index_entry(st, pos, frame_time(s, 0), 0, 0, AVINDEX_KEYFRAME);
            if (ctx->unit.has_more_frames)
                continue;
            if (pos >= file_size || size >= file_size - pos)
                break;
            ret = ff_gfc_reader_seek(&ctx->reader, pos + size);
        } else {
            ret = ff_gfc_reader_resync(&ctx->reader);
        }
        if (ret < 0)
            break;
    }
    return ret < 0 && ret != AVERROR_EOF ? ret : ff_gfc_reader_seek(&ctx->reader, first_pos);
}

static int find_first_unit(AVFormatContext *s)
{
    GFCDemuxContext *ctx = s->priv_data;
    int failure = AVERROR_INVALIDDATA;
    gfc_result result;
    int ret;

    while ((ret = ff_gfc_reader_peek_head(&ctx->reader, &result)) >= 0 && result != GFC_OK) {
        failure = ff_gfc_report(s, result, gfc_decoder_error(ctx->reader.decoder));
        ret = ff_gfc_reader_resync(&ctx->reader);
        if (ret < 0)
            break;
    }
    return ret == AVERROR_EOF ? failure : ret;
}

/* The pixel format and the colour come from the decoder, which needs only the head for them. */
static int gfc_read_header(AVFormatContext *s)
{
    GFCDemuxContext *ctx = s->priv_data;
    AVStream *st = avformat_new_stream(s, NULL);
    const gfc_description *description;
    AVRational time_base;
    int ret = st ? ff_gfc_reader_init(&ctx->reader, s->pb) : AVERROR(ENOMEM);

    if (ret >= 0)
        ret = find_first_unit(s);
    if (ret < 0)
        return ret;

    description = gfc_decoder_description(ctx->reader.decoder);
    st->codecpar->codec_type = AVMEDIA_TYPE_VIDEO;
    st->codecpar->codec_id = AV_CODEC_ID_GFC;
    st->codecpar->width = (int)gfc_description_get(description, GFC_WIDTH);
    st->codecpar->height = (int)gfc_description_get(description, GFC_HEIGHT);
    describe_unit(ctx);
    time_base = ctx->unit.time_base;
    if (views_share_a_time(&ctx->unit) && time_base.den <= INT_MAX / (int)ctx->unit.nb_packets)
        time_base.den *= (int)ctx->unit.nb_packets;
    avpriv_set_pts_info(st, 64, time_base.num, time_base.den);
    if (!ctx->unit.timestamps)
        st->avg_frame_rate = st->r_frame_rate = ctx->framerate;
    ret = ff_alloc_extradata(st->codecpar, GFC_CONFIGURATION_SIZE);
    if (ret < 0)
        return ret;
    /* Later units may need a wider profile than the first. */
    gfc_configuration_write(description, GFC_PROFILE_EXTENDED, st->codecpar->extradata);
    ret = ff_gfc_tag_stream(st, ctx->reader.decoder);

    restart_at(ctx, INT64_MIN, 0);
    if (ret >= 0 && (s->pb->seekable & AVIO_SEEKABLE_NORMAL))
        ret = index_units(s);
    restart_at(ctx, INT64_MIN, 0);
    return ret;
}

static int make_stub(AVPacket *pkt)
{
    const int ret = av_new_packet(pkt, 1);

    if (ret >= 0)
        pkt->data[0] = 0;
    return ret;
}

/* An error from here would end the input, so damage travels as a corrupt packet, which the decoder refuses. */
static int read_damage(AVFormatContext *s, AVPacket *pkt, gfc_result result)
{
    GFCDemuxContext *ctx = s->priv_data;
    int ret;

    ff_gfc_report(s, result, gfc_decoder_error(ctx->reader.decoder));
    ret = make_stub(pkt);
    if (ret < 0)
        return ret;
    pkt->pos = ff_gfc_reader_tell(&ctx->reader);
    pkt->flags |= AV_PKT_FLAG_CORRUPT;
    return ff_gfc_reader_resync(&ctx->reader);
}

static int plan_packets(AVFormatContext *s)
{
    GFCDemuxContext *ctx = s->priv_data;
    gfc_decoder *decoder = ctx->reader.decoder;

    start_unit(s);
    if (!gfc_decoder_coding(decoder, GFC_CODING_FRAME))
        ctx->unit_left = gfc_decoder_coding(decoder, GFC_CODING_STORED_BYTES);
    if (av_reallocp_array(&ctx->packet_sizes, ctx->unit.nb_packets, sizeof(*ctx->packet_sizes)) >= 0 &&
        gfc_decoder_packet_sizes(decoder, ctx->packet_sizes, ctx->unit.nb_packets) == GFC_OK)
        return 0;
    ctx->unit.nb_sent = ctx->unit.nb_packets;
    return AVERROR(ENOMEM);
}

static int read_view(AVFormatContext *s, AVPacket *pkt)
{
    GFCDemuxContext *ctx = s->priv_data;
    GFCUnit *unit = &ctx->unit;
    const uint32_t index = unit->nb_sent++;
    const uint64_t size = FFMIN(ctx->packet_sizes[index], ctx->unit_left);
    const int padding = (int)(ctx->packet_sizes[index] - size);
    int ret = size ? ff_gfc_reader_get_packet(&ctx->reader, pkt, size) : 0;

    ctx->unit_left -= size;
    if (ret == AVERROR_EOF || (ret >= 0 && (uint64_t)pkt->size < size)) {
        av_log(s, AV_LOG_ERROR, "The file ends inside a unit\n");
        /* The decoder must hear of the loss, even where the file ends just between two packets. */
        if (ret == AVERROR_EOF)
            ret = make_stub(pkt);
        pkt->flags |= AV_PKT_FLAG_CORRUPT;
        unit->nb_sent = unit->nb_packets;
        unit->has_more_frames = 0;
    } else if (ret >= 0 && padding) {
        ret = av_grow_packet(pkt, padding);
        if (ret >= 0)
            memset(pkt->data + size, 0, padding);
    }
    if (ret < 0)
        return ret;
    pkt->pts = pkt->dts = frame_time(s, index);
    pkt->duration = FFMAX(av_sat_sub64(frame_time(s, index + 1), pkt->pts), 0);
    if (!index && unit->starts_group)
        pkt->flags |= AV_PKT_FLAG_KEY;
    return 0;
}

static int gfc_read_packet(AVFormatContext *s, AVPacket *pkt)
{
    GFCDemuxContext *ctx = s->priv_data;
    int ret = 0;

    if (ctx->unit.nb_sent == ctx->unit.nb_packets) {
        gfc_result result;

        ret = next_frame(ctx, &result);
        if (ret >= 0 && result != GFC_OK)
            return read_damage(s, pkt, result);
        if (ret >= 0)
            ret = plan_packets(s);
    }
    if (ret >= 0)
        ret = read_view(s, pkt);
    if (ret >= 0 && s->streams[0]->discard >= AVDISCARD_NONKEY && !(pkt->flags & AV_PKT_FLAG_KEY))
        return FFERROR_REDO;
    return ret;
}

static int gfc_read_seek(AVFormatContext *s, int stream_index, int64_t timestamp, int flags)
{
    GFCDemuxContext *ctx = s->priv_data;
    AVStream *st = s->streams[stream_index];
    const AVIndexEntry *entry = avformat_index_get_entry_from_timestamp(st, timestamp, flags);
    int ret;

    if (!entry && (flags & AVSEEK_FLAG_BACKWARD))
        entry = avformat_index_get_entry(st, 0);
    if (!entry)
        return AVERROR(EINVAL);
    ret = ff_gfc_reader_seek(&ctx->reader, entry->pos);
    if (ret >= 0)
        restart_at(ctx, av_sat_sub64(entry->timestamp, 1), entry->timestamp);
    return ret;
}

static int gfc_read_close(AVFormatContext *s)
{
    GFCDemuxContext *ctx = s->priv_data;

    ff_gfc_reader_free(&ctx->reader);
    av_freep(&ctx->packet_sizes);
    return 0;
}

static const AVOption options[] = {
    {
        .name = "framerate",
        .help = "frame rate of units that have no timing",
        .offset = offsetof(GFCDemuxContext, framerate),
        .type = AV_OPT_TYPE_VIDEO_RATE,
        .default_val.str = "25",
        .max = INT_MAX,
        .flags = AV_OPT_FLAG_DECODING_PARAM,
    },
    { 0 },
};

static const AVClass demuxer_class = {
    .class_name = "gfc demuxer",
    .item_name = av_default_item_name,
    .option = options,
    .version = LIBAVUTIL_VERSION_INT,
};

#if GFC_SINCE_7_1
#define PUBLIC(field) .p.field
#else
#define PUBLIC(field) .field
#define FF_INFMT_FLAG_INIT_CLEANUP FF_FMT_INIT_CLEANUP
typedef AVInputFormat FFInputFormat;
#endif

const FFInputFormat ff_gfc_demuxer = {
    PUBLIC(name) = "gfc",
    PUBLIC(long_name) = NULL_IF_CONFIG_SMALL("GFC (Graph Fourier Codec)"),
    PUBLIC(extensions) = "gfc",
    PUBLIC(flags) = AVFMT_NOBINSEARCH | AVFMT_NOGENSEARCH | AVFMT_NO_BYTE_SEEK,
    PUBLIC(priv_class) = &demuxer_class,
    .flags_internal = FF_INFMT_FLAG_INIT_CLEANUP,
    .priv_data_size = sizeof(GFCDemuxContext),
    .read_probe = gfc_read_probe,
    .read_header = gfc_read_header,
    .read_packet = gfc_read_packet,
    .read_seek = gfc_read_seek,
    .read_close = gfc_read_close,
};
