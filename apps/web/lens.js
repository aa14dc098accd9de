// Which views a camera sees through. codec/render/lens.h does the same for the library.

/**
 * @typedef {object} Grid
 * @property {number} rows
 * @property {number} columns
 * @property {(position: number) => boolean} isPresent
 *
 * @typedef {object} Tap
 * @property {number} position
 * @property {number} columns From the camera to the view.
 * @property {number} rows
 * @property {number} weight
 */

const LEAST_WEIGHT = 0.5;
const WIDENING = 0.25;

/** @type {(value: number, low: number, high: number) => number} */
export const clamp = (value, low, high) => Math.max(low, Math.min(value, high));

/**
 * A view within the radius has full weight, which falls to nothing over the next step of the grid.
 * @param {Grid} grid
 * @param {number} slab One that has a view.
 * @param {number} u
 * @param {number} v
 * @param {number} radius
 * @returns {Tap[]}
 */
export function findTaps(grid, slab, u, v, radius) {
  /** @type {Tap[]} */
  const views = [];
  for (let i = 0; i < grid.rows * grid.columns; ++i) {
    const position = slab * grid.rows * grid.columns + i;
    const [columns, rows] = [i % grid.columns - u, Math.floor(i / grid.columns) - v];
    if (grid.isPresent(position)) views.push({ position, columns, rows, weight: 0 });
  }
  let total = 0;
  for (let reach = radius; total < LEAST_WEIGHT; reach += WIDENING) {
    total = 0;
    for (const view of views) {
      const distance = Math.sqrt(view.columns * view.columns + view.rows * view.rows);
      const beyond = distance > reach ? 1 - reach / distance : 0;
      view.weight = Math.max(1 - Math.abs(view.columns) * beyond, 0) * Math.max(1 - Math.abs(view.rows) * beyond, 0);
      total += view.weight;
    }
  }
  return views.filter((view) => view.weight > 0).map((view) => ({ ...view, weight: view.weight / total }));
}
