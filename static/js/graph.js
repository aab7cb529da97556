// A day's graph: panning, zooming, and placing a note.
import * as dialog from "./dialog.js";
import { closest } from "./dom.js";

const DRAG_PX = 4;
/** A note's form takes a time of day, which means the nearest such time. */
const NOTE_REACH_MS = 12 * 3600 * 1000;

let isZooming = false;

function sheet() {
  return /** @type {HTMLElement | null} */ (document.querySelector(".day-graph"));
}

/** @param {HTMLElement} graph */
function plotBox(graph) {
  return /** @type {Element} */ (graph.querySelector(".plot > svg")).getBoundingClientRect();
}

/**
 * @param {HTMLElement} graph
 * @param {number} share of the day
 * @param {number} x where in the window that moment is to be
 */
function bring(graph, share, x) {
  const box = plotBox(graph);
  graph.scrollLeft += box.left + share * box.width - x;
}

/** Scrolls to the present, or to the day's first train. */
export function showFocus() {
  const graph = sheet();
  if (graph) bring(graph, Number(graph.dataset.focus), innerWidth * 0.55);
}

/**
 * The server draws each step anew, since other labels then have room.
 * @param {number} steps
 * @param {number} x the point that stays still
 */
async function zoom(steps, x) {
  const graph = sheet();
  if (!graph || isZooming || Number(graph.dataset.zoom) + steps < 0) return;
  isZooming = true;
  try {
    const address = new URL(location.href);
    address.searchParams.set("zoom", String(Number(graph.dataset.zoom) + steps));
    const page = new DOMParser().parseFromString(await (await fetch(address)).text(), "text/html");
    const next = /** @type {HTMLElement | null} */ (page.querySelector(".day-graph"));
    if (!next) return location.reload();
    const box = plotBox(graph);
    graph.replaceWith(next);
    bring(next, (x - box.left) / box.width, x);
    history.replaceState(null, "", address);
  } catch {
    dialog.showUnreachable();
  } finally {
    isZooming = false;
  }
}

/** @param {PointerEvent} down */
function drag(down) {
  const graph = closest(down, ".day-graph > div")?.parentElement;
  if (!graph || down.pointerType !== "mouse" || down.button !== 0) return;
  const start = graph.scrollLeft;
  const dragging = new AbortController();
  /** @param {PointerEvent} move */
  const follow = (move) => {
    if (Math.abs(move.clientX - down.clientX) < DRAG_PX) return;
    // Captured, the release is no click on a line.
    graph.setPointerCapture(down.pointerId);
    graph.scrollLeft = start - (move.clientX - down.clientX);
  };
  addEventListener("pointermove", follow, { signal: dragging.signal });
  addEventListener("pointerup", () => dragging.abort(), { once: true });
}

/** @param {MouseEvent} click */
function placeNote(click) {
  const page = closest(click, "[data-note-form]");
  const graph = closest(click, ".day-graph");
  if (!page || !(graph instanceof HTMLElement)) return;
  const [from = 0, until = 0, low = 0, high = 0] = ["from", "until", "low", "high"].map((name) => Number(graph.dataset[name]));
  const box = plotBox(graph);
  const now = Number(page.dataset.now);
  const time = Math.min(now, from + ((until - from) * (click.clientX - box.left)) / box.width);
  const metres = low + (high - low) * Math.min(1, Math.max(0, (click.clientY - box.top) / box.height));
  if (now - time >= NOTE_REACH_MS) return;
  const clock = new Date(time).toLocaleTimeString("cs", { timeZone: graph.dataset.zone, hour: "numeric", minute: "2-digit" });
  const values = new URLSearchParams({ time: clock, graph_m: metres.toFixed(0) });
  dialog.close();
  void htmx.ajax("GET", `${page.dataset.noteForm}?${values}`, { target: dialog.body, source: dialog.body });
}

export function start() {
  document.addEventListener("pointerdown", drag);
  if (!sheet()) return;
  showFocus();
  document.addEventListener("dblclick", placeNote);
  document.addEventListener("click", (click) => {
    const button = closest(click, "[data-zoom-by]");
    if (button) void zoom(Number(button.dataset.zoomBy), innerWidth / 2);
  });
  /** @param {WheelEvent} wheel */
  const onWheel = (wheel) => {
    if (!wheel.ctrlKey || !closest(wheel, ".day-graph")) return;
    wheel.preventDefault();
    void zoom(wheel.deltaY < 0 ? 1 : -1, wheel.clientX);
  };
  document.addEventListener("wheel", onWheel, { passive: false });
}
