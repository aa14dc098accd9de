/* libgfc_files: image files on their way into and out of libgfc.
 *
 * An importer turns one image, or folders of views, into a description and samples for an encoder. An
 * exporter turns what a decoder gives into one image or a folder. Both keep the files' names and metadata.
 * PNG, PNM, TIFF, PFM, OpenEXR and .npy are read and written; JPEG and BMP are only read. The path "-"
 * stands for standard input or standard output.
 *
 * Ownership. Every other handle is made from a gfc_files, which must outlast it. What a function gives
 * through its last argument is the caller's, until it goes to the matching *_destroy function (which
 * accepts NULL); after a failure it is NULL. Every pointer that a function returns is borrowed.
 *
 * Errors. gfc_files_error gives a sentence that names the file and the cause, whichever handle failed.
 * Where a setting would help, the sentence spells it as the gfc command does, such as --grid.
 *
 *     GFC_ERROR_ARGUMENT     The call is wrong, or does not fit the files.
 *     GFC_ERROR_FILE         The system cannot open, read or write a file.
 *     GFC_ERROR_TRUNCATED    An image ends too early.
 *     GFC_ERROR_DAMAGED      A file is no valid image, or views do not go together.
 *     GFC_ERROR_UNSUPPORTED  An image is of a kind that the library does not read.
 *     GFC_ERROR_LIMIT        The input exceeds one of the limits.
 *
 * Threads. A gfc_files and all that is made from it are for one thread at a time, except in
 * gfc_files_abandon_outputs. The library prints nothing, handles no signal and has no global state.
 *
 * Growth is as in gfc.h: no struct is public, and functions and enum values are only added.
 */
#ifndef GFC_FILES_H
#define GFC_FILES_H

#include "gfc/gfc.h"

#ifdef __cplusplus
extern "C" {
#endif

/* NOLINTBEGIN(modernize-*, readability-identifier-naming): this header is C. */

/* ---- Settings, notes and errors ---------------------------------------------------------------- */

typedef struct gfc_files gfc_files;

/* Hears what a user should know, such as a file that was left out. Each sentence comes once for each
 * gfc_files. Calls come one at a time, but from any of the library's threads. */
typedef void (*gfc_note)(void* user, const char* sentence);

/* Returns NULL when memory runs out. */
GFC_API gfc_files* gfc_files_create(void);
GFC_API void gfc_files_destroy(gfc_files* files);

/* Takes GFC_DECODER_THREADS and the GFC_DECODER_MAX_* limits, with a decoder's defaults, so that what is
 * imported can also be decoded. The limits on memory and work are only kept, for the caller's decoders; but
 * while GFC_DECODER_MAX_TOTAL_MEMORY is set, views are read and written one at a time.
 * Set these, and the callback, before other handles are made. */
GFC_API gfc_result gfc_files_set(gfc_files* files, gfc_decoder_option option, int64_t value);
/* Returns -1 for an option that gfc_files_set does not take. */
GFC_API int64_t gfc_files_get(const gfc_files* files, gfc_decoder_option option);
/* NULL removes the callback. */
GFC_API void gfc_files_set_note(gfc_files* files, gfc_note note, void* user);
/* Why the last call that failed did so. The text lasts until another call fails. */
GFC_API const char* gfc_files_error(const gfc_files* files);

/* ---- Inputs: a file or a pipe, read by position. What a pipe gives is kept in memory. ---------- */

typedef struct gfc_input gfc_input;

GFC_API gfc_result gfc_input_open(gfc_files* files, const char* path, gfc_input** input);
GFC_API void gfc_input_destroy(gfc_input* input);
/* `count` gets how many bytes were read, fewer than `size` only at the end. */
GFC_API gfc_result gfc_input_read(gfc_input* input, uint64_t offset, void* data, size_t size, size_t* count);

/* ---- Outputs: a file that appears, or replaces the one there, only when it is committed -------- */

typedef struct gfc_output gfc_output;

/* Until then it lies in a hidden folder beside its place. Devices and pipes are written directly. */
GFC_API gfc_result gfc_output_open(gfc_files* files, const char* path, gfc_output** output);
/* Leaves nothing behind of an output that was not committed. */
GFC_API void gfc_output_destroy(gfc_output* output);
/* A gfc_write, whose `user` is the output. Returns a gfc_result. */
GFC_API int gfc_output_write(void* output, const void* data, size_t size);
GFC_API gfc_result gfc_output_commit(gfc_output* output);
/* Returns 0 for a device or a pipe, where what was written cannot be taken back. */
GFC_API int gfc_output_is_staged(const gfc_output* output);
/* What messages call it. */
GFC_API const char* gfc_output_name(const gfc_output* output);

/* Fails if writing the one path would replace the other, also through a link. */
GFC_API gfc_result gfc_files_check_output(gfc_files* files, const char* input, const char* output);
/* For a program that is about to be ended: removes what outputs and exporters have not committed, and makes
 * them fail with GFC_ERROR_CANCELLED from now on. Any thread may call this, but no signal handler. */
GFC_API void gfc_files_abandon_outputs(gfc_files* files);

/* ---- Images: one picture in memory, grey or RGB, with or without alpha ------------------------- */

typedef struct gfc_image gfc_image;

/* What can be written. A file that is read is recognised by its content. */
typedef enum gfc_file_type GFC_ENUM_BASE {
  GFC_FILE_AUTO = 0, /* As the name's extension says. */
  GFC_FILE_PNG = 1,
  GFC_FILE_PNM = 2, /* PGM or PPM, or PAM where there is alpha. */
  GFC_FILE_PAM = 3,
  GFC_FILE_PBM = 4, /* As PNM, unless the picture is black and white. */
  GFC_FILE_TIFF = 5,
  GFC_FILE_PFM = 6, /* 32-bit floats, in one channel or three. */
  GFC_FILE_EXR = 7, /* Floats and 32-bit unsigned numbers, if the library was built with OpenEXR. */
  GFC_FILE_NPY = 8  /* A NumPy array of any sample type, which may hold all the views of a slab. */
} gfc_file_type;

/* An image of zeros, with the format of one view. YUV counts as RGB, and attached depth is left out. */
GFC_API gfc_result gfc_image_create(gfc_files* files, const gfc_description* description, gfc_image** image);
/* Copies a view that was decoded under this description. YUV becomes RGB. */
GFC_API gfc_result gfc_image_from_view(gfc_files* files, const gfc_description* description, const gfc_view* view,
                                       gfc_image** image);
GFC_API void gfc_image_destroy(gfc_image* image);

/* Sets the size, the channels and the maximum in a new description. */
GFC_API gfc_result gfc_image_describe(const gfc_image* image, gfc_description* description);
/* Interleaved, from the top left, with no padding: uint8_t up to a maximum of 255, else uint16_t, or of their
 * GFC_SAMPLE_TYPE. None may be set above the maximum. They last until the image is turned upright or destroyed. */
GFC_API void* gfc_image_samples(gfc_image* image);
/* Copy one row of interleaved unsigned samples, whatever their size. Getting scales them to `max_value`, and gives
 * floats that have a step as whole steps. */
GFC_API gfc_result gfc_image_get_row(const gfc_image* image, int row, int max_value, uint16_t* samples);
GFC_API gfc_result gfc_image_set_row(gfc_image* image, int row, const uint16_t* samples);
/* Sets every channel of a view that an encoder pulls. The view must have the image's size. */
GFC_API gfc_result gfc_image_to_view(const gfc_image* image, gfc_view* view);

/* Moves the samples to where an EXIF orientation, from 1 to 8, displays them. */
GFC_API gfc_result gfc_image_turn_upright(gfc_image* image, int orientation);
/* Divides the colours by alpha, if there is any. */
GFC_API void gfc_image_unmultiply(gfc_image* image);
/* Turns what a gfc_light_field of this description rendered into RGB. Only YUV changes. */
GFC_API gfc_result gfc_image_convert_rendered(gfc_image* image, const gfc_description* description);

/* Writes the file, with the metadata that the views of `metadata` share; that may be NULL. Where the type has
 * no place for some of it, a note says so. The caller commits the output. */
GFC_API gfc_result gfc_image_write(const gfc_image* image, gfc_output* output, gfc_file_type type,
                                   const gfc_description* metadata);
/* The type that gfc_image_write would take: that of the extension, else `wanted`, else PNG. Fails if the two
 * disagree, or if the extension is unknown and nothing is wanted. */
GFC_API gfc_result gfc_files_output_type(gfc_files* files, const char* path, gfc_file_type wanted, gfc_file_type* type);
/* Sets `is_image` to 1 if the extension is that of a file which the library reads, else to 0. */
GFC_API gfc_result gfc_files_is_image_name(gfc_files* files, const char* path, int* is_image);

/* ---- Importer: from image files to an encoder -------------------------------------------------- */

typedef struct gfc_importer gfc_importer;

/* How the views of a grid lie in image files. */
typedef enum gfc_packing GFC_ENUM_BASE {
  GFC_PACKING_VIEWS = 0,   /* A file for each. */
  GFC_PACKING_LENSLET = 1, /* One image, in which the views' pixels are interleaved. */
  GFC_PACKING_MOSAIC = 2,  /* One image, in which the views lie side by side. */
  /* Likewise, for one line of views that starts at the bottom left. There may be pixels to spare. */
  GFC_PACKING_QUILT = 3
} gfc_packing;

/* "views", "lenslet", "mosaic" or "quilt"; NULL for any other value. */
GFC_API const char* gfc_packing_name(gfc_packing packing);
/* The tiles that a quilt's name states, as "scene_qs8x6a0.75.png" does 6 rows of 8; zeros if it states none. */
GFC_API gfc_result gfc_files_quilt_tiles(gfc_files* files, const char* path, int* rows, int* columns);

/* Which of the numbers in a view's name comes first. */
typedef enum gfc_name_order GFC_ENUM_BASE {
  GFC_ORDER_AUTO = 0, /* The parallax between the views tells. */
  GFC_ORDER_ROW_FIRST = 1,
  GFC_ORDER_COLUMN_FIRST = 2
} gfc_name_order;

/* How much a description gets. Each level adds to the one before. */
typedef enum gfc_detail GFC_ENUM_BASE {
  GFC_DETAIL_SHAPE = 0,   /* The views' format, the grid and its gaps. */
  GFC_DETAIL_DISPLAY = 1, /* What the views need to look as they did, such as a profile and an orientation. */
  GFC_DETAIL_NAMES = 2,   /* The files' names and their packing, for an exporter. */
  GFC_DETAIL_ALL = 3      /* EXIF and XMP. */
} gfc_detail;

GFC_API gfc_result gfc_importer_create(gfc_files* files, gfc_importer** importer);
GFC_API void gfc_importer_destroy(gfc_importer* importer);

/* These four come before opening. By default, with 0 rows and 0 columns, names and parallax tell the grid. */
GFC_API gfc_result gfc_importer_set_grid(gfc_importer* importer, int rows, int columns, gfc_name_order order);
/* Has files that are numbered alike placed as an open importer placed its own. */
GFC_API gfc_result gfc_importer_copy_grid(gfc_importer* importer, const gfc_importer* other);
/* Takes floating-point files as depth maps, in whole multiples of the step. The default of 0 keeps their bits. */
GFC_API gfc_result gfc_importer_set_float_step(gfc_importer* importer, double step);
/* Opening then names no files that are not views. That is left to gfc_importer_report or gfc_importer_add_side_files.
 */
GFC_API gfc_result gfc_importer_hold_others(gfc_importer* importer);

/* An importer is opened once, by one of these four or by gfc_importer_open_frame.
 * They read headers, and views only to find the grid.
 * `paths` is one image, the files of one folder's views, a folder for each slab, or one folder of such folders. */
GFC_API gfc_result gfc_importer_open(gfc_importer* importer, const char* const* paths, size_t count);
/* One image. The input may be destroyed afterwards. */
GFC_API gfc_result gfc_importer_open_input(gfc_importer* importer, gfc_input* input);
/* A folder that is to be compared with an open importer, or with a unit of the file `source`. If it has the
 * other's names, and no grid was set, its views get the same places, which parallax alone would not promise. */
GFC_API gfc_result gfc_importer_open_like(gfc_importer* importer, const char* folder, const gfc_importer* other);
GFC_API gfc_result gfc_importer_open_like_unit(gfc_importer* importer, const char* folder, const char* source,
                                               const gfc_description* unit);
/* Reads the one image that was opened, and from now on takes it for the views of a grid. */
GFC_API gfc_result gfc_importer_unpack(gfc_importer* importer, gfc_packing packing, int rows, int columns);

/* Fills a new description. */
GFC_API gfc_result gfc_importer_describe(const gfc_importer* importer, gfc_detail detail, gfc_description* description);
/* Adds the images of `maps` as depth to that description and to what is pulled. Where there are fewer maps than
 * views, the numbers in their names say whose they are; a single one with no such numbers is the middle view's.
 * `maps` must then last while the importer is pulled from. */
GFC_API gfc_result gfc_importer_attach_depth(gfc_importer* importer, gfc_importer* maps, gfc_description* description);
/* Has a note name the files in the opened folders that are neither views nor attached depth. */
GFC_API gfc_result gfc_importer_report(const gfc_importer* importer);
/* Stores those files in the description instead, for an exporter to write back, and where the depth lay among them.
 * `output` is the path of the file that is being made, which is passed over. */
GFC_API gfc_result gfc_importer_add_side_files(const gfc_importer* importer, const char* output,
                                               gfc_description* description);
/* The file of a view; NULL for a gap, or if one image was opened. */
GFC_API const char* gfc_importer_path(const gfc_importer* importer, uint32_t position);

GFC_API gfc_result gfc_importer_read(const gfc_importer* importer, uint32_t position, gfc_image** image);
/* A gfc_pull_view, whose `user` is the importer. It reads ahead on other threads. Returns a gfc_result. */
GFC_API int gfc_importer_pull(void* importer, uint32_t position, gfc_view* view);
/* Optional before pulling: reads a view now, so that a file which lacks the samples that it claims fails
 * before the encoder makes room for them. */
GFC_API gfc_result gfc_importer_prepare(gfc_importer* importer);

/* ---- Frame list: the frames of a sequence, found among files ----------------------------------- */

/* It holds the files' names, and nothing else of them. */
typedef struct gfc_frame_list gfc_frame_list;

GFC_API gfc_result gfc_frame_list_create(gfc_files* files, gfc_frame_list** list);
GFC_API void gfc_frame_list_destroy(gfc_frame_list* list);

/* These two come before opening. The grid is that of each frame, as in gfc_importer_set_grid. */
GFC_API gfc_result gfc_frame_list_set_grid(gfc_frame_list* list, int rows, int columns, gfc_name_order order);
/* Frames in a second, as a fraction. Without a rate, frames have timing only where their names are times. */
GFC_API gfc_result gfc_frame_list_set_rate(gfc_frame_list* list, uint32_t numerator, uint32_t denominator);

/* A list is opened once, by one of these two. `paths` are folders or files: numbered pictures, a folder for each frame
 * or for each camera, or frame and camera in one name. Where they hold both colour and depth, this takes the colour. */
GFC_API gfc_result gfc_frame_list_open(gfc_frame_list* list, const char* const* paths, size_t count);
/* Takes the depth. If `colour` is not NULL, each frame gets the index of the one there that it belongs to: by its
 * number, else by the nearest time, else in order. */
GFC_API gfc_result gfc_frame_list_open_depth(gfc_frame_list* list, const char* const* paths, size_t count,
                                             const gfc_frame_list* colour);
/* Has a note name the files that are in the frames of neither list. `depth` may be NULL. */
GFC_API gfc_result gfc_frame_list_report(const gfc_frame_list* list, const gfc_frame_list* depth);
/* In its place, for the description of each frame: see gfc_importer_add_side_files. The files go with frame 0. */
GFC_API gfc_result gfc_frame_list_add_side_files(const gfc_frame_list* list, const gfc_frame_list* depth, size_t frame,
                                                 const char* output, gfc_description* description);
/* Returns 1 if the same paths also hold a sequence whose names and format show it to be depth, else 0. */
GFC_API int gfc_frame_list_holds_depth(const gfc_frame_list* list);

GFC_API size_t gfc_frame_list_count(const gfc_frame_list* list);
/* Returns 0 beyond the last frame, and for a frame of colour that has no depth in this list. */
GFC_API int gfc_frame_list_has(const gfc_frame_list* list, size_t frame);
/* Opens one frame, in any order. GFC_DETAIL_NAMES then gives its timing, and the paths that an exporter restores if
 * the frame keeps this index in its file. The list may be destroyed afterwards. */
GFC_API gfc_result gfc_importer_open_frame(gfc_importer* importer, const gfc_frame_list* list, size_t frame);

/* ---- Exporter: from a decoder to image files --------------------------------------------------- */

typedef struct gfc_exporter gfc_exporter;

/* All but the first two are 0 or 1, and 0 unless it is said. */
typedef enum gfc_exporter_option GFC_ENUM_BASE {
  GFC_EXPORTER_TYPE = 0,    /* A gfc_file_type. By default the names tell, or else it is PNG, or PFM for floats. */
  GFC_EXPORTER_PACKING = 1, /* A gfc_packing. The default is how the views came. */
  GFC_EXPORTER_ATTACHED_DEPTH = 2, /* Write the attached depth maps, and not the colour. */
  GFC_EXPORTER_ONE_SLAB = 3,       /* The views are all of one slab, which then gets no folder of its own. */
  GFC_EXPORTER_SEQUENCE = 4,       /* Several units will come, by default named frame_0000 and so on. */
  GFC_EXPORTER_STREAM = 5,         /* Write into a pipe at once. By default that waits until all is decoded. */
  GFC_EXPORTER_SIDE_FILES = 6,     /* Write the side files, if the path is a folder. Default 1. */
  GFC_EXPORTER_DEPTH_IN_PLACE = 7  /* The path is the colour's, and the depth goes where it lay in that. */
} gfc_exporter_option;

/* `path` is an image, for one view or one packed image, or a folder, whose other files stay. `source` is the
 * path of the file that is decoded: messages name it, and it is never replaced. */
GFC_API gfc_result gfc_exporter_create(gfc_files* files, const char* path, const char* source, gfc_exporter** exporter);
/* Leaves nothing behind unless the exporter was committed. */
GFC_API void gfc_exporter_destroy(gfc_exporter* exporter);
/* Before the first unit. */
GFC_API gfc_result gfc_exporter_set(gfc_exporter* exporter, gfc_exporter_option option, int value);
/* Likewise. Writes only this window of each view, as gfc_decoder_set_region takes it; what is pushed must cover it.
 * Subsampled chroma is interpolated, so such YUV equals a part of the whole image if two more pixels lie around it. */
GFC_API gfc_result gfc_exporter_set_region(gfc_exporter* exporter, uint32_t x, uint32_t y, uint32_t width,
                                           uint32_t height);

/* Starts unit number `frame` of the source, counted from 0. The description must last until the unit ends.
 * `positions` lists the views to write, in rising order; with a `count` of 0 they are all that are present. */
GFC_API gfc_result gfc_exporter_start_unit(gfc_exporter* exporter, const gfc_description* description, int frame,
                                           const uint32_t* positions, size_t count);
/* A gfc_push_view, whose `user` is the exporter. Each view may come once, and those that were not listed are
 * passed over. Files are written on other threads, so a later call may report the failure. Returns a gfc_result. */
GFC_API int gfc_exporter_push(void* exporter, uint32_t position, const gfc_view* view);
/* Likewise for a view that no decoder gave. */
GFC_API gfc_result gfc_exporter_push_image(gfc_exporter* exporter, uint32_t position, const gfc_image* image);
GFC_API gfc_result gfc_exporter_end_unit(gfc_exporter* exporter);

/* Waits until all is written. With two exporters, finish both before committing either. */
GFC_API gfc_result gfc_exporter_finish(gfc_exporter* exporter);
/* Finishes, and puts the files in their place. Fails if an earlier step did, or if no view has come. */
GFC_API gfc_result gfc_exporter_commit(gfc_exporter* exporter);
/* Sets `collide` to 1 if the units that two exporters have started would write the same file, else to 0. */
GFC_API gfc_result gfc_exporters_collide(const gfc_exporter* exporter, const gfc_exporter* other, int* collide);

/* ---- What a description says about its image files. `source` names its file in messages. ------- */

typedef enum gfc_file_fact GFC_ENUM_BASE {
  GFC_FILE_FACT_PACKING = 0,        /* A gfc_packing. */
  GFC_FILE_FACT_ORIENTATION = 1,    /* That all views share, from 1 to 8 as in EXIF. */
  GFC_FILE_FACT_PREMULTIPLIED = 2,  /* 1 if the colours of all views are multiplied by alpha, else 0. */
  GFC_FILE_FACT_DEPTH_IN_PLACE = 3, /* 1 if the depth lay among the views and side files, else 0. */
  GFC_FILE_FACT_TILE_ROWS = 4       /* The rows of views in a packed image. */
} gfc_file_fact;

GFC_API gfc_result gfc_files_fact(gfc_files* files, const gfc_description* description, gfc_file_fact fact, int* value);
/* A few words for a tag of image metadata, such as "ICC profile"; NULL for any other tag. */
GFC_API const char* gfc_files_tag_meaning(const char* tag);

/* Receives one name after another. Returning nonzero stops the call with GFC_ERROR_CALLBACK. */
typedef int (*gfc_take_name)(void* user, const char* name);
/* A name for each present view, in order of position: "file", or "slab/file". They are the stored names if all
 * those are printable and stay inside a folder, else view_RR_CC.png. */
GFC_API gfc_result gfc_files_view_names(gfc_files* files, const char* source, const gfc_description* description,
                                        gfc_take_name take, void* user);
/* The names as they are stored, for display only: they may be too few, too many or unsafe. Those of a frame are
 * paths, in which "#" stands for the digits of its index. */
GFC_API gfc_result gfc_files_stored_names(gfc_files* files, const gfc_description* description, gfc_take_name take,
                                          void* user);

/* Fails if the pixels or the metadata of a unit would exceed the limits. */
GFC_API gfc_result gfc_files_check_limits(gfc_files* files, const char* source, const gfc_description* description);
/* Fails if the views are YUV of a kind that cannot be turned into RGB. */
GFC_API gfc_result gfc_files_check_colours(gfc_files* files, const char* source, const gfc_description* description);

/* NOLINTEND(modernize-*, readability-identifier-naming) */

#ifdef __cplusplus
}
#endif

#endif /* GFC_FILES_H */
