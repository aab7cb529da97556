import * as books from "./books.js";
import * as commands from "./commands.js";
import * as graph from "./graph.js";
import * as keyboard from "./keyboard.js";
import { follow } from "./live.js";
import * as sound from "./sound.js";
import * as upload from "./upload.js";

commands.start();
keyboard.start();
books.start();
graph.start();
upload.start();
for (const root of document.querySelectorAll("[data-live]")) {
  if (root instanceof HTMLElement) follow(root);
}
if (document.querySelector(".command-bar .needs-duty")) {
  sound.start();
  commands.focusCommandLine();
}
