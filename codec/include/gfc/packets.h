/* GFC in other containers and in media frameworks, which want a packet for each picture. gfc.h has the conventions, and
 * the specification's page on carriage the rules.
 *
 * Each view has one packet, and packets come in the order of display: frame by frame, and in a frame by position. A
 * packet holds the bytes of the unit that its view needs beyond the packets before it. So a key packet, the first of a
 * group, decodes by itself, and a stream may be cut after any packet.
 *
 * Packets are never empty, and are padded with zeros for that. So it takes a joiner to make a file of them.
 */
#ifndef GFC_PACKETS_H
#define GFC_PACKETS_H

#include "gfc/gfc.h"

#ifdef __cplusplus
extern "C" {
#endif

/* NOLINTBEGIN(modernize-*, readability-identifier-naming): this header is C. */

/* Splitters and joiners refuse a unit with more positions, since the time to read a head grows with their square. */
#define GFC_MAX_PACKET_VIEWS 16384

/* ---- From units to packets --------------------------------------------------------------------- */

/* For a demuxer that reads the file itself: the size of the packet of each view of the current frame. `count` must be
 * that of its views. The unit's bytes fill the packets of its frames in turn, and zeros fill the rest. */
GFC_API gfc_result gfc_decoder_packet_sizes(gfc_decoder* decoder, uint64_t* sizes, size_t count);

typedef struct gfc_splitter gfc_splitter;

/* Returns NULL when memory runs out. */
GFC_API gfc_splitter* gfc_splitter_create(void);
GFC_API void gfc_splitter_destroy(gfc_splitter* splitter);
/* Takes the next bytes of a file, such as those that an encoder gives, in pieces of any size. */
GFC_API gfc_result gfc_splitter_add(gfc_splitter* splitter, const void* data, size_t size);
/* Gives the next packet, or GFC_END if that needs more bytes. Its bytes last until the next call on the handle.
 * `is_key` may be NULL. After an error the splitter is empty. */
GFC_API gfc_result gfc_splitter_next(gfc_splitter* splitter, const void** data, size_t* size, int* is_key);
/* Drops all that it holds. */
GFC_API void gfc_splitter_reset(gfc_splitter* splitter);
/* Why the last call that failed did so. The text lasts until the next call on the handle. */
GFC_API const char* gfc_splitter_error(const gfc_splitter* splitter);

/* ---- From packets to units --------------------------------------------------------------------- */

typedef struct gfc_joiner gfc_joiner;

/* Returns NULL when memory runs out. */
GFC_API gfc_joiner* gfc_joiner_create(void);
GFC_API void gfc_joiner_destroy(gfc_joiner* joiner);
/* Takes the next packet, which must not be empty. Damage is not reported here, but by gfc_joiner_next. */
GFC_API gfc_result gfc_joiner_add(gfc_joiner* joiner, const void* data, size_t size, int is_key);
/* Says that the unit in hand gets no more packets, as a key packet also does. If it lacks some, it becomes a cut unit,
 * which shows only the views whose packets came. */
GFC_API gfc_result gfc_joiner_finish(gfc_joiner* joiner);
/* Says what became of the next `*packets` packets, or returns GFC_END if that is not known yet. With GFC_OK they are
 * these bytes of a file, which last until the next call on the handle, and show `*views` views. That is one for each
 * packet, unless fewer packets held whole units. With an error, the packets are lost. */
GFC_API gfc_result gfc_joiner_next(gfc_joiner* joiner, const void** data, size_t* size, uint32_t* packets,
                                   uint32_t* views);
/* Drops all that it holds, as before a seek. */
GFC_API void gfc_joiner_reset(gfc_joiner* joiner);
/* Why the last call that failed did so. The text lasts until the next call on the handle. */
GFC_API const char* gfc_joiner_error(const gfc_joiner* joiner);

/* ---- The configuration record ------------------------------------------------------------------ */

/* The record tells a player what a track holds before it reads any packet. Decoding does not need it. */
#define GFC_CONFIGURATION_SIZE 8

/* Writes that many bytes, for units with the description's kind of samples and of at most that profile. */
GFC_API gfc_result gfc_configuration_write(const gfc_description* description, gfc_profile profile, uint8_t* record);
/* Sets the properties that the record states. Either result may be NULL, and they change only on success. */
GFC_API gfc_result gfc_configuration_read(const void* record, size_t size, gfc_description* description,
                                          gfc_profile* profile);

/* NOLINTEND(modernize-*, readability-identifier-naming) */

#ifdef __cplusplus
}
#endif

#endif /* GFC_PACKETS_H */
