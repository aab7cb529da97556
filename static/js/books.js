// The day picker and printing.
import { closest } from "./dom.js";

export function start() {
  document.addEventListener("click", (click) => {
    if (closest(click, "[data-print]")) print();
    const day = closest(click, "[data-day]");
    const date = day?.closest("form")?.elements.namedItem("date");
    if (day instanceof HTMLButtonElement && date instanceof HTMLInputElement) {
      date.value = day.value;
      date.form?.requestSubmit();
    }
    for (const open of document.querySelectorAll("details.dropdown[open]")) {
      if (open !== closest(click, "details")) open.removeAttribute("open");
    }
  });
  const tools = /** @type {HTMLFormElement | null} */ (document.querySelector("form.tools"));
  tools?.addEventListener("change", (change) => {
    // A date that is being typed passes through years such as 0002.
    const isHalfTyped = change.target instanceof HTMLInputElement && change.target.value.startsWith("0");
    if (!isHalfTyped && closest(change, "select, [type=date], [type=checkbox]")) tools.requestSubmit();
  });
}
