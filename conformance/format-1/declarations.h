/* The interface of libgfc 1.0. It compiles only beside headers that agree with it. */
#include <gfc/gfc.h>
#include <gfc/render.h>

/* NOLINTBEGIN(readability-redundant-declaration, misc-redundant-expression) */
_Static_assert(GFC_OK == 0 && GFC_END == 1 && GFC_ERROR_ARGUMENT == 2 && GFC_ERROR_NOT_GFC == 3 &&
                   GFC_ERROR_TRUNCATED == 4 && GFC_ERROR_DAMAGED == 5 && GFC_ERROR_UNSUPPORTED == 6 &&
                   GFC_ERROR_LIMIT == 7 && GFC_ERROR_MEMORY == 8 && GFC_ERROR_CALLBACK == 9 &&
                   GFC_ERROR_UNREACHABLE == 10 && GFC_ERROR_INTERNAL == 11 && GFC_ERROR_CANCELLED == 12,
               "gfc_result");
_Static_assert(GFC_GREY == 0 && GFC_RGB == 1 && GFC_YUV == 2, "gfc_colour_model");
_Static_assert(GFC_DEPTH_NONE == 0 && GFC_DEPTH_ONLY == 1 && GFC_DEPTH_ATTACHED == 2, "gfc_depth_kind");
_Static_assert(GFC_WIDTH == 0 && GFC_HEIGHT == 1 && GFC_COLOUR_MODEL == 2 && GFC_HAS_ALPHA == 3 && GFC_MAX_VALUE == 4 &&
                   GFC_CHROMA_SHIFT_X == 5 && GFC_CHROMA_SHIFT_Y == 6 && GFC_ROWS == 7 && GFC_COLUMNS == 8 &&
                   GFC_SLABS == 9 && GFC_PRIMARIES == 10 && GFC_TRANSFER == 11 && GFC_MATRIX == 12 && GFC_RANGE == 13 &&
                   GFC_CHROMA_POSITION == 14 && GFC_DEPTH == 15 && GFC_ATTACHED_MAX_VALUE == 16,
               "gfc_property");
_Static_assert(GFC_DEPTH_UNIT == 0 && GFC_DEPTH_FLOAT_STEP == 1 && GFC_DISPARITY_SCALE == 2, "gfc_real_property");
_Static_assert(GFC_TOOLSET_ALL == 0 && GFC_TOOLSET_DCT8 == 1 && GFC_TOOLSET_IP_ADST == 2 && GFC_TOOLSET_GWP_GFT == 3 &&
                   GFC_TOOLSET_IP_GWP_GGFT == 4,
               "gfc_toolset");
_Static_assert(GFC_MODE_AUTO == 0 && GFC_MODE_PREDICTIVE == 1 && GFC_MODE_EXACT == 2 && GFC_MODE_SUPERRAY == 3 &&
                   GFC_MODE_SUPERRAY_JOINT == 4 && GFC_MODE_VQ == 5,
               "gfc_mode");
_Static_assert(GFC_ENCODER_QP == 0 && GFC_ENCODER_PSNR == 1 && GFC_ENCODER_BPP == 2 && GFC_ENCODER_EFFORT == 3 &&
                   GFC_ENCODER_THREADS == 4 && GFC_ENCODER_TOOLSET == 5 && GFC_ENCODER_GRAPHS == 6 &&
                   GFC_ENCODER_ACCESS_BOUND == 7 && GFC_ENCODER_EVEN_QUALITY == 8 && GFC_ENCODER_MAX_ERROR == 9 &&
                   GFC_ENCODER_ATTACHED_MAX_ERROR == 10 && GFC_ENCODER_MODE == 11 &&
                   GFC_ENCODER_DONT_CARE_THRESHOLD == 12 && GFC_ENCODER_MOS == 13 && GFC_ENCODER_DICTIONARIES == 14 &&
                   GFC_ENCODER_BACKGROUND == 15,
               "gfc_encoder_option");
_Static_assert(GFC_OUTCOME_BYTES == 0 && GFC_OUTCOME_PSNR == 1 && GFC_OUTCOME_QP == 2 && GFC_OUTCOME_MAX_ERROR == 3,
               "gfc_outcome");
_Static_assert(GFC_DECODER_THREADS == 0 && GFC_DECODER_MAX_PIXELS == 1 && GFC_DECODER_MAX_VIEWS == 2 &&
                   GFC_DECODER_MAX_METADATA == 3 && GFC_DECODER_STATISTICS == 4 && GFC_DECODER_SALVAGE == 5 &&
                   GFC_DECODER_MAX_TOTAL_PIXELS == 6 && GFC_DECODER_MAX_MEMORY == 7 && GFC_DECODER_MAX_WORK == 8,
               "gfc_decoder_option");
_Static_assert(GFC_PROFILE_CORE == 0 && GFC_PROFILE_FULL == 1, "gfc_profile");
_Static_assert(GFC_CODING_MODE == 0 && GFC_CODING_MAX_ERROR == 1 && GFC_CODING_ATTACHED_MAX_ERROR == 2 &&
                   GFC_CODING_PROFILE == 3 && GFC_CODING_LEVEL == 4 && GFC_CODING_MEMORY == 5 && GFC_CODING_WORK == 6,
               "gfc_coding_fact");

typedef int (*gfc_pull_view)(void* user, uint32_t position, gfc_view* view);
typedef int (*gfc_push_view)(void* user, uint32_t position, const gfc_view* view);
typedef int (*gfc_write)(void* user, const void* data, size_t size);
typedef int64_t (*gfc_read)(void* user, uint64_t offset, void* data, size_t size);
typedef int (*gfc_progress)(void* user, double fraction);
typedef void (*gfc_task)(void* context, uint32_t index);
typedef void (*gfc_parallel_for)(void* user, gfc_task task, void* context, uint32_t count);

const char* gfc_result_name(gfc_result result);
const char* gfc_version(void);
gfc_description* gfc_description_create(void);
void gfc_description_destroy(gfc_description* description);
gfc_result gfc_description_set(gfc_description* description, gfc_property property, int64_t value);
int64_t gfc_description_get(const gfc_description* description, gfc_property property);
gfc_result gfc_description_set_real(gfc_description* description, gfc_real_property property, double value);
double gfc_description_get_real(const gfc_description* description, gfc_real_property property);
gfc_result gfc_description_set_present(gfc_description* description, uint32_t position, int present);
int gfc_description_is_present(const gfc_description* description, uint32_t position);
uint32_t gfc_description_view_count(const gfc_description* description);
gfc_result gfc_description_set_metadata(gfc_description* description, const char* tag, const void* data, size_t size);
const void* gfc_description_metadata(const gfc_description* description, const char* tag, size_t* size);
const char* gfc_description_metadata_tag(const gfc_description* description, size_t index);
gfc_result gfc_description_set_timing(gfc_description* description, uint32_t numerator, uint32_t denominator,
                                      const int64_t* timestamps, size_t count, int64_t last_duration);
const int64_t* gfc_description_timing(const gfc_description* description, uint32_t* numerator, uint32_t* denominator,
                                      int64_t* last_duration);
gfc_result gfc_view_set_channel(gfc_view* view, int channel, const void* samples, int sample_size,
                                ptrdiff_t pixel_stride, ptrdiff_t row_stride);
gfc_result gfc_view_get_channel(const gfc_view* view, int channel, void* samples, int sample_size,
                                ptrdiff_t pixel_stride, ptrdiff_t row_stride);
gfc_result gfc_view_get_row(const gfc_view* view, int channel, int row, void* samples, int sample_size,
                            ptrdiff_t pixel_stride);
gfc_encoder* gfc_encoder_create(void);
void gfc_encoder_destroy(gfc_encoder* encoder);
gfc_result gfc_encoder_set(gfc_encoder* encoder, gfc_encoder_option option, double value);
void gfc_encoder_set_progress(gfc_encoder* encoder, gfc_progress progress, void* user);
void gfc_encoder_set_parallel_for(gfc_encoder* encoder, gfc_parallel_for parallel_for, void* user);
void gfc_encoder_cancel(gfc_encoder* encoder);
gfc_result gfc_encoder_set_synthesis_views(gfc_encoder* encoder, const gfc_description* views, gfc_pull_view pull,
                                           void* user);
gfc_result gfc_encoder_encode(gfc_encoder* encoder, const gfc_description* description, gfc_pull_view pull,
                              void* pull_user, gfc_write write, void* write_user);
double gfc_encoder_outcome(const gfc_encoder* encoder, gfc_outcome outcome);
const char* gfc_encoder_error(const gfc_encoder* encoder);
gfc_decoder* gfc_decoder_create(void);
void gfc_decoder_destroy(gfc_decoder* decoder);
gfc_result gfc_decoder_set(gfc_decoder* decoder, gfc_decoder_option option, int64_t value);
void gfc_decoder_set_progress(gfc_decoder* decoder, gfc_progress progress, void* user);
void gfc_decoder_set_parallel_for(gfc_decoder* decoder, gfc_parallel_for parallel_for, void* user);
void gfc_decoder_cancel(gfc_decoder* decoder);
gfc_result gfc_decoder_open(gfc_decoder* decoder, gfc_read read, void* user);
gfc_result gfc_decoder_open_memory(gfc_decoder* decoder, const void* data, size_t size);
gfc_result gfc_decoder_next_unit(gfc_decoder* decoder);
const gfc_description* gfc_decoder_description(const gfc_decoder* decoder);
uint64_t gfc_decoder_unit_offset(const gfc_decoder* decoder);
uint64_t gfc_decoder_unit_size(const gfc_decoder* decoder);
int64_t gfc_decoder_coding(const gfc_decoder* decoder, gfc_coding_fact fact);
gfc_result gfc_decoder_decode(gfc_decoder* decoder, gfc_push_view push, void* user);
gfc_result gfc_decoder_decode_view(gfc_decoder* decoder, uint32_t position, gfc_push_view push, void* user);
gfc_result gfc_decoder_view_cost(gfc_decoder* decoder, uint32_t position, uint32_t* views, uint64_t* bytes);
gfc_result gfc_decoder_super_rays(gfc_decoder* decoder, uint32_t position, uint32_t* labels, size_t count);
const char* gfc_decoder_statistic(const gfc_decoder* decoder, size_t index, double* value);
gfc_result gfc_decoder_copy_retimed(gfc_decoder* decoder, uint32_t numerator, uint32_t denominator,
                                    const int64_t* timestamps, size_t count, int64_t last_duration, gfc_write write,
                                    void* user);
const char* gfc_decoder_error(const gfc_decoder* decoder);
int gfc_has_signature(const void* data, size_t size);
gfc_result gfc_probe(const void* data, size_t size, gfc_description* description, uint64_t* unit_size);
gfc_result gfc_synthesize_row(const uint16_t* left, const uint16_t* right, const uint16_t* disparity, int width,
                              int channels, double disparity_scale, uint16_t* middle);
gfc_result gfc_decoder_load_light_field(gfc_decoder* decoder, gfc_light_field** field);
void gfc_light_field_destroy(gfc_light_field* field);
const gfc_description* gfc_light_field_description(const gfc_light_field* field);
uint64_t gfc_light_field_size(const gfc_light_field* field);
gfc_result gfc_light_field_baselines(const gfc_light_field* field, double* baselines);
gfc_result gfc_light_field_sample(const gfc_light_field* field, uint32_t slab, float u, float v, float s, float t,
                                  float* samples);
gfc_result gfc_light_field_sample_rays(const gfc_light_field* field, uint32_t slab, const float* rays, size_t count,
                                       float* samples);
gfc_result gfc_light_field_render(const gfc_light_field* field, uint32_t slab, double u, double v, double focus,
                                  double aperture, uint32_t top, uint32_t rows, uint16_t* samples);
gfc_result gfc_light_field_write_packed(const gfc_light_field* field, gfc_write write, void* user);
/* NOLINTEND(readability-redundant-declaration, misc-redundant-expression) */
