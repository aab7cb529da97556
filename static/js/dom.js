// Small typed helpers.

/**
 * @param {Event} event
 * @param {string} selector
 * @returns {HTMLElement | SVGElement | null} the event's target, or its nearest ancestor that matches
 */
export function closest(event, selector) {
  const found = event.target instanceof Element ? event.target.closest(selector) : null;
  return found instanceof HTMLElement || found instanceof SVGElement ? found : null;
}

/**
 * @param {ParentNode} parent
 * @param {string} selector
 * @returns {(HTMLElement | SVGElement)[]} the matches that are displayed
 */
export function visible(parent, selector) {
  const all = /** @type {(HTMLElement | SVGElement)[]} */ ([...parent.querySelectorAll(selector)]);
  return all.filter((element) => element.getClientRects().length > 0);
}

/**
 * @param {string} name an event of htmx
 * @param {(context: HtmxRequestDetail["ctx"], event: Event) => void} listener
 */
export function onHtmx(name, listener) {
  document.addEventListener(name, (event) => {
    const context = /** @type {CustomEvent<Partial<HtmxRequestDetail>>} */ (event).detail.ctx;
    if (context) listener(context, event);
  });
}
