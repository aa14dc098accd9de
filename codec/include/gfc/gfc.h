/* libgfc, the Graph Fourier Codec: pictures and light fields.
 *
 * A GFC file is a sequence of frames. A frame is one picture or one light field, and a picture is a light
 * field with one view. A view is named by its position:
 *
 *     position = (slab * rows + row) * columns + column
 *
 * Frames are stored in units. gfc_encoder_encode makes a self-contained unit of one frame. gfc_encoder_push_frame
 * predicts frames from each other: a unit may then hold several, and lean on the unit before it, within a
 * self-contained group. A decoder gives such frames one by one in the order of display, each as if it were a unit.
 *
 * Ownership. What a *_create function returns is the caller's, until it goes to the matching
 * *_destroy function (which accepts NULL). Every other pointer that the library returns is borrowed.
 * The library keeps no pointer that it is given, except a decoder's source, and the progress and
 * parallel-for callbacks with their `user`. Samples are always copied from and to the caller's buffers.
 *
 * Threads. Separate handles may be used on separate threads; one handle is for one thread at a time,
 * except in the *_cancel functions. Callbacks run one at a time, on the thread that called the library
 * (but see gfc_parallel_for). A callback that returns nonzero stops the work with GFC_ERROR_CALLBACK.
 *
 * buffer.h has a short way in, for a picture or a light field in memory.
 *
 * Growth. No struct here is public. Within a major version, functions and enum values are only added:
 * be ready for results and modes that this header does not list. An older library refuses a newer option
 * with GFC_ERROR_ARGUMENT. A decoder-only build lacks gfc_mode_takes and the gfc_encoder_* functions.
 */
#ifndef GFC_GFC_H
#define GFC_GFC_H

#include <stddef.h>
#include <stdint.h>

#define GFC_VERSION_MAJOR 1
#define GFC_VERSION_MINOR 1
#define GFC_VERSION_PATCH 0

#ifndef _WIN32
#define GFC_API __attribute__((visibility("default")))
#elif !defined(GFC_API) /* The DLL's own build makes it __declspec(dllexport). */
#define GFC_API
#endif

#ifdef __cplusplus
#define GFC_ENUM_BASE : int /* Lets an enum hold the values of later versions, as it can in C. */
extern "C" {
#else
#define GFC_ENUM_BASE
#endif

/* NOLINTBEGIN(modernize-*, readability-identifier-naming): this header is C. */

/* ---- Results ---------------------------------------------------------------------------------- */

typedef enum gfc_result GFC_ENUM_BASE {
  GFC_OK = 0,
  GFC_END = 1,                /* No unit follows. Not an error. */
  GFC_ERROR_ARGUMENT = 2,     /* The call is wrong. */
  GFC_ERROR_NOT_GFC = 3,      /* The signature is missing. */
  GFC_ERROR_TRUNCATED = 4,    /* The data ends too early. */
  GFC_ERROR_DAMAGED = 5,      /* A checksum fails, or a value is illegal. */
  GFC_ERROR_UNSUPPORTED = 6,  /* A version, required chunk or tool flag is unknown. */
  GFC_ERROR_LIMIT = 7,        /* The unit exceeds one of the decoder's limits. */
  GFC_ERROR_MEMORY = 8,       /* Memory ran out. */
  GFC_ERROR_CALLBACK = 9,     /* A callback failed or cancelled. */
  GFC_ERROR_UNREACHABLE = 10, /* No setting meets the requested quality or size. */
  GFC_ERROR_INTERNAL = 11,    /* A fault in the library. */
  GFC_ERROR_CANCELLED = 12,   /* gfc_encoder_cancel or gfc_decoder_cancel stopped the call. */
  GFC_ERROR_FILE = 13         /* The system cannot open, read or write a file. Only files.h gives this. */
} gfc_result;

/* A few words for a result. gfc_encoder_error and gfc_decoder_error give a sentence of detail. */
GFC_API const char* gfc_result_name(gfc_result result);

/* The library's version, as "major.minor.patch". The GFC_VERSION_* macros give that of this header. */
GFC_API const char* gfc_version(void);

/* ---- Descriptions: all that a unit says about itself, apart from its samples ------------------- */

typedef struct gfc_description gfc_description;

/* Channels come in this order, and alpha (not premultiplied, never subsampled) follows them. */
typedef enum gfc_colour_model GFC_ENUM_BASE { GFC_GREY = 0, GFC_RGB = 1, GFC_YUV = 2 } gfc_colour_model;

/* Grey and RGB may have any of these, and YUV only the first. The others need GFC_PROFILE_EXTENDED, and are lossless
 * until a target is set. A decoder gives them only after GFC_DECODER_ANY_SAMPLES. */
typedef enum gfc_sample_type GFC_ENUM_BASE {
  GFC_SAMPLE_UNSIGNED = 0, /* From 0 to GFC_MAX_VALUE, which the other types ignore. */
  GFC_SAMPLE_INT8 = 1,
  GFC_SAMPLE_INT16 = 2,
  GFC_SAMPLE_UINT32 = 3,
  GFC_SAMPLE_INT32 = 4,
  GFC_SAMPLE_FLOAT16 = 5, /* IEEE 754 binary16. NaN and the infinities return in every mode. */
  GFC_SAMPLE_FLOAT32 = 6
} gfc_sample_type;

/* In bytes: 2 for GFC_SAMPLE_UNSIGNED, and 0 for an unknown type. */
GFC_API int gfc_sample_size(gfc_sample_type type);
/* Between a sample's bits, in the lowest of 32, and its value. A finite value becomes the nearest finite sample. */
GFC_API double gfc_sample_value(gfc_sample_type type, uint32_t bits);
GFC_API uint32_t gfc_sample_bits(gfc_sample_type type, double value);

/* A hole is a pixel of a depth map with no reading: by default 0 (see gfc_description_set_no_reading). In every mode a
 * hole stays as it is, and nothing else becomes one. */
typedef enum gfc_depth_kind GFC_ENUM_BASE {
  GFC_DEPTH_NONE = 0,
  GFC_DEPTH_ONLY = 1,    /* The views are depth maps: grey, with no alpha. */
  GFC_DEPTH_ATTACHED = 2 /* Each view has a depth map as one more channel, after colour and alpha. */
} gfc_depth_kind;

typedef enum gfc_property GFC_ENUM_BASE {
  GFC_WIDTH = 0,          /* Of one view, 1 to 2^24. Must be set. */
  GFC_HEIGHT = 1,         /* Likewise. */
  GFC_COLOUR_MODEL = 2,   /* A gfc_colour_model. Default GFC_RGB. */
  GFC_HAS_ALPHA = 3,      /* 0 (default) or 1. */
  GFC_MAX_VALUE = 4,      /* The largest legal sample, 1 to 65535. Default 255. */
  GFC_CHROMA_SHIFT_X = 5, /* YUV only: 1 halves the chroma width, rounding up. Default 0. */
  GFC_CHROMA_SHIFT_Y = 6, /* Likewise for the height. */
  GFC_ROWS = 7,           /* Of the grid of views, 1 (default) to 256. */
  GFC_COLUMNS = 8,        /* Likewise. */
  GFC_SLABS = 9,          /* Grids in the unit, 1 (default) to 256. */
  /* Colour description. The library carries it and converts nothing. */
  GFC_PRIMARIES = 10,       /* ITU-T H.273 code point. Default 2, unspecified. */
  GFC_TRANSFER = 11,        /* Likewise. */
  GFC_MATRIX = 12,          /* Likewise. */
  GFC_RANGE = 13,           /* 0 unspecified (default), 1 limited, 2 full. */
  GFC_CHROMA_POSITION = 14, /* 0 unspecified (default), else H.273 Chroma420SampleLocType + 1. */
  /* Depth. */
  GFC_DEPTH = 15,                /* A gfc_depth_kind. Default GFC_DEPTH_NONE. */
  GFC_ATTACHED_MAX_VALUE = 16,   /* As GFC_MAX_VALUE, for attached depth. Default 65535. */
  GFC_SAMPLE_TYPE = 17,          /* A gfc_sample_type. Default GFC_SAMPLE_UNSIGNED. */
  GFC_ATTACHED_SAMPLE_TYPE = 18, /* Likewise for attached depth. */
  GFC_ATTACHED_WIDTH = 19,       /* Of attached depth. 0 (default) stands for that of the view. */
  GFC_ATTACHED_HEIGHT = 20       /* Likewise. */
} gfc_property;

/* What depth samples mean. The library carries these and converts nothing. 0 (default) is "not stated". */
typedef enum gfc_real_property GFC_ENUM_BASE {
  GFC_DEPTH_UNIT = 0, /* Metres per step. */
  /* The map came as floating-point numbers, which are the unsigned samples times this. Samples that are floats may be
   * rounded by half of it, and a bound or a QP then counts in such steps. */
  GFC_DEPTH_FLOAT_STEP = 1,
  /* The map was coded for view synthesis and is not fit for measuring. A sample over this is a shift in pixels. */
  GFC_DISPARITY_SCALE = 2
} gfc_real_property;

/* Returns NULL when memory runs out. */
GFC_API gfc_description* gfc_description_create(void);
GFC_API void gfc_description_destroy(gfc_description* description);

/* Refuses a value outside the property's range. A new size of grid makes every view present. */
GFC_API gfc_result gfc_description_set(gfc_description* description, gfc_property property, int64_t value);
/* Returns -1 for an unknown property. */
GFC_API int64_t gfc_description_get(const gfc_description* description, gfc_property property);
/* Refuses a value that is negative or not finite. */
GFC_API gfc_result gfc_description_set_real(gfc_description* description, gfc_real_property property, double value);
/* Returns -1 for an unknown property. */
GFC_API double gfc_description_get_real(const gfc_description* description, gfc_real_property property);

/* A grid may have gaps. At least one view must be present. */
GFC_API gfc_result gfc_description_set_present(gfc_description* description, uint32_t position, int present);
GFC_API int gfc_description_is_present(const gfc_description* description, uint32_t position);
GFC_API uint32_t gfc_description_view_count(const gfc_description* description);
/* Attached depth is there for every present view, unless this takes it from some. Set the grid first. */
GFC_API gfc_result gfc_description_set_has_depth(gfc_description* description, uint32_t position, int has_depth);
GFC_API int gfc_description_has_depth(const gfc_description* description, uint32_t position);

#define GFC_MAX_NO_READING 8
/* Says which values of the depth are holes, beside NaN and the infinities; `count` may be 0. NULL restores the default:
 * 0 is one, unless the map has negative readings. Unless the depth is lossless, a list needs GFC_PROFILE_EXTENDED. */
GFC_API gfc_result gfc_description_set_no_reading(gfc_description* description, const double* values, size_t count);
/* Returns their count, or -1 for the default. `values` is NULL, or has room for GFC_MAX_NO_READING. */
GFC_API int gfc_description_no_reading(const gfc_description* description, double* values);

/* Metadata is a block of bytes under a tag of four characters, the first a lower-case letter. The
 * library compresses it where that pays. Setting it again replaces it, and a size of 0 removes it.
 * The specification lists the tags that have a meaning; "colr", "dpth" and "time" are the library's own. */
GFC_API gfc_result gfc_description_set_metadata(gfc_description* description, const char* tag, const void* data,
                                                size_t size);
/* Returns NULL if there is none. The bytes last until the description changes. */
GFC_API const void* gfc_description_metadata(const gfc_description* description, const char* tag, size_t* size);
/* The tag of each block in turn, then NULL. */
GFC_API const char* gfc_description_metadata_tag(const gfc_description* description, size_t index);

/* Timing is optional. Each present view, in order of position, is a frame with a timestamp, in ticks of
 * numerator / denominator seconds; `last_duration` is that of the last frame, or 0 if unknown. `count`
 * must be the number of present views, or 0 to remove the timing. */
GFC_API gfc_result gfc_description_set_timing(gfc_description* description, uint32_t numerator, uint32_t denominator,
                                              const int64_t* timestamps, size_t count, int64_t last_duration);
/* Returns the timestamps, or NULL if there is not one for each view. They last until the description changes. */
GFC_API const int64_t* gfc_description_timing(const gfc_description* description, uint32_t* numerator,
                                              uint32_t* denominator, int64_t* last_duration);

/* ---- Views: samples on their way in or out. A view lasts until its callback returns. ----------- */

typedef struct gfc_view gfc_view;

/* Copy one whole channel from or to the caller's memory. `sample_size` is 1 (uint8_t; only when
 * GFC_MAX_VALUE is at most 255) or 2 (uint16_t, native byte order). `samples` is the top left sample.
 * Both strides count bytes and may be negative, so planar, interleaved and flipped buffers all work.
 * A sample above GFC_MAX_VALUE is an error. Samples of another type than GFC_SAMPLE_UNSIGNED have gfc_sample_size,
 * and native byte order. A view that has no depth has no such channel. */
GFC_API gfc_result gfc_view_set_channel(gfc_view* view, int channel, const void* samples, int sample_size,
                                        ptrdiff_t pixel_stride, ptrdiff_t row_stride);
GFC_API gfc_result gfc_view_get_channel(const gfc_view* view, int channel, void* samples, int sample_size,
                                        ptrdiff_t pixel_stride, ptrdiff_t row_stride);
/* Copies one row of a channel, so that a large picture can be written with no copy of the whole. Several threads may
 * call this at once. */
GFC_API gfc_result gfc_view_get_row(const gfc_view* view, int channel, int row, void* samples, int sample_size,
                                    ptrdiff_t pixel_stride);
/* The part of a channel that the calls above copy, in the channel's own samples: all of it, unless the decoder has a
 * region, or the encoder pulls a large picture in bands. A pull still gives the address of the whole picture. Any
 * pointer may be NULL. */
GFC_API gfc_result gfc_view_window(const gfc_view* view, int channel, uint32_t* x, uint32_t* y, uint32_t* width,
                                   uint32_t* height);

/* ---- Callbacks -------------------------------------------------------------------------------- */

/* Sets every channel of the view. Views are asked for in any order, and some more than once. */
typedef int (*gfc_pull_view)(void* user, uint32_t position, gfc_view* view);
/* Receives a decoded view. Views come once each, in the order in which they were coded. */
typedef int (*gfc_push_view)(void* user, uint32_t position, const gfc_view* view);
/* Receives the next bytes of output. */
typedef int (*gfc_write)(void* user, const void* data, size_t size);
/* Reads `size` bytes at `offset`. Returns how many it read, fewer only at the end of the data, or a
 * negative number on failure. A decoder that decodes each unit at most once never reads a byte before
 * the end of its last read, so a pipe can be a source. */
typedef int64_t (*gfc_read)(void* user, uint64_t offset, void* data, size_t size);
/* Hears how much of the current call is done, from 0 to 1. */
typedef int (*gfc_progress)(void* user, double fraction);

/* Lends the host's threads, so that the library starts none. It calls task(context, i) for each i below `count`, in
 * any order and on any threads, and returns when all have returned. It runs once for each encoding or decoding, with
 * the handle's count of threads, and never from within a task. The task that starts first leads the work and runs
 * all other callbacks; the rest help it until it ends. So a host may also run them one after another. */
typedef void (*gfc_task)(void* context, uint32_t index);
typedef void (*gfc_parallel_for)(void* user, gfc_task task, void* context, uint32_t count);

/* ---- Encoder ---------------------------------------------------------------------------------- */

typedef struct gfc_encoder gfc_encoder;

/* The set-ups of Verdoja and Grangetto: 8x8 blocks, the paper's modes, no loop filters. */
typedef enum gfc_toolset GFC_ENUM_BASE {
  GFC_TOOLSET_ALL = 0,
  GFC_TOOLSET_DCT8 = 1,
  GFC_TOOLSET_IP_ADST = 2,
  GFC_TOOLSET_GWP_GFT = 3,
  GFC_TOOLSET_IP_GWP_GGFT = 4
} gfc_toolset;

typedef enum gfc_mode GFC_ENUM_BASE {
  /* A lossy target gets the exact mode where that does better, as on screenshots and most depth maps. */
  GFC_MODE_AUTO = 0,
  GFC_MODE_PREDICTIVE = 1, /* Blocks and graph transforms. It cannot keep a GFC_ENCODER_MAX_ERROR. */
  GFC_MODE_EXACT = 2,      /* Sample by sample. Its only target is GFC_ENCODER_MAX_ERROR, by default 0. */
  /* Up to 9x9 views are transformed together, for light fields of high quality. Not for depth maps or a bound. */
  GFC_MODE_SUPERRAY = 3,
  GFC_MODE_SUPERRAY_JOINT = 4, /* The same, with non-separable bases where they do better. Slower. */
  /* Vector quantisation of grey or RGB, for renderers. Its target is a MOS or a PSNR: a floor for each dictionary, over
   * the colour channels of object pixels, and over their alpha. GFC_OUTCOME_PSNR is that of the worst one's colour. */
  GFC_MODE_VQ = 5,
  /* As GFC_MODE_EXACT, but made for speed. GFC_ENCODER_FAST_DECODE with a bound makes GFC_MODE_AUTO this mode. */
  GFC_MODE_FAST = 6
} gfc_mode;

/* As the command and FFmpeg spell it, or NULL for an unknown mode. Modes are numbered from 0 with no gaps. */
GFC_API const char* gfc_mode_name(gfc_mode mode);

/* Each holds those before it. */
typedef enum gfc_profile GFC_ENUM_BASE {
  GFC_PROFILE_CORE = 0,    /* Pictures and light fields in the predictive mode, with the tools of format 1. */
  GFC_PROFILE_FULL = 1,    /* All of format 1. */
  GFC_PROFILE_EXTENDED = 2 /* Later tools too. */
} gfc_profile;

/* What the predictive mode spends its bits on. */
typedef enum gfc_tune GFC_ENUM_BASE {
  GFC_TUNE_PSNR = 0,      /* The least squared error. */
  GFC_TUNE_PERCEPTUAL = 1 /* What the eye sees. It has no effect on depth maps. */
} gfc_tune;

#define GFC_DEFAULT_QP 16
#define GFC_DEFAULT_MOS 0.7
#define GFC_DEFAULT_GROUP_FRAMES 256

/* Values of GFC_ENCODER_BACKGROUND. Where some pixel of a slab has an alpha of 0, those pixels are its background, and
 * a given colour is the one that they get. Grey takes three equal samples. */
#define GFC_BACKGROUND_AUTO (-1.0) /* From alpha, or else the colour of most of the borders, if they have one. */
#define GFC_BACKGROUND_NONE (-2.0)
#define GFC_BACKGROUND_RGB(red, green, blue) (4294967296.0 * (red) + 65536.0 * (green) + (blue))

typedef enum gfc_encoder_option GFC_ENUM_BASE {
  /* Of these three and GFC_ENCODER_MAX_ERROR, the one set last holds. Where no step lands in a window, the result errs
   * on the safe side. None counts attached depth. GFC_DEPTH_ONLY is lossless until one is set, and its step is in
   * stored units. */
  GFC_ENCODER_QP = 0,   /* 0 to 63, fractions too: the step is about 2^((qp - 4) / 6) on an 8-bit scale. */
  GFC_ENCODER_PSNR = 1, /* Reach this quality in dB (see GFC_OUTCOME_PSNR), and at most 0.1 dB more. */
  GFC_ENCODER_BPP = 2,  /* Take at most this many bits per pixel, and at most 3% fewer. */

  GFC_ENCODER_EFFORT = 3,  /* 1 (fast) to 9 (small). Default 5. */
  GFC_ENCODER_THREADS = 4, /* 0 (default) means one for each processor. The output does not depend on it. */
  GFC_ENCODER_TOOLSET = 5, /* A gfc_toolset. */
  GFC_ENCODER_GRAPHS = 6,  /* 0 turns off the graph tools, to measure what they give. Default 1. */
  /* The most views, itself included, that decoding any one view may need within its frame. 0 (default) sets no
   * bound. */
  GFC_ENCODER_ACCESS_BOUND = 7,
  GFC_ENCODER_EVEN_QUALITY = 8,        /* 1 gives all views the same PSNR, at a cost in size. Default 0. */
  GFC_ENCODER_MAX_ERROR = 9,           /* No sample of any channel changes by more than this. 0 is lossless. */
  GFC_ENCODER_ATTACHED_MAX_ERROR = 10, /* Likewise for attached depth. Default 0. */
  GFC_ENCODER_MODE = 11,               /* A gfc_mode. */
  /* With synthesis views: use the don't-care regions of Cheung, Kubota and Ortega alone, with this threshold on an
   * 8-bit scale, and count the QP in stored units. For research. A negative value (default) turns it off. */
  GFC_ENCODER_DONT_CARE_THRESHOLD = 12,
  /* For GFC_MODE_VQ. A MOS, from 0 to 1, is a target of 26.168 + 9.032 MOS dB, and makes GFC_MODE_AUTO that mode. */
  GFC_ENCODER_MOS = 13,
  GFC_ENCODER_DICTIONARIES = 14, /* For each slab, 1 to 65536. Default 4. */
  GFC_ENCODER_BACKGROUND = 15,   /* Default GFC_BACKGROUND_AUTO. */
  /* The widest gfc_profile that a unit may need; default GFC_PROFILE_EXTENDED. Encoding fails if the content or
   * another option needs a wider one. */
  GFC_ENCODER_PROFILE = 16,
  GFC_ENCODER_TUNE = 17, /* A gfc_tune. Default GFC_TUNE_PSNR. */
  /* The predictive mode always keeps alpha that is fully clear or fully opaque. 1 keeps all alpha exact, and needs
   * GFC_PROFILE_EXTENDED. Default 0. */
  GFC_ENCODER_EXACT_ALPHA = 18,
  /* These two are for gfc_encoder_push_frame. The most frames in a group; 1 codes each frame alone. */
  GFC_ENCODER_GROUP_FRAMES = 19,
  GFC_ENCODER_LOW_DELAY = 20, /* 1 codes each frame as soon as it is pushed, from earlier frames only. Default 0. */
  /* GFC_ENCODER_MAX_ERROR and GFC_ENCODER_ATTACHED_MAX_ERROR, with fractions and with no upper end, for any type. */
  GFC_ENCODER_TOLERANCE = 21,
  GFC_ENCODER_ATTACHED_TOLERANCE = 22,
  /* Makes attached depth lossy, until a bound is set for it. It counts as for GFC_DEPTH_ONLY. */
  GFC_ENCODER_ATTACHED_QP = 23,
  /* 1 writes larger files that decode sooner, at any target. Default 0. */
  GFC_ENCODER_FAST_DECODE = 24,
  /* 1 spends a few bytes so that the cost of gfc_decoder_set_region follows the size of the window. Default 0. */
  GFC_ENCODER_REGIONS = 25,
  /* As GFC_DECODER_MAX_TOTAL_MEMORY. */
  GFC_ENCODER_MAX_TOTAL_MEMORY = 26
} gfc_encoder_option;

typedef enum gfc_outcome GFC_ENUM_BASE {
  GFC_OUTCOME_BYTES = 0,
  /* Of BT.709 Y, Cb and Cr weighted 6:1:1 (grey: of its one channel; YUV: of its own channels), with
   * GFC_MAX_VALUE as the peak, as a mean over the views. Alpha does not count. An exact channel is 100. */
  GFC_OUTCOME_PSNR = 1,
  GFC_OUTCOME_QP = 2,       /* NaN if none was used. */
  GFC_OUTCOME_MAX_ERROR = 3 /* The bound that the unit keeps, or NaN if it promises none. */
} gfc_outcome;

/* Returns 1 if the option applies to the mode, and 0 if not. GFC_MODE_AUTO takes all that some mode does. */
GFC_API int gfc_mode_takes(gfc_mode mode, gfc_encoder_option option);

/* The PSNR that GFC_OUTCOME_PSNR defines, from the mean squared errors of 1 channel, or of 3: Y, Cb and Cr. Returns NaN
 * for another count. */
GFC_API double gfc_psnr(const double* mean_squared_errors, int channels, double max_value);

/* Returns NULL when memory runs out. */
GFC_API gfc_encoder* gfc_encoder_create(void);
GFC_API void gfc_encoder_destroy(gfc_encoder* encoder);
GFC_API gfc_result gfc_encoder_set(gfc_encoder* encoder, gfc_encoder_option option, double value);
/* Refuses settings with an option that their mode does not take. gfc_encoder_encode passes over most such options in
 * silence, so call this first if a person chose them. A toolset, graphs, even quality or a threshold at its
 * default does not count. On failure, `mode` receives the mode that is set or that the target implies, and `option` the
 * first that it does not take. Either may be NULL. */
GFC_API gfc_result gfc_encoder_check(gfc_encoder* encoder, gfc_mode* mode, gfc_encoder_option* option);
/* NULL removes either callback. */
GFC_API void gfc_encoder_set_progress(gfc_encoder* encoder, gfc_progress progress, void* user);
GFC_API void gfc_encoder_set_parallel_for(gfc_encoder* encoder, gfc_parallel_for parallel_for, void* user);
/* Makes one call that encodes end early with GFC_ERROR_CANCELLED: the running one, or else the next. Any thread, or
 * a signal handler, may call this while the handle exists. */
GFC_API void gfc_encoder_cancel(gfc_encoder* encoder);

/* Has disparity maps coded for the view that gfc_synthesize_row makes with them, until `views` is NULL. `views` is a
 * grid of one row of three: left, middle and right, of the map's size. They are pulled at once. Each unit must then be
 * one GFC_DEPTH_ONLY picture with a GFC_DISPARITY_SCALE and a lossy target. QP and PSNR are those of the view's luma.
 */
GFC_API gfc_result gfc_encoder_set_synthesis_views(gfc_encoder* encoder, const gfc_description* views,
                                                   gfc_pull_view pull, void* user);

/* Encodes one unit. Nothing is written until all of it is coded. Units that follow each other are a file. */
GFC_API gfc_result gfc_encoder_encode(gfc_encoder* encoder, const gfc_description* description, gfc_pull_view pull,
                                      void* pull_user, gfc_write write, void* write_user);

/* Adds a frame to a sequence, and codes the next unit if it has seen enough: it holds up to 26 frames. Each view is
 * pulled before the call returns. A new group starts at a cut in the scene, and where an option or the description
 * changes, other than in timing, metadata or the target's value. A PSNR holds for each unit, and bits per pixel for the
 * whole sequence. Frames are coded alone outside GFC_PROFILE_EXTENDED, and in the super-ray and vq modes. A call that
 * fails has not taken its frame; earlier ones stay held, and the next call tries them again. */
GFC_API gfc_result gfc_encoder_push_frame(gfc_encoder* encoder, const gfc_description* description, gfc_pull_view pull,
                                          void* user);
/* Codes all frames that are held, and ends the group. More frames may follow. */
GFC_API gfc_result gfc_encoder_flush(gfc_encoder* encoder);
/* Each coded frame has one packet, and they come in the order of display. A packet holds what its frame needs beyond
 * the packets before it, which may be no bytes at all. Joined, they are a file. Returns GFC_END if none is waiting.
 * The bytes last until the next call on the handle. `starts_group` may be NULL. */
GFC_API gfc_result gfc_encoder_pull_packet(gfc_encoder* encoder, const void** data, size_t* size, int* starts_group);
/* Drops the frames and packets that are held, and starts a new sequence. */
GFC_API void gfc_encoder_reset(gfc_encoder* encoder);

/* A figure of the unit that gfc_encoder_encode made last, or of all the sequence's frames that are coded; or NaN. */
GFC_API double gfc_encoder_outcome(const gfc_encoder* encoder, gfc_outcome outcome);
/* Why the last call that failed did so. The text lasts until the next call on the handle. */
GFC_API const char* gfc_encoder_error(const gfc_encoder* encoder);

/* ---- Decoder ---------------------------------------------------------------------------------- */

typedef struct gfc_decoder gfc_decoder;

/* The default limits admit all of level 3 of the specification, which defines memory and work. */
#define GFC_DEFAULT_MAX_PIXELS (INT64_C(1) << 28)
#define GFC_DEFAULT_MAX_VIEWS 4096
#define GFC_DEFAULT_MAX_METADATA (INT64_C(1) << 26)
#define GFC_DEFAULT_MAX_TOTAL_PIXELS (INT64_C(1) << 35)
#define GFC_DEFAULT_MAX_MEMORY (INT64_C(1) << 34)
#define GFC_DEFAULT_MAX_WORK (INT64_C(1) << 43)

typedef enum gfc_decoder_option GFC_ENUM_BASE {
  GFC_DECODER_THREADS = 0,      /* 0 (default) means one for each processor. */
  GFC_DECODER_MAX_PIXELS = 1,   /* In one view. */
  GFC_DECODER_MAX_VIEWS = 2,    /* Positions in one unit, over all its frames. */
  GFC_DECODER_MAX_METADATA = 3, /* Bytes in one unit, uncompressed. */
  GFC_DECODER_STATISTICS = 4,   /* 1 gathers figures for gfc_decoder_statistic. Default 0. */
  /* 1 makes gfc_decoder_decode pass over views that are cut off or damaged, and those that need them,
   * and succeed. The views that were not pushed are the lost ones. Default 0. */
  GFC_DECODER_SALVAGE = 5,
  /* These three count the views that one call decodes, and refuse it before it starts. */
  GFC_DECODER_MAX_TOTAL_PIXELS = 6, /* In all of them. */
  GFC_DECODER_MAX_MEMORY = 7,       /* Bytes of views held at once; working memory comes on top. */
  GFC_DECODER_MAX_WORK = 8,         /* Samples weighted by their mode, and eigenproblems. */
  /* 1 says that the next gfc_decoder_open gets a source that can be read in any order. By default, the decoder reads
   * and keeps the bytes of frames that are passed over, in case later ones need them. */
  GFC_DECODER_SOURCE_SEEKS = 9,
  /* 1 says that the caller takes every sample type, and attached depth of another size or for some views only. By
   * default such a unit is GFC_ERROR_UNSUPPORTED, as it is to gfc_probe. */
  GFC_DECODER_ANY_SAMPLES = 10,
  /* Bytes that one call may hold, working memory included. It uses fewer threads before it refuses. 0 (default) sets no
   * limit. */
  GFC_DECODER_MAX_TOTAL_MEMORY = 11
} gfc_decoder_option;

#define GFC_MAX_UNIT_FRAMES 64

/* How a unit was coded. */
typedef enum gfc_coding_fact GFC_ENUM_BASE {
  GFC_CODING_MODE = 0,               /* A gfc_mode, never GFC_MODE_AUTO. */
  GFC_CODING_MAX_ERROR = 1,          /* The bound that the encoder kept. 0 is lossless. */
  GFC_CODING_ATTACHED_MAX_ERROR = 2, /* Likewise for attached depth. */
  GFC_CODING_PROFILE = 3,            /* A gfc_profile. */
  GFC_CODING_LEVEL = 4,  /* The lowest that admits the unit, from 1. Does not apply to a unit above all levels. */
  GFC_CODING_MEMORY = 5, /* What decoding all views counts against GFC_DECODER_MAX_MEMORY. */
  GFC_CODING_WORK = 6,   /* Likewise against GFC_DECODER_MAX_WORK. */
  /* All of the above are about the stored unit, with all its frames. */
  GFC_CODING_FRAMES = 7,       /* How many it holds: at most GFC_MAX_UNIT_FRAMES. */
  GFC_CODING_FRAME = 8,        /* Which of them is the current one, from 0. */
  GFC_CODING_STARTS_GROUP = 9, /* 1 if decoding can start at the current frame, else 0. */
  /* How many frames the encoder had coded before it, which tells how many damage has taken. Not for a frame that was
   * coded alone. */
  GFC_CODING_FRAME_NUMBER = 10,
  GFC_CODING_STORED_BYTES = 11 /* Of the unit, with all its frames. */
} gfc_coding_fact;

/* Returns NULL when memory runs out. */
GFC_API gfc_decoder* gfc_decoder_create(void);
GFC_API void gfc_decoder_destroy(gfc_decoder* decoder);
GFC_API gfc_result gfc_decoder_set(gfc_decoder* decoder, gfc_decoder_option option, int64_t value);
/* As for the encoder. Cancelling stops one gfc_decoder_decode or gfc_decoder_decode_view. */
GFC_API void gfc_decoder_set_progress(gfc_decoder* decoder, gfc_progress progress, void* user);
GFC_API void gfc_decoder_set_parallel_for(gfc_decoder* decoder, gfc_parallel_for parallel_for, void* user);
GFC_API void gfc_decoder_cancel(gfc_decoder* decoder);

/* Give the decoder a source, which must last while it is used. Neither reads anything yet. */
GFC_API gfc_result gfc_decoder_open(gfc_decoder* decoder, gfc_read read, void* user);
GFC_API gfc_result gfc_decoder_open_memory(gfc_decoder* decoder, const void* data, size_t size);

/* Reads and checks the head of the first or next unit, and nothing of its views. Returns GFC_END if the
 * source ends after the previous unit; it may yet grow. After an error, another call looks for the next signature.
 * Where a unit holds several frames, the call steps to each in turn, and the calls below are about that frame. */
GFC_API gfc_result gfc_decoder_next_unit(gfc_decoder* decoder);
/* The current unit's description, until the next unit or source; NULL if there is no current unit. */
GFC_API const gfc_description* gfc_decoder_description(const gfc_decoder* decoder);
/* Where the current unit starts in the source, and its size in bytes; 0 if there is none. For a frame, these
 * are its packet's: see gfc_encoder_pull_packet. */
GFC_API uint64_t gfc_decoder_unit_offset(const gfc_decoder* decoder);
GFC_API uint64_t gfc_decoder_unit_size(const gfc_decoder* decoder);
/* Returns -1 if there is no current unit, or the fact does not apply to it. */
GFC_API int64_t gfc_decoder_coding(const gfc_decoder* decoder, gfc_coding_fact fact);
/* GFC_CODING_MAX_ERROR, or with `of_attached_depth` GFC_CODING_ATTACHED_MAX_ERROR, before it is rounded up; or NaN. */
GFC_API double gfc_decoder_error_bound(const gfc_decoder* decoder, int of_attached_depth);

/* Makes the two calls below push only this window of each view, with the samples of a full decode. It holds until it
 * is set again; a width and height of 0 remove it. A call fails if the window does not lie within its views. Where a
 * channel has another size than the view, its window is the smallest that covers this one: see gfc_view_window. */
GFC_API gfc_result gfc_decoder_set_region(gfc_decoder* decoder, uint32_t x, uint32_t y, uint32_t width,
                                          uint32_t height);

/* Decodes every view of the current unit. `push` may be NULL, to check the unit. */
GFC_API gfc_result gfc_decoder_decode(gfc_decoder* decoder, gfc_push_view push, void* user);
/* Decodes one view, and reads and decodes only what that view needs. */
GFC_API gfc_result gfc_decoder_decode_view(gfc_decoder* decoder, uint32_t position, gfc_push_view push, void* user);
/* What gfc_decoder_decode_view needs: views, itself included, and bytes, the unit's head included. In a group
 * that covers other frames and units too, but not the views that the decoder holds from earlier calls. */
GFC_API gfc_result gfc_decoder_view_cost(gfc_decoder* decoder, uint32_t position, uint32_t* views, uint64_t* bytes);

/* In the super-ray modes, gives each pixel of a view the number of its super-ray, row by row. `count` must be the width
 * times the height. The views that are transformed together share their numbers. */
GFC_API gfc_result gfc_decoder_super_rays(gfc_decoder* decoder, uint32_t position, uint32_t* labels, size_t count);

/* The figures of the last decode in turn, then NULL. Returns the name, which is "group/item". The group
 * "bytes" says where the unit's bytes go; the others count the samples that chose each tool. */
GFC_API const char* gfc_decoder_statistic(const gfc_decoder* decoder, size_t index, double* value);

/* Writes the current unit again with other timing (see gfc_description_set_timing), without decoding it. A unit of
 * several frames is written whole at its first, with a timestamp for each view of each frame; at the others, `count`
 * must be 0, and nothing is written. */
GFC_API gfc_result gfc_decoder_copy_retimed(gfc_decoder* decoder, uint32_t numerator, uint32_t denominator,
                                            const int64_t* timestamps, size_t count, int64_t last_duration,
                                            gfc_write write, void* user);

/* Why the last call that failed did so. The text lasts until the next call on the handle. */
GFC_API const char* gfc_decoder_error(const gfc_decoder* decoder);
/* If that call met one of the decoder's limits, returns 1 and gives the option that sets it, what the unit asks for,
 * and the limit. Otherwise returns 0. Metadata is counted only until it passes its limit, so there may be more of it.
 * Any of the three may be NULL. */
GFC_API int gfc_decoder_exceeded_limit(const gfc_decoder* decoder, gfc_decoder_option* option, int64_t* value,
                                       int64_t* limit);

/* ---- Probing ---------------------------------------------------------------------------------- */

/* Returns 1 if the bytes start with a unit's signature, which takes four, and 0 if not. */
GFC_API int gfc_has_signature(const void* data, size_t size);

/* Reads the head of the unit that the bytes start with, under a decoder's default limits, into the caller's
 * description. The rest of the unit need not be there; GFC_ERROR_TRUNCATED asks for more of the head.
 * The description is that of the first frame, and the size that of them all. Either may be NULL, and they change only
 * on success. */
GFC_API gfc_result gfc_probe(const void* data, size_t size, gfc_description* description, uint64_t* unit_size);

/* ---- View synthesis --------------------------------------------------------------------------- */

/* Renders a row of the view midway between two others: the mean of left(x + shift) and right(x - shift), where the
 * shift is disparity[x] / disparity_scale. Views have `channels` interleaved samples for each of `width` pixels. */
GFC_API gfc_result gfc_synthesize_row(const uint16_t* left, const uint16_t* right, const uint16_t* disparity, int width,
                                      int channels, double disparity_scale, uint16_t* middle);

/* NOLINTEND(modernize-*, readability-identifier-naming) */

#ifdef __cplusplus
}
#endif

#endif /* GFC_GFC_H */
