/*
 * The tags that say how a GFC stream is coded
 * SPDX-License-Identifier: BSD-2-Clause
 */

#ifndef AVFORMAT_GFC_TAGS_H
#define AVFORMAT_GFC_TAGS_H

#include "libavcodec/packet.h"

#include "avformat.h"

struct gfc_decoder;

/** Set the tags for the grid, the mode and the quality of the decoder's current unit. */
int ff_gfc_tag_stream(AVStream *st, const struct gfc_decoder *decoder);

/** The same in any container, from the stream's first packet. It does nothing unless that holds a head. */
void ff_gfc_tag_stream_from_packet(AVStream *st, const AVPacket *pkt);

#endif /* AVFORMAT_GFC_TAGS_H */
