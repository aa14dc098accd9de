// A packed light field on the graphics processor.
import { clamp, findTaps } from './lens.js';
import { DICTIONARY_WORD, MISMATCH_SHADER, PICTURE_SHADER, RECORD_WORDS, VERTEX_SHADER } from './shaders.js';

/**
 * @typedef {object} Format
 * @property {number} width
 * @property {number} height
 * @property {number} channels
 * @property {number} maxValue
 * @property {boolean} premultiplied
 * @property {number} rows
 * @property {number} columns
 * @property {number[]} baselines As gfc_light_field_baselines gives them.
 *
 * @typedef {object} Camera As for gfc_light_field_render.
 * @property {number} slab
 * @property {number} u
 * @property {number} v
 * @property {number} focus
 * @property {number} aperture
 */

const TAPS_ACROSS = 256;
// Focusing compares this many views, in a patch of this reach, at shifts of up to this many eighths of a pixel.
const FOCUS_VIEWS = 9;
const FOCUS_REACH = 4;
const FOCUS_STEPS = 512;

export class LightField {
  /**
   * @param {WebGL2RenderingContext} gl
   * @param {Format} format
   * @param {Uint32Array} words
   */
  constructor(gl, format, words) {
    this.gl = gl;
    this.format = format;
    /** @type {import('./lens.js').Grid} */
    this.grid = { ...format, isPresent: (position) => words[position * RECORD_WORDS + DICTIONARY_WORD] !== 0 };

    const largest = gl.getParameter(gl.MAX_TEXTURE_SIZE);
    const across = 2 ** Math.ceil(Math.log2(words.length) / 2);
    if (Math.max(across, format.width, format.height) > largest) throw new Error('It is too large for this device.');
    const down = Math.ceil(words.length / across);
    const padded = new Uint32Array(across * down);
    padded.set(words);
    this.makeTexture(gl.TEXTURE0);
    gl.texImage2D(gl.TEXTURE_2D, 0, gl.R32UI, across, down, 0, gl.RED_INTEGER, gl.UNSIGNED_INT, padded);
    if (gl.getError() !== gl.NO_ERROR) throw new Error('It does not fit in the memory of this device.');
    this.makeTexture(gl.TEXTURE1);

    this.preamble = `#version 300 es
      #define SIZE ivec2(${format.width}, ${format.height})
      #define CHANNELS ${format.channels}
      #define SAMPLE_BITS ${format.maxValue > 255 ? 16 : 8}
      #define MAX_VALUE float(${format.maxValue})
      #define PREMULTIPLIED ${format.premultiplied}
      #define WORDS_ACROSS ${across}u
      #define TAPS_ACROSS ${TAPS_ACROSS}\n`;
    this.pictureProgram = this.makeProgram(PICTURE_SHADER);
    this.mismatchProgram = this.makeProgram(MISMATCH_SHADER);

    this.mismatches = gl.createFramebuffer();
    const storage = gl.createRenderbuffer();
    gl.bindRenderbuffer(gl.RENDERBUFFER, storage);
    gl.renderbufferStorage(gl.RENDERBUFFER, gl.R32UI, 2 * FOCUS_STEPS + 1, 1);
    gl.bindFramebuffer(gl.FRAMEBUFFER, this.mismatches);
    gl.framebufferRenderbuffer(gl.FRAMEBUFFER, gl.COLOR_ATTACHMENT0, gl.RENDERBUFFER, storage);
  }

  /** @param {Camera} camera */
  draw(camera) {
    const { gl, format } = this;
    const taps = findTaps(this.grid, camera.slab, camera.u, camera.v, camera.aperture);
    this.prepare(this.pictureProgram, taps, camera.focus);
    gl.bindFramebuffer(gl.FRAMEBUFFER, null);
    gl.viewport(0, 0, format.width, format.height);
    gl.drawArrays(gl.TRIANGLES, 0, 3);
  }

  /**
   * The disparity of what the camera shows at a pixel, or null if the views do not tell.
   * @param {Camera} camera
   * @param {number} x
   * @param {number} y
   * @returns {number | null}
   */
  disparityAt(camera, x, y) {
    const { gl, format } = this;
    /** @type {(tap: import('./lens.js').Tap) => number} */
    const distance = (tap) => Math.hypot(tap.columns, tap.rows);
    const [nearest, ...others] = findTaps(this.grid, camera.slab, camera.u, camera.v, format.rows + format.columns)
      .sort((a, b) => distance(a) - distance(b));
    if (others.length === 0) return null;
    const taps = [nearest, ...others.slice(0, FOCUS_VIEWS - 1)]
      .map((tap) => ({ ...tap, columns: tap.columns - nearest.columns, rows: tap.rows - nearest.rows }));
    const step = 1 / 8 / Math.min(...taps.slice(1).map(distance));
    const middle = Math.min(FOCUS_STEPS, 2 * Math.max(format.width, format.height));
    const count = 2 * middle + 1;

    const program = this.mismatchProgram;
    const [across, down] = this.shiftOf(nearest, camera.focus);
    this.prepare(program, taps, step);
    gl.uniform2i(gl.getUniformLocation(program, 'point'), x + across, y + down);
    gl.uniform1i(gl.getUniformLocation(program, 'middle'), middle);
    gl.uniform1i(gl.getUniformLocation(program, 'reach'), FOCUS_REACH);
    gl.bindFramebuffer(gl.FRAMEBUFFER, this.mismatches);
    gl.viewport(0, 0, count, 1);
    gl.drawArrays(gl.TRIANGLES, 0, 3);
    const read = new Uint32Array(4 * count);
    gl.readPixels(0, 0, count, 1, gl.RGBA_INTEGER, gl.UNSIGNED_INT, read);

    // Where a pattern repeats, the smaller shift is the likelier.
    const costs = Array.from({ length: count }, (_, i) => read[4 * i] * (1 + Math.abs(i - middle) / FOCUS_STEPS));
    const best = costs.indexOf(Math.min(...costs));
    const isFlat = [best - 8, best + 8].some((i) => costs[i] === costs[best]);
    return isFlat ? null : (best - middle) * step;
  }

  /**
   * Where a view shows a point of this disparity, from where the camera does.
   * @param {import('./lens.js').Tap} tap
   * @param {number} disparity
   * @returns {number[]}
   */
  shiftOf(tap, disparity) {
    const { baselines, width, height } = this.format;
    return [width, height].map((size, axis) =>
      clamp(disparity * (tap.columns * baselines[axis] + tap.rows * baselines[2 + axis]), -size, size));
  }

  /**
   * @private
   * @param {WebGLProgram} program
   * @param {import('./lens.js').Tap[]} taps
   * @param {number} disparity
   */
  prepare(program, taps, disparity) {
    const { gl } = this;
    const rows = Math.ceil(taps.length / TAPS_ACROSS);
    const texels = new Float32Array(4 * TAPS_ACROSS * rows);
    taps.forEach((tap, i) => texels.set([tap.position, tap.weight, ...this.shiftOf(tap, disparity)], 4 * i));
    gl.texImage2D(gl.TEXTURE_2D, 0, gl.RGBA32F, TAPS_ACROSS, rows, 0, gl.RGBA, gl.FLOAT, texels);
    gl.useProgram(program);
    gl.uniform1i(gl.getUniformLocation(program, 'taps'), 1);
    gl.uniform1i(gl.getUniformLocation(program, 'tapCount'), taps.length);
  }

  /**
   * @private
   * @param {number} unit It stays the active one.
   */
  makeTexture(unit) {
    const { gl } = this;
    gl.activeTexture(unit);
    gl.bindTexture(gl.TEXTURE_2D, gl.createTexture());
    gl.texParameteri(gl.TEXTURE_2D, gl.TEXTURE_MIN_FILTER, gl.NEAREST);
    gl.texParameteri(gl.TEXTURE_2D, gl.TEXTURE_MAG_FILTER, gl.NEAREST);
  }

  /**
   * @private
   * @param {string} fragmentShader
   * @returns {WebGLProgram}
   */
  makeProgram(fragmentShader) {
    const { gl } = this;
    const program = gl.createProgram();
    if (!program) throw new Error('The graphics context is lost.');
    for (const type of [gl.VERTEX_SHADER, gl.FRAGMENT_SHADER]) {
      const shader = gl.createShader(type);
      if (!shader) throw new Error('The graphics context is lost.');
      gl.shaderSource(shader, this.preamble + (type === gl.VERTEX_SHADER ? VERTEX_SHADER : fragmentShader));
      gl.compileShader(shader);
      if (!gl.getShaderParameter(shader, gl.COMPILE_STATUS)) throw new Error(String(gl.getShaderInfoLog(shader)));
      gl.attachShader(program, shader);
    }
    gl.linkProgram(program);
    if (!gl.getProgramParameter(program, gl.LINK_STATUS)) throw new Error(String(gl.getProgramInfoLog(program)));
    return program;
  }
}
