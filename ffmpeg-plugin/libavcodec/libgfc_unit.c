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

#include "defs.h"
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
        gfc_decoder_set(decoder, GFC_DECODER_MAX_VIEWS, GFC_MAX_PACKET_VIEWS);
    }
    return decoder;
}

int ff_gfc_read_head(gfc_decoder *decoder, const uint8_t *data, size_t size)
{
    return gfc_decoder_open_memory(decoder, data, size) == GFC_OK && gfc_decoder_next_unit(decoder) == GFC_OK;
}

gfc_result ff_gfc_describe(gfc_description *description, const GFCSetting *settings, size_t count)
{
    gfc_result result = GFC_OK;

    for (size_t i = 0; i < count && result == GFC_OK; i++)
        result = gfc_description_set(description, settings[i].property, settings[i].value);
    return result;
}

int ff_gfc_count_positions(const gfc_description *description)
{
    return (int)(gfc_description_get(description, GFC_SLABS) * gfc_description_get(description, GFC_ROWS) *
                 gfc_description_get(description, GFC_COLUMNS));
}

int ff_gfc_tag_grid(const gfc_description *description, AVDictionary **tags)
{
    static const struct {
        const char *key;
        gfc_property property;
    } sides[] = { { "grid_slabs", GFC_SLABS }, { "grid_rows", GFC_ROWS }, { "grid_cols", GFC_COLUMNS } };
    int ret = 0;

    for (size_t i = 0; i < FF_ARRAY_ELEMS(sides) && ret >= 0; i++) {
        const int64_t side = gfc_description_get(description, sides[i].property);

        if ((sides[i].property == GFC_SLABS ? side : ff_gfc_count_positions(description)) > 1)
            ret = av_dict_set_int(tags, sides[i].key, side, 0);
        else
            ret = av_dict_set(tags, sides[i].key, NULL, 0);
    }
    return ret;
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

int ff_gfc_gatherer_init(GFCGatherer *gatherer)
{
    gatherer->joiner = gfc_joiner_create();
    return gatherer->joiner ? 0 : AVERROR(ENOMEM);
}

static void drop_packets(GFCGatherer *gatherer, int count)
{
    for (int i = 0; i < count; i++)
        av_packet_free(&gatherer->packets[i]);
    gatherer->nb_packets -= count;
    for (int i = 0; count && i < gatherer->nb_packets; i++)
        gatherer->packets[i] = gatherer->packets[i + count];
    if (!gatherer->nb_packets)
        av_freep(&gatherer->packets);
    gatherer->nb_used = 0;
}

void ff_gfc_gatherer_reset(GFCGatherer *gatherer)
{
    drop_packets(gatherer, gatherer->nb_packets);
    gfc_joiner_reset(gatherer->joiner);
    gatherer->skipping = 0;
}

void ff_gfc_gatherer_free(GFCGatherer *gatherer)
{
    drop_packets(gatherer, gatherer->nb_packets);
    gfc_joiner_destroy(gatherer->joiner);
    gatherer->joiner = NULL;
}

static int keep_properties(GFCGatherer *gatherer, const AVPacket *pkt)
{
    AVPacket *properties = av_packet_alloc();

    if (!properties || av_dynarray_add_nofree(&gatherer->packets, &gatherer->nb_packets, properties) < 0) {
        av_packet_free(&properties);
        return AVERROR(ENOMEM);
    }
    return av_packet_copy_props(properties, pkt);
}

int ff_gfc_gatherer_add(GFCGatherer *gatherer, const AVPacket *pkt)
{
    gfc_result result = GFC_OK;

    if (!pkt)
        result = gfc_joiner_finish(gatherer->joiner);
    else if (pkt->size && keep_properties(gatherer, pkt) < 0)
        result = GFC_ERROR_MEMORY;
    else if (pkt->size)
        result = gfc_joiner_add(gatherer->joiner, pkt->data, pkt->size, pkt->flags & AV_PKT_FLAG_KEY);
    if (result == GFC_OK)
        return 0;
    ff_gfc_gatherer_reset(gatherer);
    return AVERROR(ENOMEM);
}

int ff_gfc_gatherer_next(GFCGatherer *gatherer, void *log_ctx)
{
    const int was_skipping = gatherer->skipping;
    const void *data = NULL;
    uint32_t nb_used = 0;
    uint32_t nb_views = 0;
    gfc_result result;

    drop_packets(gatherer, gatherer->nb_used);
    result = gfc_joiner_next(gatherer->joiner, &data, &gatherer->size, &nb_used, &nb_views);
    if (result == GFC_END)
        return 0;
    gatherer->data = data;
    gatherer->nb_used = (int)nb_used;
    gatherer->nb_views = (int)nb_views;
    gatherer->skipping = result != GFC_OK;
    if (result == GFC_OK)
        return gatherer->size <= INT_MAX - AV_INPUT_BUFFER_PADDING_SIZE ? 1 : AVERROR(ERANGE);
    if (was_skipping && !(gatherer->packets[0]->flags & AV_PKT_FLAG_KEY))
        return AVERROR_INVALIDDATA;
    return ff_gfc_report(log_ctx, result, gfc_joiner_error(gatherer->joiner));
}

int64_t ff_gfc_gatherer_duration(const GFCGatherer *gatherer)
{
    int64_t duration = 0;

    for (int i = 0; i < gatherer->nb_used; i++)
        duration = av_sat_add64(duration, gatherer->packets[i]->duration);
    return duration;
}
