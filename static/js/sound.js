// An alarm sounds until it is acknowledged. A driver's call rings once.

const ALARM_EVERY_MS = 2000;
const LOOK_EVERY_MS = 250;

/** @type {AudioContext | undefined} */
let audio;

/** @param {number[]} pitchesHz played one after another */
function play(pitchesHz) {
  if (audio?.state !== "running") return;
  for (const [index, frequency] of pitchesHz.entries()) {
    const tone = new OscillatorNode(audio, { frequency, type: "triangle" });
    tone.connect(new GainNode(audio, { gain: 0.15 })).connect(audio.destination);
    tone.start(audio.currentTime + index * 0.18);
    tone.stop(audio.currentTime + index * 0.18 + 0.15);
  }
}

export function start() {
  // A browser may keep a page silent until it has been touched.
  audio = new AudioContext();
  for (const gesture of ["pointerdown", "keydown"]) document.addEventListener(gesture, () => void audio?.resume());

  let soundedAt = 0;
  /** @type {string[]} */
  let calls = [];
  setInterval(() => {
    const isOnDuty = document.querySelector(".duty.own") !== null;
    if (isOnDuty && document.querySelector(".alarms .new, .stale") && Date.now() - soundedAt >= ALARM_EVERY_MS) {
      soundedAt = Date.now();
      play([880, 660, 880]);
    }
    const ringing = [...document.querySelectorAll(".calling q")].map((call) => call.textContent ?? "");
    if (isOnDuty && ringing.some((call) => !calls.includes(call))) play([520, 620]);
    calls = ringing;
  }, LOOK_EVERY_MS);
}
