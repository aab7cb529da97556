// Everything on the console works without a mouse.
import { focusCommandLine } from "./commands.js";
import { complete } from "./completion.js";
import * as dialog from "./dialog.js";
import { closest, visible } from "./dom.js";

/** @type {Record<string, number | undefined>} */
const STEPS = { ArrowRight: 1, ArrowDown: 1, ArrowLeft: -1, ArrowUp: -1 };

/** @type {Record<string, string | undefined>} */
const TOGGLES = { F1: "details.help", F2: "details.cross-signs" };

/** @type {Record<string, string | undefined>} */
const CONTROLS = { F4: "#mute", F8: ".own-lines a" };

/**
 * @param {(HTMLElement | SVGElement)[]} items
 * @param {number} step
 */
function moveFocus(items, step) {
  const current = items.findIndex((item) => item === document.activeElement);
  items.at(current < 0 ? Math.min(step, 0) : (current + step) % items.length)?.focus();
}

/** @param {Element | null | undefined} control */
function press(control) {
  control?.dispatchEvent(new MouseEvent("click", { bubbles: true, cancelable: true }));
}

function escape() {
  if (dialog.answer.hasChildNodes()) return dialog.dismissAnswer();
  if (dialog.dialog.open) return dialog.close();
  for (const open of document.querySelectorAll("details.help, details.dropdown")) open.removeAttribute("open");
  focusCommandLine();
}

/**
 * @param {KeyboardEvent} key
 * @returns {boolean} whether the key has been dealt with
 */
function handle(key) {
  const step = STEPS[key.key];
  const toggled = document.querySelector(TOGGLES[key.key] ?? ":not(*)");
  const list = closest(key, ".board > .relief, .menu");
  const field = closest(key, "input, select, textarea");
  const [control] = visible(document, CONTROLS[key.key] ?? ":not(*)");
  const isLine = field instanceof HTMLInputElement && field.form?.id === "command-line";
  const isEmptyLine = isLine && field.value.trim() === "";

  // Neither a key held down nor the second Enter of a routine call may confirm a warning unread.
  if (key.key === "Enter" && (key.repeat || (!field && dialog.hasUnreadAnswer()))) return true;
  if (key.key === "Tab") return isLine && !key.shiftKey && complete();
  if (key.key === "Escape") escape();
  else if (toggled) toggled.toggleAttribute("open");
  else if (control) press(control);
  else if (key.key === "F6" && document.querySelector(".console")) visible(document, ".board > .relief [role=button]")[0]?.focus();
  else if (step && list) moveFocus(visible(list, "[role=button], button, a"), step);
  else if (key.key === "Enter" && list && key.target instanceof SVGElement) press(key.target);
  else if (key.key === "Enter" && (isEmptyLine || key.target === document.body)) press(document.querySelector(".read-back"));
  else {
    // A train's number can be typed from anywhere.
    if (/^\d$/.test(key.key) && !field && !dialog.dialog.open) focusCommandLine();
    return false;
  }
  return true;
}

export function start() {
  document.addEventListener("keydown", (key) => {
    if (!key.ctrlKey && !key.altKey && !key.metaKey && handle(key)) key.preventDefault();
  });
}
