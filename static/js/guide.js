// The demo's first consent, step by step. Each step is read off the console, so the user may stray from it.
import { visible } from "./dom.js";

const LOOK_EVERY_MS = 250;
const SEEN = "dirigent-guide-seen";

let hasSeenConsent = false;

/** @returns {[step: string, control?: Element]} */
function currentStep() {
  /** @param {string} selector */
  const first = (selector) => visible(document, selector)[0];
  const confirm = first("#answer form button");
  if (!document.querySelector(".duty.own")) return confirm ? ["accept", confirm] : ["duty", first(".duty button")];
  const readBack = first(".phrase .read-back");
  hasSeenConsent ||= readBack !== undefined;
  if (readBack) return ["read-back", readBack];
  if (hasSeenConsent) return ["done"];
  const next = confirm ?? first(".next .calling .buttons > :first-child:not([aria-disabled=true])");
  return next ? ["call", next] : ["wait", document.querySelector(".guide form button") ?? undefined];
}

export function start() {
  const guide = document.querySelector(".guide");
  if (!(guide instanceof HTMLElement) || localStorage.getItem(SEEN)) return;
  /** @param {Element | undefined} control */
  const pointAt = (control) => {
    for (const other of document.querySelectorAll(".guided")) other.classList.toggle("guided", other === control);
    control?.classList.add("guided");
  };
  const timer = setInterval(() => {
    const [step, control] = currentStep();
    guide.hidden = false;
    for (const text of guide.querySelectorAll("[data-step]")) text.toggleAttribute("hidden", text.getAttribute("data-step") !== step);
    pointAt(control);
    if (step !== "done") return;
    localStorage.setItem(SEEN, "yes");
    clearInterval(timer);
  }, LOOK_EVERY_MS);
  guide.querySelector(":scope > button")?.addEventListener("click", () => {
    localStorage.setItem(SEEN, "yes");
    clearInterval(timer);
    pointAt(undefined);
    guide.hidden = true;
  });
}
