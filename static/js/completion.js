// Tab, or a click, takes what the server has offered for the typed line.
import { commandLine, setCommandLine } from "./commands.js";
import { closest, onHtmx } from "./dom.js";

/** @type {string | null} the line at which Tab was pressed before its completions had come */
let awaited = null;

/** @returns {HTMLElement | null} those for the line as it now stands */
function offers() {
  const shown = document.querySelector(".completions");
  return shown instanceof HTMLElement && (shown.dataset.for ?? "") === commandLine()?.value ? shown : null;
}

/** @returns {boolean} false if there is nothing to complete, so that Tab may move on */
export function complete() {
  const typed = commandLine()?.value ?? "";
  const offered = offers();
  awaited = offered || typed.trim() === "" ? null : typed;
  const first = offered?.querySelector("[data-complete]");
  if (first instanceof HTMLElement) setCommandLine(first.dataset.complete ?? "");
  return awaited !== null || first instanceof HTMLElement;
}

export function start() {
  document.addEventListener("click", (click) => {
    const chosen = closest(click, "[data-complete]");
    if (chosen) setCommandLine(chosen.dataset.complete ?? "");
    if (chosen) commandLine()?.focus();
  });
  onHtmx("htmx:finally:request", () => {
    if (awaited !== null && awaited === commandLine()?.value && offers()) complete();
  });
}
