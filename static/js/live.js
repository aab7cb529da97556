// Keeps a part of the page in step with the server, and makes it look stale the moment it may not be.
import { patched } from "./patch.js";

const STALE_AFTER_MS = 3000;
const RECONNECT_AFTER_MS = 1000;
/** A socket can die without a word, so one that stays silent is replaced. */
const GIVE_UP_AFTER_MS = 6000;
const SIGNED_OUT = 4401;
const MOST_MORPHED_CHARS = 1500;
/** A larger update is shown in several turns, between which keys and clicks are heard. */
const TURN_MS = 8;
/** Before each part of a packed update; zero in all but the last. See server/src/desk/packing.rs. */
const MARK_BYTES = 8;

/**
 * @typedef {object} Update
 * @property {number} seq of the last entry that it shows
 * @property {string} now the line's time
 * @property {boolean} ready whether the server can take commands
 * @property {Record<string, string>} [fragments] new markup, by the id of the element that it replaces
 * @property {Record<string, import("./patch.js").Step[]>} [patches] the same, in terms of the markup last sent
 * @property {number} [speed] of a simulated clock, when it has changed
 * @property {boolean} [reload] the page as a whole is out of date
 */

/**
 * @param {ArrayBuffer[]} parts
 * @returns {Promise<Update>}
 */
function unpacked(parts) {
  const packed = new ReadableStream({
    start(stream) {
      for (const part of parts) stream.enqueue(part);
      stream.close();
    },
  });
  return new Response(packed.pipeThrough(new DecompressionStream("deflate"))).json();
}

/**
 * By a message and not a timer, which a hidden tab would hold back.
 * @returns {Promise<number>} when that turn began
 */
function nextTurn() {
  const { port1, port2 } = new MessageChannel();
  port2.postMessage(null);
  return new Promise((begin) => {
    port1.onmessage = () => {
      port1.close();
      begin(performance.now());
    };
  });
}

/** @param {number} speed */
function showSpeed(speed) {
  document.querySelector(".speed")?.replaceChildren(speed === 1 ? "" : speed === 0 ? " ❚❚" : ` ${speed}×`);
}

/**
 * @param {HTMLElement} root an element with `data-live`; `data-aside` if no command is decided on what it shows
 * @param {() => void} redraw called when it has to be drawn anew
 * @returns {() => void} stops following
 */
export function follow(root, redraw) {
  const clock = new Intl.DateTimeFormat("cs", { timeStyle: "medium", timeZone: root.dataset.zone });
  const stale = "aside" in root.dataset ? "stale-aside" : "stale";
  const isMain = root === document.querySelector("[data-live]");
  let staleTimer = setTimeout(() => root.classList.add(stale), STALE_AFTER_MS);
  let stop = () => {};

  /** @type {Map<string, string>} each fragment as the server last sent it */
  const markup = new Map();
  let shown = Promise.resolve();

  /** @param {Update} update */
  async function show(update) {
    let turnStart = performance.now();
    if (update.reload) return redraw();
    if (update.speed !== undefined) showSpeed(update.speed);
    /** @type {[string, string][]} */
    const patches = Object.entries(update.patches ?? {}).map(([id, steps]) => [id, patched(markup.get(id) ?? "", steps)]);
    for (const [id, text] of [...Object.entries(update.fragments ?? {}), ...patches]) {
      if (markup.get(id) === text) continue;
      markup.set(id, text);
      const target = document.getElementById(id);
      const written = update.patches?.[id]?.filter((step) => typeof step === "string").join("") ?? text;
      // Morphing keeps the focus and the scroll position, but is slow on a graph in which everything has moved.
      if (target?.matches(".layer") && written.length > MOST_MORPHED_CHARS) target.outerHTML = text;
      else if (target) void htmx.swap({ text, target, sourceElement: target, swap: "outerMorph" });
      if (performance.now() - turnStart > TURN_MS) turnStart = await nextTurn();
      if (!root.isConnected) return;
    }
    clearTimeout(staleTimer);
    staleTimer = setTimeout(() => {
      root.classList.add(stale);
      root.classList.remove("database-down");
    }, STALE_AFTER_MS);
    root.classList.toggle(stale, !update.ready);
    root.classList.toggle("database-down", !update.ready);
    Object.assign(root.dataset, { connected: "true", seq: String(update.seq) });
    if (!isMain) return;
    document.querySelector(".clock")?.replaceChildren(clock.format(new Date(update.now)));
    document.querySelector(".life")?.classList.toggle("beat");
  }

  function connect() {
    const address = new URL(root.dataset.live ?? "", location.href);
    address.protocol = address.protocol.replace("http", "ws");
    const socket = new WebSocket(address);
    socket.binaryType = "arraybuffer";
    /** @type {ArrayBuffer[]} */
    const parts = [];
    let silenceTimer = setTimeout(replace, GIVE_UP_AFTER_MS);

    function close() {
      clearTimeout(silenceTimer);
      socket.onmessage = socket.onclose = null;
      socket.close();
    }

    function replace() {
      close();
      const pause = setTimeout(connect, RECONNECT_AFTER_MS);
      stop = () => clearTimeout(pause);
    }

    /** @param {unknown} error after which the next patches would not fit */
    function startAgain(error) {
      reportError(error);
      if (socket.onmessage) replace();
    }

    stop = close;
    if (isMain) socket.onopen = () => showSpeed(1);
    socket.onmessage = (message) => {
      clearTimeout(silenceTimer);
      silenceTimer = setTimeout(replace, GIVE_UP_AFTER_MS);
      const isText = typeof message.data === "string";
      if (!isText) parts.push(message.data.slice(MARK_BYTES));
      if (!isText && new DataView(message.data).getBigUint64(0) === 0n) return;
      const update = isText ? JSON.parse(message.data) : unpacked(parts.splice(0));
      // Unpacking and showing take a moment, and a patch must not overtake the one before it.
      shown = shown.then(() => update).then((next) => (socket.onmessage ? show(next) : undefined)).catch(startAgain);
    };
    socket.onclose = (closing) => (closing.code === SIGNED_OUT ? location.reload() : replace());
  }

  connect();
  return () => stop();
}

/** @returns {boolean} whether what the page shows may be out of date */
export function isStale() {
  return document.querySelector(".stale") !== null;
}
