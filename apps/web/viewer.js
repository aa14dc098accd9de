// The page's controls. The camera is kept in the address, in the words of gfc render.
import { clamp } from './lens.js';
import { LightField } from './light_field.js';

// Steps of the grid for an arrow key, and the pixels that a click may wander before it is a drag.
const KEY_STEP = 0.25;
const CLICK_SLACK = 5;
// Browsers limit how often a page changes its address.
const ADDRESS_DELAY_MS = 200;
/** @type {Record<string, number[] | undefined>} */
const ARROWS = { ArrowLeft: [1, 0], ArrowRight: [-1, 0], ArrowUp: [0, 1], ArrowDown: [0, -1] };

/**
 * @template {HTMLElement} T
 * @param {string} id
 * @param {new () => T} kind
 * @returns {T}
 */
function element(id, kind) {
  const found = document.getElementById(id);
  if (!(found instanceof kind)) throw new Error(`The page has no ${id}.`);
  return found;
}

const canvas = element('picture', HTMLCanvasElement);
const sliders = { aperture: element('aperture', HTMLInputElement), focus: element('focus', HTMLInputElement) };
const slabSwitch = element('slab', HTMLSelectElement);

/** @param {string} text Shown in place of the picture, unless it is empty. */
function say(text) {
  const message = element('message', HTMLElement);
  message.textContent = text;
  message.hidden = !text;
  for (const id of ['frame', 'controls']) element(id, HTMLElement).hidden = !!text;
}

/** @returns {Promise<Uint32Array>} */
async function readWords() {
  const text = atob(element('packed', HTMLScriptElement).text);
  const bytes = new Uint8Array(text.length);
  for (let i = 0; i < text.length; ++i) bytes[i] = text.charCodeAt(i);
  const inflated = new Blob([bytes]).stream().pipeThrough(new DecompressionStream('deflate'));
  return new Uint32Array(await new Response(inflated).arrayBuffer());
}

class Viewer {
  /** @param {LightField} field */
  constructor(field) {
    const { rows, columns, width } = field.format;
    this.field = field;
    // The page opens on a view, since between those of a sparse grid the picture has ghosts.
    const [u, v] = [columns, rows].map((count) => Math.floor(count / 2));
    /** @type {import('./light_field.js').Camera} */
    this.camera = { slab: Number(slabSwitch.value), u, v, focus: 0, aperture: 0 };
    this.frameRequest = 0;
    this.addressTimer = 0;
    this.isApertureChosen = false;

    sliders.aperture.max = String(Math.ceil(Math.hypot(rows - 1, columns - 1) / 2));
    this.widenFocusRange(Math.min(width / Math.max(rows, columns) / 8, 8));
    element('slab-label', HTMLElement).hidden = slabSwitch.length < 2;
    this.listenToControls();
    this.listenToPointer();
    this.readAddress(location.href);
  }

  /** @param {Partial<import('./light_field.js').Camera>} change */
  update(change) {
    const { rows, columns } = this.field.format;
    const camera = Object.assign(this.camera, change);
    camera.u = clamp(camera.u, 0, columns - 1);
    camera.v = clamp(camera.v, 0, rows - 1);
    this.widenFocusRange(Math.abs(camera.focus));
    for (const name of /** @type {const} */ (['aperture', 'focus'])) {
      sliders[name].valueAsNumber = camera[name];
      element(`${name}-value`, HTMLOutputElement).value = camera[name].toFixed(2);
    }
    slabSwitch.value = String(camera.slab);
    cancelAnimationFrame(this.frameRequest);
    this.frameRequest = requestAnimationFrame(() => this.field.draw(camera));
    clearTimeout(this.addressTimer);
    this.addressTimer = setTimeout(() => this.writeAddress(), ADDRESS_DELAY_MS);
  }

  /** @param {number} reach */
  widenFocusRange(reach) {
    sliders.focus.max = String(Math.max(Math.ceil(reach), Number(sliders.focus.max)));
    sliders.focus.min = `-${sliders.focus.max}`;
  }

  writeAddress() {
    const { slab, u, v, focus, aperture } = this.camera;
    /** @type {(value: number) => number} */
    const short = (value) => Number(value.toFixed(4));
    const address = `#slab=${slab}&at=${short(v)},${short(u)}&focus=${short(focus)}&aperture=${short(aperture)}`;
    history.replaceState(null, '', address);
  }

  /** @param {string} address */
  readAddress(address) {
    const given = new URLSearchParams(new URL(address).hash.slice(1));
    /** @type {(name: string, otherwise: number, part?: number) => number} */
    const number = (name, otherwise, part = 0) => {
      const value = parseFloat((given.get(name) || '').split(',')[part]);
      return Number.isFinite(value) ? value : otherwise;
    };
    const { slab, u, v, focus, aperture } = this.camera;
    const isOffered = Array.from(slabSwitch.options).some((option) => option.value === given.get('slab'));
    this.update({
      slab: isOffered ? number('slab', slab) : slab,
      v: number('at', v),
      u: number('at', u, 1),
      focus: number('focus', focus),
      aperture: Math.max(number('aperture', aperture), 0),
    });
  }

  /**
   * Moves the camera so that what is near goes this way on the screen, however the grid is mirrored or transposed.
   * @param {number} across In steps of the grid.
   * @param {number} down
   */
  pull(across, down) {
    const [du, dv] = [0, 2].map((first) => {
      const [x, y] = this.field.format.baselines.slice(first);
      return x === 0 && y === 0 ? -(first === 0 ? across : down) : (across * x + down * y) / Math.hypot(x, y);
    });
    this.update({ u: this.camera.u + du, v: this.camera.v + dv });
  }

  /** @param {PointerEvent} event */
  focusAt(event) {
    const [x, y] = [event.offsetX / canvas.clientWidth, event.offsetY / canvas.clientHeight];
    const focus = this.field.disparityAt(this.camera, x * canvas.width, y * canvas.height);
    if (focus === null) return;
    const ring = element('ring', HTMLElement);
    Object.assign(ring.style, { left: `${100 * x}%`, top: `${100 * y}%` });
    ring.animate({ opacity: [1, 1, 0] }, 1200);
    // Through a pinhole all is sharp, and the click would seem to do nothing.
    const aperture = this.camera.aperture || (this.isApertureChosen ? 0 : Number(sliders.aperture.max) / 2);
    this.update({ focus, aperture });
  }

  listenToControls() {
    sliders.aperture.addEventListener('input', () => {
      this.isApertureChosen = true;
      this.update({ aperture: sliders.aperture.valueAsNumber });
    });
    sliders.focus.addEventListener('input', () => this.update({ focus: sliders.focus.valueAsNumber }));
    slabSwitch.addEventListener('change', () => this.update({ slab: Number(slabSwitch.value) }));
    // By now writeAddress may have put the old camera back into the location.
    window.addEventListener('hashchange', (event) => this.readAddress(event.newURL));
    window.addEventListener('keydown', (event) => {
      const direction = ARROWS[event.key];
      const isForControl = event.target instanceof HTMLInputElement || event.target === slabSwitch;
      if (!direction || isForControl || event.altKey || event.ctrlKey || event.metaKey) return;
      event.preventDefault();
      this.pull(KEY_STEP * direction[0], KEY_STEP * direction[1]);
    });
  }

  listenToPointer() {
    /** @type {PointerEvent | null} */
    let last = null;
    let isDragging = false;
    canvas.addEventListener('pointerdown', (event) => {
      if (!event.isPrimary || event.button !== 0) return;
      canvas.setPointerCapture(event.pointerId);
      [last, isDragging] = [event, false];
    });
    canvas.addEventListener('pointermove', (event) => {
      if (!last || event.pointerId !== last.pointerId) return;
      const [across, down] = [event.clientX - last.clientX, event.clientY - last.clientY];
      if (!isDragging && Math.hypot(across, down) < CLICK_SLACK) return;
      [last, isDragging] = [event, true];
      // A drag over the picture crosses the grid.
      const { rows, columns } = this.field.format;
      const scale = Math.max(rows, columns) / Math.min(canvas.clientWidth, canvas.clientHeight);
      this.pull(scale * across, scale * down);
    });
    canvas.addEventListener('pointerup', (event) => {
      if (!last || event.pointerId !== last.pointerId) return;
      last = null;
      if (!isDragging) this.focusAt(event);
    });
    canvas.addEventListener('pointercancel', () => { last = null; });
  }
}

async function start() {
  // Keeping the drawing buffer lets the browser save the picture.
  const gl = canvas.getContext('webgl2', { antialias: false, depth: false, preserveDrawingBuffer: true });
  if (!gl) {
    say('This page needs WebGL2, which this browser does not have or has turned off.');
    return;
  }
  const words = await readWords();
  /** @type {import('./light_field.js').Format} */
  const format = JSON.parse(element('format', HTMLScriptElement).text);
  const viewer = new Viewer(new LightField(gl, format, words));
  say('');
  // Phones take the context away from a page in the background.
  canvas.addEventListener('webglcontextlost', (event) => event.preventDefault());
  canvas.addEventListener('webglcontextrestored', () => {
    viewer.field = new LightField(gl, format, words);
    viewer.update({});
  });
}

start().catch((/** @type {Error} */ error) => say(`The light field cannot be shown. ${error.message}`));
