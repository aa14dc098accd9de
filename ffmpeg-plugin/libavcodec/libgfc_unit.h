/*
 * GFC units as packets
 * SPDX-License-Identifier: BSD-2-Clause
 */

/**
 * @file
 * Each view is one of FFmpeg's frames, and has one packet to carry its timestamp. A GFC frame of N views travels as N
 * slices of nearly equal size: of its unit, or of those bytes of it that the frame is the first to need. So packets are
 * in the order of display, and a large light field does not become one huge block. Only the first packet of a group is
 * a key frame.
 */

#ifndef AVCODEC_LIBGFC_UNIT_H
#define AVCODEC_LIBGFC_UNIT_H

#include <stddef.h>
#include <stdint.h>

#include <gfc/gfc.h>

#include "packet.h"

#define GFC_SIGNATURE_SIZE 4
#define GFC_MAX_GRID_SIDE 256
/** The time to read a head grows with the square of its views. */
#define GFC_MAX_VIEWS 16384

/** Log a failure of libgfc with its sentence of detail, and return the matching AVERROR code. */
int ff_gfc_report(void *log_ctx, gfc_result result, const char *detail);

/** Create a decoder for reading heads only, with the widest limits that the codec's options allow. */
gfc_decoder *ff_gfc_create_head_reader(void);

/** The bytes in the packets of the decoder's current frame. Zeros follow its own where those are too few. */
uint64_t ff_gfc_padded_size(const gfc_decoder *decoder);

/** The offset in a frame's bytes at which the packet with the given index starts; index may equal nb_packets. */
uint64_t ff_gfc_slice_offset(uint64_t size, uint32_t nb_packets, uint32_t index);

typedef struct GFCBuffer {
    uint8_t *data;
    size_t size;
    unsigned capacity;
} GFCBuffer;

/** Make room for more bytes after the first buffer->size. */
int ff_gfc_buffer_reserve(GFCBuffer *buffer, size_t more);
int ff_gfc_buffer_append(GFCBuffer *buffer, const void *data, size_t size);

/**
 * Puts a unit together from its packets, or takes the units of a group from one packet of gfc_merge.
 * Starts zeroed, with a decoder that it then owns.
 */
typedef struct GFCGatherer {
    gfc_decoder *decoder; ///< once the unit is whole, its first frame is this decoder's current one
    GFCBuffer bytes;
    uint64_t unit_size; ///< with its padding; 0 until the head is complete
    int nb_frames;      ///< once it is whole
    AVPacket **packets; ///< the properties of the packets so far, without their data
    int nb_packets;
    int skipping; ///< the packets up to the next unit belong to an error that is logged already
} GFCGatherer;

int ff_gfc_starts_unit(const AVPacket *pkt);

/**
 * @return 1 if the unit is whole, in which case the caller resets the gatherer after using it; 0 if it needs more
 *         packets; or an error code, with the unit dropped
 */
int ff_gfc_gatherer_add(GFCGatherer *gatherer, void *log_ctx, const AVPacket *pkt);

/** Call where a unit or the stream must have ended. Drops an incomplete unit, which is an error. */
int ff_gfc_gatherer_finish(GFCGatherer *gatherer, void *log_ctx);

/** Whether the whole unit came with a packet for each view of each frame. */
int ff_gfc_gatherer_has_all_times(const GFCGatherer *gatherer);

/** Of all the packets so far. */
int64_t ff_gfc_gatherer_duration(const GFCGatherer *gatherer);

void ff_gfc_gatherer_reset(GFCGatherer *gatherer);
void ff_gfc_gatherer_free(GFCGatherer *gatherer);

#endif /* AVCODEC_LIBGFC_UNIT_H */
