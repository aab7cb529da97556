// Undoes web/src/patch.rs.

/** @typedef {string | [first: number, count: number]} Step markup to write, or a run of the old pieces to copy */

/**
 * @param {string} old
 * @param {Step[]} steps
 * @returns {string} the new markup
 */
export function patched(old, steps) {
  const pieces = old.split(/(?=<)/);
  return steps.map((step) => (typeof step === "string" ? step : pieces.slice(step[0], step[0] + step[1]).join(""))).join("");
}
