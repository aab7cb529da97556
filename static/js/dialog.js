// The one dialog: a menu or form, with the server's answer below it.
import { visible } from "./dom.js";

const EDGE_PX = 8;
const READING_MS = 400;

export const dialog = /** @type {HTMLDialogElement} */ (document.getElementById("dialog"));
export const body = /** @type {HTMLElement} */ (document.getElementById("dialog-body"));
export const answer = /** @type {HTMLElement} */ (document.getElementById("answer"));

/** @type {{x: number, y: number} | null} where a menu was asked for; anything else is centred */
let anchor = null;
/** @type {Element | null} */
let opener = null;
let shownAt = 0;

/** @param {{x: number, y: number} | null} point */
export function anchorAt(point) {
  anchor = point;
}

/** Shows whatever the dialog now holds, and puts the focus on its first control. */
export function show() {
  if (!dialog.open) {
    opener = document.activeElement;
    dialog.show();
  }
  const { width, height } = dialog.getBoundingClientRect();
  const at = anchor ?? { x: (innerWidth - width) / 2, y: (innerHeight - height) * 0.45 };
  dialog.style.left = `${Math.max(EDGE_PX, Math.min(at.x, innerWidth - width - EDGE_PX))}px`;
  dialog.style.top = `${Math.max(EDGE_PX, Math.min(at.y, innerHeight - height - EDGE_PX))}px`;
  const controls = "input, select, button, a";
  const [first] = [...visible(answer, controls), ...visible(body, controls)];
  first?.focus();
  shownAt = performance.now();
}

/** @returns {boolean} whether an answer came so lately that an Enter now was meant for something else */
export function hasUnreadAnswer() {
  return answer.hasChildNodes() && performance.now() - shownAt < READING_MS;
}

export function close() {
  const hadFocus = dialog.contains(document.activeElement) || document.activeElement === document.body;
  dialog.close();
  body.replaceChildren();
  answer.replaceChildren();
  anchor = null;
  if (hadFocus && (opener instanceof HTMLElement || opener instanceof SVGElement)) opener.focus();
  opener = null;
}

/** Drops the answer, and goes back to the form that it was about, if there is one. */
export function dismissAnswer() {
  answer.replaceChildren();
  if (body.querySelector("form")) show();
  else close();
}

/** The one problem that the server cannot report itself. */
export function showUnreachable() {
  const box = document.createElement("div");
  box.className = "answer refused";
  box.role = "alert";
  box.textContent = document.body.dataset.unreachable ?? "";
  answer.replaceChildren(box);
  show();
}
