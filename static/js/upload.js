// Sends a timetable or a line file: first for its preview, and then for good.
import * as dialog from "./dialog.js";
import { closest } from "./dom.js";
import { showFocus } from "./graph.js";

const TAKEN = 204;

let latest = 0;

/**
 * @param {HTMLFormElement} form
 * @param {HTMLElement} result
 * @param {boolean} isPreview
 */
async function send(form, result, isPreview) {
  const [file, from] = form.querySelectorAll("input");
  if (!file || !from) return;
  const dates = [...form.querySelectorAll("input")].filter((input) => input.type === "date").map(({ name, value }) => [name, value]);
  const query = new URLSearchParams([...dates, ["dry_run", String(isPreview)]]);
  const headers = { "X-CSRF-Token": document.body.dataset.csrf ?? "", "HX-Request": "true" };
  const own = ++latest;
  result.textContent = form.dataset.reading ?? "";
  try {
    const response = await fetch(`${form.action}?${query}`, { method: "POST", body: file.files?.[0], headers });
    if (response.status === TAKEN) return location.assign(`?date=${from.value}`);
    const markup = await response.text();
    if (own !== latest) return;
    result.replaceChildren();
    (response.ok ? result : dialog.answer).innerHTML = markup;
    if (response.ok) showFocus();
    else dialog.show();
  } catch {
    result.replaceChildren();
    dialog.showUnreachable();
  }
}

export function start() {
  const form = document.getElementById("upload");
  const result = document.getElementById("import");
  if (!(form instanceof HTMLFormElement) || !result) return;
  form.addEventListener("submit", (submit) => {
    submit.preventDefault();
    void send(form, result, true);
  });
  // What takes effect must be what was previewed.
  form.addEventListener("change", () => {
    latest++;
    result.replaceChildren();
  });
  result.addEventListener("click", (click) => {
    if (closest(click, "[data-import]")) void send(form, result, false);
  });
}
