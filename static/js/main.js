import * as books from "./books.js";
import * as commands from "./commands.js";
import * as keyboard from "./keyboard.js";
import { follow } from "./live.js";
import * as sound from "./sound.js";

commands.start();
keyboard.start();
books.start();
for (const root of document.querySelectorAll("[data-live]")) {
  if (root instanceof HTMLElement) follow(root);
}
if (document.getElementById("command-line")) {
  sound.start();
  commands.focusCommandLine();
}
