/*
 * GFC units as packets
 * SPDX-License-Identifier: BSD-2-Clause
 */

#ifndef AVCODEC_LIBGFC_UNIT_H
#define AVCODEC_LIBGFC_UNIT_H

#include <stddef.h>
#include <stdint.h>

#include <gfc/packets.h>

#include "libavutil/dict.h"

#include "packet.h"

#define GFC_SIGNATURE_SIZE 4
#define GFC_MAX_GRID_SIDE 256

/** Log a failure of libgfc with its sentence of detail, and return the matching AVERROR code. */
int ff_gfc_report(void *log_ctx, gfc_result result, const char *detail);

/** Create a decoder for reading heads only, with the widest limits that the codec's options allow. */
gfc_decoder *ff_gfc_create_head_reader(void);

/** Make the unit that the bytes start with the decoder's current one. Returns 0 if that fails, or it is NULL. */
int ff_gfc_read_head(gfc_decoder *decoder, const uint8_t *data, size_t size);

typedef struct GFCSetting {
    gfc_property property;
    int64_t value;
} GFCSetting;

/** Set the properties in turn, up to the first that is refused. */
gfc_result ff_gfc_describe(gfc_description *description, const GFCSetting *settings, size_t count);

/** The count of positions in the grid, gaps included. */
int ff_gfc_count_positions(const gfc_description *description);

/** Set the tags grid_slabs, grid_rows and grid_cols, or remove those that would say nothing. */
int ff_gfc_tag_grid(const gfc_description *description, AVDictionary **tags);

typedef struct GFCBuffer {
    uint8_t *data;
    size_t size;
    unsigned capacity;
} GFCBuffer;

/** Make room for more bytes after the first buffer->size. */
int ff_gfc_buffer_reserve(GFCBuffer *buffer, size_t more);
int ff_gfc_buffer_append(GFCBuffer *buffer, const void *data, size_t size);

/** Makes units of packets through a gfc_joiner, and keeps the packets' properties meanwhile. Starts zeroed. */
typedef struct GFCGatherer {
    gfc_joiner *joiner;
    AVPacket **packets; ///< without their data, the oldest first
    int nb_packets;
    int skipping; ///< the last packets were lost, which is in the log already

    /* What ff_gfc_gatherer_next() gave, until the next call: a unit, or a group that came as one packet. */
    const uint8_t *data;
    size_t size;
    int nb_used; ///< the first so many packets made it
    int nb_views;
} GFCGatherer;

int ff_gfc_gatherer_init(GFCGatherer *gatherer);
void ff_gfc_gatherer_reset(GFCGatherer *gatherer);
void ff_gfc_gatherer_free(GFCGatherer *gatherer);

/** @param pkt the next packet, or NULL at the end of the stream */
int ff_gfc_gatherer_add(GFCGatherer *gatherer, const AVPacket *pkt);

/** @return 1 with the next unit, 0 if that needs more packets, or an error code if some packets are lost */
int ff_gfc_gatherer_next(GFCGatherer *gatherer, void *log_ctx);

/** Of the packets that made the unit. */
int64_t ff_gfc_gatherer_duration(const GFCGatherer *gatherer);

#endif /* AVCODEC_LIBGFC_UNIT_H */
