/*
 * GFC units as packets
 * SPDX-License-Identifier: BSD-2-Clause
 */

#include <limits.h>
#include <string.h>

#include "libavutil/common.h"
#include "libavutil/error.h"
#include "libavutil/log.h"
#include "libavutil/mem.h"

#include "libgfc_unit.h"

int ff_gfc_report(void *log_ctx, gfc_result result, const char *detail)
{
    av_log(log_ctx, AV_LOG_ERROR, "%s: %s\n", gfc_result_name(result), detail);
    switch (result) {
    case GFC_ERROR_NOT_GFC:
    case GFC_ERROR_TRUNCATED:
    case GFC_ERROR_DAMAGED:
        return AVERROR_INVALIDDATA;
    case GFC_ERROR_ARGUMENT:
        return AVERROR(EINVAL);
    case GFC_ERROR_UNSUPPORTED:
        return AVERROR_PATCHWELCOME;
    case GFC_ERROR_LIMIT:
    case GFC_ERROR_UNREACHABLE:
        return AVERROR(ERANGE);
    case GFC_ERROR_MEMORY:
        return AVERROR(ENOMEM);
    default:
        return AVERROR_EXTERNAL;
    }
}

gfc_decoder *ff_gfc_create_head_reader(void)
{
    gfc_decoder *decoder = gfc_decoder_create();

    if (decoder) {
        gfc_decoder_set(decoder, GFC_DECODER_THREADS, 1);
        gfc_decoder_set(decoder, GFC_DECODER_ANY_SAMPLES, 1);
        gfc_decoder_set(decoder, GFC_DECODER_MAX_PIXELS, INT64_MAX);
        gfc_decoder_set(decoder, GFC_DECODER_MAX_VIEWS, GFC_MAX_VIEWS);
    }
    return decoder;
}

uint64_t ff_gfc_padded_size(const gfc_decoder *decoder)
{
    const uint64_t size = gfc_decoder_unit_size(decoder);
    const uint64_t nb_views = gfc_description_view_count(gfc_decoder_description(decoder));

    if (gfc_decoder_coding(decoder, GFC_CODING_FRAMES) == 1)
        return size;
    if (gfc_decoder_coding(decoder, GFC_CODING_FRAME) > 0)
        return FFMAX(size, nb_views);
    /* The first packet must hold the signature, and must not look like one that gfc_merge made. */
    return FFMAX(size + (size == (uint64_t)gfc_decoder_coding(decoder, GFC_CODING_STORED_BYTES)),
                 GFC_SIGNATURE_SIZE * nb_views);
}

uint64_t ff_gfc_slice_offset(uint64_t size, uint32_t nb_packets, uint32_t index)
{
    /* size * index / nb_packets, without overflow */
    return size / nb_packets * index + size % nb_packets * index / nb_packets;
}

int ff_gfc_buffer_reserve(GFCBuffer *buffer, size_t more)
{
    uint8_t *data;

    if (more > INT_MAX - buffer->size)
        return AVERROR(ENOMEM);
    data = av_fast_realloc(buffer->data, &buffer->capacity, buffer->size + more);
    if (!data)
        return AVERROR(ENOMEM);
    buffer->data = data;
    return 0;
}

int ff_gfc_buffer_append(GFCBuffer *buffer, const void *data, size_t size)
{
    int ret;

    if (!size)
        return 0;
    ret = ff_gfc_buffer_reserve(buffer, size);
    if (ret < 0)
        return ret;
    memcpy(buffer->data + buffer->size, data, size);
    buffer->size += size;
    return 0;
}

int ff_gfc_starts_unit(const AVPacket *pkt)
{
    /* A later slice may begin with the signature's bytes by chance. */
    return (pkt->flags & AV_PKT_FLAG_KEY) && gfc_has_signature(pkt->data, pkt->size);
}

static int keep_packet(GFCGatherer *gatherer, const AVPacket *pkt)
{
    AVPacket *properties = av_packet_alloc();
    int ret;

    if (!properties || av_dynarray_add_nofree(&gatherer->packets, &gatherer->nb_packets, properties) < 0) {
        av_packet_free(&properties);
        return AVERROR(ENOMEM);
    }
    ret = av_packet_copy_props(properties, pkt);
    if (ret < 0)
        return ret;
    return ff_gfc_buffer_append(&gatherer->bytes, pkt->data, pkt->size);
}

static gfc_result open_unit(GFCGatherer *gatherer)
{
    const gfc_result result = gfc_decoder_open_memory(gatherer->decoder, gatherer->bytes.data, gatherer->bytes.size);

    return result == GFC_OK ? gfc_decoder_next_unit(gatherer->decoder) : result;
}

/* Returns the size of the unit's packets. If they are all there, it takes their padding out. */
static uint64_t unpad(GFCGatherer *gatherer)
{
    GFCBuffer *bytes = &gatherer->bytes;
    uint64_t sizes[GFC_MAX_UNIT_FRAMES];
    uint64_t starts[GFC_MAX_UNIT_FRAMES + 1] = { 0 };
    int count = 0;

    do {
        sizes[count] = gfc_decoder_unit_size(gatherer->decoder);
        starts[count + 1] = starts[count] + ff_gfc_padded_size(gatherer->decoder);
    } while (++count < gfc_decoder_coding(gatherer->decoder, GFC_CODING_FRAMES) &&
             gfc_decoder_next_unit(gatherer->decoder) == GFC_OK);
    if (bytes->size != starts[count])
        return starts[count];

    gatherer->nb_frames = count;
    bytes->size = 0;
    for (int i = 0; i < count; bytes->size += sizes[i++])
        memmove(bytes->data + bytes->size, bytes->data + starts[i], sizes[i]);
    return starts[count];
}

/* Returns the count of frames, if the one packet holds just whole units of one group; else 0. */
static int count_merged_frames(GFCGatherer *gatherer)
{
    gfc_decoder *decoder = gatherer->decoder;
    int count = 0;

    do {
        if (count++ && gfc_decoder_coding(decoder, GFC_CODING_STARTS_GROUP))
            return 0;
        if (gfc_decoder_coding(decoder, GFC_CODING_FRAME) + 1 == gfc_decoder_coding(decoder, GFC_CODING_FRAMES) &&
            gfc_decoder_unit_offset(decoder) + gfc_decoder_unit_size(decoder) == gatherer->bytes.size)
            return count;
    } while (gfc_decoder_next_unit(decoder) == GFC_OK);
    return 0;
}

static int gather(GFCGatherer *gatherer, void *log_ctx, const AVPacket *pkt)
{
    const GFCBuffer *bytes = &gatherer->bytes;
    gfc_result result;
    int ret = keep_packet(gatherer, pkt);

    if (ret < 0)
        return ret;
    if (bytes->size < gatherer->unit_size)
        return 0;

    /* The head is read anew for each use, since the bytes move, and the decoder goes on through the frames. */
    result = open_unit(gatherer);
    if (result == GFC_OK && gatherer->nb_packets == 1 &&
        bytes->size >= (uint64_t)gfc_decoder_coding(gatherer->decoder, GFC_CODING_STORED_BYTES)) {
        gatherer->nb_frames = count_merged_frames(gatherer);
        gatherer->unit_size = bytes->size;
        result = open_unit(gatherer);
    }
    if (result == GFC_OK && !gatherer->nb_frames) {
        gatherer->unit_size = unpad(gatherer);
        result = open_unit(gatherer);
    }
    if (result == GFC_ERROR_TRUNCATED)
        return 0;
    if (result != GFC_OK)
        return ff_gfc_report(log_ctx, result, gfc_decoder_error(gatherer->decoder));
    if (bytes->size > gatherer->unit_size) {
        av_log(log_ctx, AV_LOG_ERROR, "A packet goes on past the end of its unit\n");
        return AVERROR_INVALIDDATA;
    }
    return gatherer->nb_frames > 0;
}

int ff_gfc_gatherer_add(GFCGatherer *gatherer, void *log_ctx, const AVPacket *pkt)
{
    int ret;

    if (!pkt->size)
        return 0;
    if (gatherer->nb_packets || gfc_has_signature(pkt->data, pkt->size)) {
        ret = gather(gatherer, log_ctx, pkt);
    } else {
        if (!gatherer->skipping)
            av_log(log_ctx, AV_LOG_ERROR, "A packet that should start a unit has no GFC signature\n");
        ret = AVERROR_INVALIDDATA;
    }
    if (ret < 0)
        ff_gfc_gatherer_reset(gatherer);
    gatherer->skipping = ret < 0;
    return ret;
}

int ff_gfc_gatherer_finish(GFCGatherer *gatherer, void *log_ctx)
{
    if (!gatherer->nb_packets)
        return 0;
    av_log(log_ctx, AV_LOG_ERROR, "A unit is cut short after %zu bytes\n", gatherer->bytes.size);
    ff_gfc_gatherer_reset(gatherer);
    return AVERROR_INVALIDDATA;
}

int ff_gfc_gatherer_has_all_times(const GFCGatherer *gatherer)
{
    const int64_t nb_views = gfc_description_view_count(gfc_decoder_description(gatherer->decoder));

    return gatherer->nb_packets == nb_views * gatherer->nb_frames;
}

int64_t ff_gfc_gatherer_duration(const GFCGatherer *gatherer)
{
    int64_t duration = 0;

    for (int i = 0; i < gatherer->nb_packets; i++)
        duration = av_sat_add64(duration, gatherer->packets[i]->duration);
    return duration;
}

void ff_gfc_gatherer_reset(GFCGatherer *gatherer)
{
    while (gatherer->nb_packets)
        av_packet_free(&gatherer->packets[--gatherer->nb_packets]);
    av_freep(&gatherer->packets);
    gatherer->bytes.size = 0;
    gatherer->unit_size = 0;
    gatherer->nb_frames = 0;
    gatherer->skipping = 0;
}

void ff_gfc_gatherer_free(GFCGatherer *gatherer)
{
    ff_gfc_gatherer_reset(gatherer);
    av_freep(&gatherer->bytes.data);
    gfc_decoder_destroy(gatherer->decoder);
    gatherer->decoder = NULL;
}
