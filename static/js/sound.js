// An alarm sounds until it is acknowledged. A driver's call rings once. A mute ends by itself, or with the next alarm.

const ALARM_EVERY_MS = 2000;
const LOOK_EVERY_MS = 250;
const MUTE_MS = 5 * 60 * 1000;

/** @type {AudioContext | undefined} */
let audio;
let mutedUntil = 0;

/** @param {number[]} pitchesHz played one after another */
function play(pitchesHz) {
  if (audio?.state !== "running" || Date.now() < mutedUntil) return;
  for (const [index, frequency] of pitchesHz.entries()) {
    const tone = new OscillatorNode(audio, { frequency, type: "triangle" });
    tone.connect(new GainNode(audio, { gain: 0.15 })).connect(audio.destination);
    tone.start(audio.currentTime + index * 0.18);
    tone.stop(audio.currentTime + index * 0.18 + 0.15);
  }
}

/**
 * @param {string} onThisLine
 * @param {"alarms" | "calls"} onOtherLines
 * @returns {string[]} a key for each thing that wants the dispatcher, on the lines whose duty they have
 */
function waiting(onThisLine, onOtherLines) {
  const own = document.querySelector(".duty.own") ? [...document.querySelectorAll(onThisLine)] : [];
  const others = [...document.querySelectorAll(".own-lines a")].flatMap((line) => {
    return (line.getAttribute(`data-${onOtherLines}`) ?? "").split(" ").filter(Boolean).map((key) => `${line.id} ${key}`);
  });
  return [...own.map((element) => element.id || (element.textContent ?? "")), ...others];
}

/** @param {HTMLElement} button */
function showState(button) {
  const leftS = Math.ceil((mutedUntil - Date.now()) / 1000);
  const left = `${Math.floor(leftS / 60)}:${String(leftS % 60).padStart(2, "0")}`;
  const { on, muted, blocked } = button.dataset;
  const text = leftS > 0 ? `${muted} ${left}` : audio?.state === "running" ? on : blocked;
  const label = button.querySelector("span");
  if (label && label.textContent !== text) label.textContent = text ?? "";
  button.ariaPressed = String(leftS > 0);
}

/** @param {HTMLElement} button the mute */
export function start(button) {
  // A browser may keep a page silent until it has been touched.
  audio = new AudioContext();
  for (const gesture of ["pointerdown", "keydown"]) document.addEventListener(gesture, () => void audio?.resume());
  button.addEventListener("click", () => {
    const isBlocked = button.querySelector("span")?.textContent === button.dataset.blocked;
    mutedUntil = isBlocked || Date.now() < mutedUntil ? 0 : Date.now() + MUTE_MS;
    showState(button);
  });

  let soundedAt = 0;
  /** @type {{alarms: string[], calls: string[]}} */
  let before = { alarms: [], calls: [] };
  setInterval(() => {
    const alarms = waiting(".alarms .new", "alarms");
    if (document.querySelector(".duty.own") && document.querySelector(".stale")) alarms.push("stale");
    const calls = waiting(".calling q", "calls");
    if (alarms.some((alarm) => !before.alarms.includes(alarm))) mutedUntil = 0;
    if (alarms.length > 0 && Date.now() - soundedAt >= ALARM_EVERY_MS) {
      soundedAt = Date.now();
      play([880, 660, 880]);
    }
    if (calls.some((call) => !before.calls.includes(call))) play([520, 620]);
    before = { alarms, calls };
    showState(button);
  }, LOOK_EVERY_MS);
}
