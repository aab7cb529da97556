import * as books from "./books.js";
import * as commands from "./commands.js";
import * as completion from "./completion.js";
import * as graph from "./graph.js";
import * as guide from "./guide.js";
import * as keyboard from "./keyboard.js";
import { follow } from "./live.js";
import * as overview from "./overview.js";
import * as sound from "./sound.js";
import * as upload from "./upload.js";

for (const root of document.querySelectorAll("[data-live]")) {
  if (root instanceof HTMLElement) follow(root, () => location.reload());
}
for (const part of [commands, completion, keyboard, books, graph, upload, overview, guide]) part.start();
const mute = document.getElementById("mute");
if (mute) sound.start(mute);
commands.focusCommandLine();
