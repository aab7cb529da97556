// A line's reliéf is fetched, and kept live, only while its row is unfolded.
import { follow } from "./live.js";

/** So few lines are unfolded from the start, where the screen is wide. */
const FEW = 6;

/** @param {HTMLDetailsElement} row */
function serve(row) {
  const holder = row.querySelector(":scope > div");
  let stop = () => {};
  let turn = 0;
  async function draw() {
    const own = ++turn;
    stop();
    const response = row.open ? await fetch(row.dataset.diagram ?? "").catch(() => null) : null;
    const markup = response?.ok ? await response.text() : "";
    if (own !== turn || !holder) return;
    holder.innerHTML = markup;
    if (holder.firstElementChild instanceof HTMLElement) stop = follow(holder.firstElementChild, draw);
    else row.open = false;
  }
  row.addEventListener("toggle", draw);
}

export function start() {
  const rows = /** @type {NodeListOf<HTMLDetailsElement>} */ (document.querySelectorAll("details[data-diagram]"));
  for (const row of rows) {
    serve(row);
    row.open = rows.length <= FEW && matchMedia("(width >= 1100px)").matches;
  }
}
