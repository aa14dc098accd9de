// The fragment shaders read the buffer of gfc_light_field_write_packed as it is. The format comes as #defines.

export const RECORD_WORDS = 12;
export const DICTIONARY_WORD = 7;

// One triangle that covers the target.
export const VERTEX_SHADER = `
void main() { gl_Position = vec4(gl_VertexID == 1 ? 3.0 : -1.0, gl_VertexID == 2 ? 3.0 : -1.0, 0.0, 1.0); }`;

const READ_VIEWS = `
precision highp float;
precision highp int;
uniform highp usampler2D words;
// For each view: its position, its weight, and its shift across and down.
uniform highp sampler2D taps;
uniform int tapCount;

struct View {
  ivec4 box;
  uint maskBits, cellBits, cells, dictionary;
  vec4 background;
};

uint word(uint at) { return texelFetch(words, ivec2(at % WORDS_ACROSS, at / WORDS_ACROSS), 0).r; }

// The 32 bits from this one on.
uint bitsAt(uint start, uint bit) {
  uint at = start + (bit >> 5), shift = bit & 31u;
  return word(at) >> shift | word(at + 1u) << 1 << (31u - shift);
}

vec4 tapAt(int i) { return texelFetch(taps, ivec2(i % TAPS_ACROSS, i / TAPS_ACROSS), 0); }

View viewOf(vec4 tap) {
  uint at = uint(tap.x) * ${RECORD_WORDS}u;
  return View(ivec4(word(at), word(at + 1u), word(at + 2u), word(at + 3u)),
              word(at + 4u), word(at + 5u), word(at + 6u), word(at + 7u),
              vec4(word(at + 8u), word(at + 9u), word(at + 10u), word(at + 11u)));
}

vec4 samplesAt(View view, ivec2 place) {
  ivec2 block = (place >> 1) - view.box.xy;
  if (any(lessThan(block, ivec2(0))) || any(greaterThanEqual(block, view.box.zw))) return view.background;
  uint cell = bitsAt(view.cells, uint(block.y * view.box.z + block.x) * view.cellBits) & ((1u << view.cellBits) - 1u);
  uint corner = uint(2 * (place.y & 1) + (place.x & 1));
  if (view.maskBits != 0u && (cell >> corner & 1u) == 0u) return view.background;
  uint bit = (4u * (cell >> view.maskBits) + corner) * uint(CHANNELS * SAMPLE_BITS);
  uint low = bitsAt(view.dictionary, bit);
#if SAMPLE_BITS == 8
  return vec4(uvec4(low, low >> 8, low >> 16, low >> 24) & 255u);
#else
  uint high = bitsAt(view.dictionary, bit + 32u);
  return vec4(uvec4(low, low >> 16, high, high >> 16) & 65535u);
#endif
}

// Red, green and blue, multiplied by alpha, and alpha; from 0 to 1.
vec4 pixelAt(View view, ivec2 place) {
  vec4 samples = samplesAt(view, clamp(place, ivec2(0), SIZE - 1)) / MAX_VALUE;
  float alpha = CHANNELS % 2 == 0 ? samples[CHANNELS - 1] : 1.0;
  return vec4((CHANNELS < 3 ? samples.rrr : samples.rgb) * (PREMULTIPLIED ? 1.0 : alpha), alpha);
}

vec4 shiftedPixel(View view, ivec2 place, vec2 shift) {
  vec2 share = shift - floor(shift);
  place += ivec2(floor(shift));
  return mix(mix(pixelAt(view, place), pixelAt(view, place + ivec2(1, 0)), share.x),
             mix(pixelAt(view, place + ivec2(0, 1)), pixelAt(view, place + ivec2(1, 1)), share.x), share.y);
}`;

export const PICTURE_SHADER = `${READ_VIEWS}
out vec4 colour;

void main() {
  ivec2 place = ivec2(gl_FragCoord.x, float(SIZE.y) - gl_FragCoord.y);
  colour = vec4(0.0);
  for (int i = 0; i < tapCount; ++i) {
    vec4 tap = tapAt(i);
    colour += tap.y * shiftedPixel(viewOf(tap), place, tap.zw);
  }
}`;

// Fragment x tries a disparity of x - middle, and gives how much the views then differ from the first around a point.
export const MISMATCH_SHADER = `${READ_VIEWS}
uniform ivec2 point;
uniform int middle;
uniform int reach;
out uint mismatch;

// A point that some views cannot see costs no more than this in each.
const float MOST = 0.3;

void main() {
  float disparity = floor(gl_FragCoord.x) - float(middle), sum = 0.0;
  View first = viewOf(tapAt(0));
  int side = 2 * reach + 1;
  for (int i = 1; i < tapCount; ++i) {
    vec4 tap = tapAt(i);
    View view = viewOf(tap);
    for (int j = 0; j < side * side; ++j) {
      ivec2 place = point + ivec2(j % side, j / side) - reach;
      sum += min(distance(pixelAt(first, place), shiftedPixel(view, place, disparity * tap.zw)), MOST);
    }
  }
  mismatch = uint(1000.0 * sum);
}`;
