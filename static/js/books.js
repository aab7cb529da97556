// The day picker and other filters, printing, drop-down menus, and links that open a window.
import { closest } from "./dom.js";

export function start() {
  document.addEventListener("click", (click) => {
    if (closest(click, "[data-print]")) print();
    const link = closest(click, "a[data-window]");
    if (link instanceof HTMLAnchorElement && open(link.href, link.target, "popup,width=1400,height=800")) click.preventDefault();
    const day = closest(click, "[data-day]");
    const date = day?.closest("form")?.elements.namedItem("date");
    if (day instanceof HTMLButtonElement && date instanceof HTMLInputElement) {
      date.value = day.value;
      date.form?.requestSubmit();
    }
    for (const menu of document.querySelectorAll("details.dropdown[open]")) {
      if (menu !== closest(click, "details")) menu.removeAttribute("open");
    }
  });
  const tools = /** @type {HTMLFormElement | null} */ (document.querySelector("form.tools:not(#upload, [method=post])"));
  tools?.addEventListener("change", (change) => {
    // A date that is being typed passes through years such as 0002.
    const isHalfTyped = change.target instanceof HTMLInputElement && change.target.value.startsWith("0");
    if (!isHalfTyped && closest(change, "select, [type=date], [type=checkbox]")) tools.requestSubmit();
  });
}
