// Working at the desk: how few steps a call takes, the sound, a second monitor, several lines, and a phone.
import assert from "node:assert/strict";
import { after, before, test } from "node:test";
import { CONSOLE, Product, drawn, next } from "./harness.js";

let product;

before(async () => (product = await Product.training()));
after(() => product.finish());

/** The console, with a train on its way to Teplička, and a count of what the user does. */
async function routineCall() {
  const line = await product.trainUnderWay();
  const page = await product.open("dispecer", CONSOLE);
  await page.evaluate(() => {
    window.done = [];
    addEventListener("click", (click) => click.isTrusted && window.done.push("click"), true);
    addEventListener("keydown", ({ key }) => key.length > 1 && window.done.push(key), true);
  });
  const finished = async () => {
    await page.locator("#phrase").waitFor({ state: "hidden" });
    const { to, read_back } = (await line.state()).trains[0].consent;
    assert.deepEqual([to, read_back], ["KJ", true]);
    const done = await page.evaluate(() => window.done);
    await page.context().close();
    return done;
  };
  return { page, finished };
}

async function readBackByEnter(page) {
  await page.getByText("Ano, 7107 může z Tepličky do Jezu.").waitFor();
  await page.waitForFunction(() => document.querySelector("#command-line input").value === "");
  await page.keyboard.press("Enter");
}

test("a routine call is three clicks", async () => {
  const { page, finished } = await routineCall();
  for (const name of ["Příjezd", "Souhlas"]) await next(page, "7107", name).click();
  await page.getByRole("button", { name: "Opakováno správně" }).click();
  assert.deepEqual(await finished(), ["click", "click", "click"]);
});

test("a routine call is one typed line and two Enters", async () => {
  const { page, finished } = await routineCall();
  await page.keyboard.type("7107 v tkv do kj");
  await page.locator("#preview .understood", { hasText: /7107 v Tepličce.*Souhlas pro 7107 do Jezu/ }).waitFor();
  await page.keyboard.press("Enter");
  await readBackByEnter(page);
  assert.deepEqual(await finished(), ["Enter", "Enter"]);
});

test("Tab completes the expected call, even when pressed before it is offered", async () => {
  const { page, finished } = await routineCall();
  await page.keyboard.type("7107");
  await page.keyboard.press("Tab");
  await page.locator("#preview .understood", { hasText: /7107 v Tepličce.*Souhlas pro 7107 do Jezu/ }).waitFor();
  await page.keyboard.press("Enter");
  await readBackByEnter(page);
  assert.deepEqual(await finished(), ["Tab", "Enter", "Enter"]);
});

test("a mute silences an alarm, and ends with a new alarm or by itself", async () => {
  const line = await product.exercise("marianske-lazne");
  const page = await product.open("dispecer", CONSOLE);
  await page.evaluate(() => {
    const [start, now] = [OscillatorNode.prototype.start, Date.now];
    Object.assign(window, { tones: 0, skippedMs: 0 });
    Date.now = () => now() + window.skippedMs;
    OscillatorNode.prototype.start = function (when) {
      window.tones++;
      start.call(this, when);
    };
  });
  const sounds = () => page.waitForFunction(() => window.tones > 0);
  const mute = async () => {
    await page.keyboard.press("F4");
    await page.locator("#mute[aria-pressed=true]").waitFor();
    await page.evaluate(() => (window.tones = 0));
  };
  await page.keyboard.press("Escape");
  await page.keyboard.press("a");
  await line.instruct({ type: "set_fault", element: "crossing.27692", fault: "failed" });
  await sounds();
  await mute();
  await page.evaluate(() => (window.skippedMs = 4 * 60_000));
  await page.locator("#mute", { hasText: "0:5" }).waitFor();
  assert.equal(await page.evaluate(() => window.tones), 0);
  await page.evaluate(() => (window.skippedMs = 5 * 60_000));
  await sounds();
  await mute();
  await line.instruct({ type: "set_fault", element: "crossing.18850", fault: "failed" });
  await sounds();
  await page.context().close();
});

test("the graph opens in a window of its own and stays live", async () => {
  const line = await product.exercise("marianske-lazne");
  const page = await product.open("dispecer", CONSOLE);
  const [wall] = await Promise.all([page.waitForEvent("popup"), page.locator("[data-window]").click()]);
  await wall.locator("[data-connected]").waitFor();
  await line.command("add_train", { train: "7777", at: "Tep" });
  await line.command("grant_consent", { train: "7777", to: "Pou" });
  await line.wait(600);
  await line.command("report_arrival", { train: "7777", at: "Pou" });
  await wall.locator("#graph-actual .train-number", { hasText: "7777" }).waitFor();
  await page.context().close();
});

test("an alarm on the dispatcher's other line shows at the console, a key away, and on a supervisor's phone", async () => {
  await product.exercise("marianske-lazne");
  const other = await product.exercise("strakonice");
  const page = await product.open("dispecer", CONSOLE);
  const phone = await product.open("dohled", "/overview", { width: 360, height: 740 });
  await other.command("add_train", { train: "8100", at: "Vy" });
  await other.command("declare_danger");
  await page.locator("#own-strakonice .count.new").waitFor();
  await page.keyboard.press("F8");
  await page.waitForURL(/strakonice$/);

  await phone.locator("#strakonice-summary .count.new").click();
  await drawn(phone, "8100").waitFor({ state: "attached" });
  await other.command("add_train", { train: "8101", at: "BC" });
  await drawn(phone, "8101").waitFor({ state: "attached" });
  assert.equal(await phone.evaluate(() => document.documentElement.scrollWidth), 360);
  assert.equal(await phone.locator("[data-send], [data-menu]").count(), 0);
});
