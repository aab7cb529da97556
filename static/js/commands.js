// Sends what the buttons hold, and shows what comes back.
import * as dialog from "./dialog.js";
import { closest, onHtmx, visible } from "./dom.js";
import { isStale } from "./live.js";

/** The server's answer to a command that was taken. */
const TAKEN = 204;

/** @type {Set<Element>} */
const sending = new Set();

/** @param {HTMLElement | SVGElement} button */
async function send(button) {
  if (sending.has(button)) return;
  sending.add(button);
  if (!dialog.dialog.contains(button)) dialog.close();
  try {
    const values = { commands: button.dataset.send ?? "" };
    await htmx.ajax("POST", document.body.dataset.commands ?? "", { target: dialog.answer, source: button, values });
  } finally {
    sending.delete(button);
  }
}

/**
 * @param {HTMLElement | SVGElement} opener
 * @param {MouseEvent} click
 */
async function openMenu(opener, click) {
  if (!dialog.dialog.contains(opener)) {
    dialog.close();
    const box = opener.getBoundingClientRect();
    const byPointer = click.detail > 0;
    dialog.anchorAt(byPointer ? { x: click.clientX + 10, y: click.clientY + 16 } : { x: box.left, y: box.bottom + 6 });
  }
  dialog.answer.replaceChildren();
  await htmx.ajax("GET", opener.dataset.menu ?? "", { target: dialog.body, source: dialog.body });
}

/**
 * While a signal's menu is open, a click on the reliéf at a route's end stands for that route's item.
 * @param {MouseEvent} click
 */
function routeEndingAt(click) {
  const end = closest(click, ".relief [data-subject]")?.dataset.subject;
  /** @param {HTMLElement | SVGElement} item */
  const endsThere = (item) => {
    const last = /** @type {{type: string, to?: string, kind?: string}[]} */ (JSON.parse(item.dataset.send ?? "[]")).at(-1);
    return last?.type === "set_route" && last.to === end && last.kind !== "emergency";
  };
  return visible(dialog.body, "[data-send]").find(endsThere);
}

/** @param {MouseEvent} click */
function onClick(click) {
  const control = routeEndingAt(click) ?? closest(click, "[data-send], [data-menu]");
  if (closest(click, "[data-close]")) dialog.close();
  else if (closest(click, "[data-dismiss]")) dialog.dismissAnswer();
  // A button changes as soon as its command is taken, so the second half of a double click would send the next one.
  else if (control && (click.detail > 1 || isStale())) click.preventDefault();
  else if (control?.dataset.send) void send(control);
  else if (control) void openMenu(control, click);
  else if (!closest(click, "#dialog") && !dialog.dialog.querySelector("form")) dialog.close();
}

/** @param {HtmxRequestDetail["ctx"]} context */
function afterRequest({ target, sourceElement, response }) {
  if (target !== dialog.answer && target !== dialog.body) return;
  if (!response) return dialog.showUnreachable();
  // The typed line is kept only where it has to be mended.
  if (sourceElement.id === "command-line" && response.status !== 422) setCommandLine("");
  if (response.status !== TAKEN) return dialog.show();
  dialog.close();
  if (!document.querySelector("[data-live]")) return location.reload();
  focusCommandLine();
}

export function commandLine() {
  return /** @type {HTMLInputElement | null} */ (document.querySelector("#command-line input"));
}

/** @param {string} line */
export function setCommandLine(line) {
  const input = commandLine();
  if (!input) return;
  input.value = line;
  input.dispatchEvent(new Event("refresh"));
}

/** After a command, Enter means "read back", not the same button again. */
export function focusCommandLine() {
  commandLine()?.focus({ preventScroll: true });
}

export function start() {
  document.addEventListener("click", onClick);
  onHtmx("htmx:config:request", ({ request }, event) => {
    request.headers["X-CSRF-Token"] = document.body.dataset.csrf ?? "";
    if (request.method === "POST" && isStale()) event.preventDefault();
  });
  onHtmx("htmx:finally:request", afterRequest);
}
