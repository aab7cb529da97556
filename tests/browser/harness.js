// A real server on its private Postgres, and a real Chromium.
import assert from "node:assert/strict";
import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { chmodSync, existsSync, mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, join } from "node:path";
import { createInterface } from "node:readline";
import { fileURLToPath } from "node:url";
import { chromium } from "playwright-core";

export const PASSWORD = "browser-test-heslo";
export const DEMO_PASSWORD = "ukazka-dirigent";
export const CONSOLE = "/lines/marianske-lazne";
const EXECUTABLE = process.env.DIRIGENT ?? fileURLToPath(new URL("../../target/debug/dirigent", import.meta.url));

function findChromium() {
  const names = ["chromium", "chromium-browser", "google-chrome"];
  const onPath = process.env.PATH.split(delimiter).flatMap((folder) => names.map((name) => join(folder, name)));
  const found = process.env.CHROMIUM ?? onPath.find(existsSync);
  if (!found) throw new Error("Chromium is not on PATH; install it, or set CHROMIUM");
  return found;
}

export class Product {
  /** Starts `dirigent` with these arguments, and a browser beside it. */
  static async start(...args) {
    const product = new Product();
    product.args = args;
    product.folder = mkdtempSync(join(tmpdir(), "dirigent-"));
    chmodSync(product.folder, 0o755);
    product.errors = [];
    try {
      await product.run("127.0.0.1:0");
      const flags = ["--disable-background-networking", "--disable-component-update", "--disable-quic"];
      product.browser = await chromium.launch({ executablePath: findChromium(), args: flags });
    } catch (error) {
      await product.stop();
      throw error;
    }
    return product;
  }

  /** Training with the clock stopped, an admin, two dispatchers and a supervisor. */
  static async training(clock = "2026-03-02T13:00:00+01:00", ...more) {
    const product = await Product.start("serve", "--training", "--clock", clock, ...more);
    for (const [name, role] of [["dispecer", "dispatcher"], ["stridani", "dispatcher"], ["dohled", "supervisor"]]) {
      await product.call("admin", "/users", { name, password: PASSWORD, role });
    }
    return product;
  }

  async run(listen = new URL(this.address).host) {
    const env = { ...process.env, DIRIGENT_ADMIN_PASSWORD: PASSWORD, DATABASE_URL: "", RUST_LOG: "error" };
    const args = [...this.args, "--listen", listen, "--data-dir", join(this.folder, "data")];
    this.process = spawn(EXECUTABLE, args, { env, stdio: ["ignore", "pipe", "inherit"] });
    for await (const line of createInterface({ input: this.process.stdout })) {
      this.address = /http:\/\/[^/]+/.exec(line)?.[0];
      if (this.address) return;
    }
    throw new Error("the server did not start");
  }

  async kill(signal) {
    if (!this.process || this.process.exitCode !== null || this.process.signalCode !== null) return;
    this.process.kill(signal);
    await once(this.process, "exit");
  }

  async stop() {
    await this.browser?.close();
    this.process?.kill("SIGCONT");
    await this.kill("SIGTERM");
    rmSync(this.folder, { recursive: true, force: true });
  }

  /** Stops, and fails if any page had a script error or asked another host. */
  async finish() {
    await this.stop();
    assert.deepEqual(this.errors, []);
  }

  /** Stops this product's own Postgres, with all its backends, for as long as `action` takes. */
  async whileDatabaseHangs(action) {
    const postmaster = readFileSync(join(this.folder, "data/postgres/postmaster.pid"), "utf8").split("\n")[0];
    const backends = execFileSync("pgrep", ["-P", postmaster], { encoding: "utf8" }).trim().split("\n");
    const signal = (name) => [postmaster, ...backends].forEach((pid) => process.kill(Number(pid), name));
    signal("SIGSTOP");
    try {
      await action();
    } finally {
      signal("SIGCONT");
    }
  }

  #tokens = {};

  /** A request to the API, with any warnings confirmed. Without a body it is a GET. */
  async call(name, path, body) {
    const send = async (path, body, token) => {
      const headers = token ? { Authorization: `Bearer ${token}` } : {};
      const response = await fetch(`${this.address}/api/v1${path}`, { method: body ? "POST" : "GET", body: JSON.stringify(body), headers });
      const answer = await response.json();
      if (response.status === 428) return send(path, { ...body, confirm: answer.confirm }, token);
      if (!response.ok) throw new Error(`${path} ${JSON.stringify(body)}: ${JSON.stringify(answer)}`);
      return answer;
    };
    this.#tokens[name] ??= (await send("/tokens", { name, password: this.args[0] === "demo" ? DEMO_PASSWORD : PASSWORD })).token;
    return send(path, body, this.#tokens[name]);
  }

  /** A new exercise on a line, with `dispecer` on duty. */
  async exercise(line) {
    const instruct = (body) => this.call("admin", `/lines/${line}/training`, body);
    const command = (type, fields) => this.call("dispecer", `/lines/${line}/commands`, { type, ...fields });
    await instruct({ type: "reset" });
    await command("take_duty");
    return {
      command,
      instruct,
      state: () => this.call("dispecer", `/lines/${line}/state`),
      wait: (advance_s) => this.call("admin", "/training/clock", { advance_s }),
    };
  }

  /** An exercise with train 7107 on its way from Březová to Teplička. */
  async trainUnderWay() {
    const line = await this.exercise("marianske-lazne");
    await line.command("add_train", { train: "7107", at: "Bre" });
    await line.command("grant_consent", { train: "7107", to: "Tkv" });
    await line.command("report_departure", { train: "7107" });
    return line;
  }

  /** A browser of its own, signed in and showing `path`. Script errors and requests to other hosts are collected. */
  async open(name, path, { width = 1920, height = 1080, password = PASSWORD } = {}) {
    const context = await this.browser.newContext({ viewport: { width, height } });
    const page = await context.newPage();
    page.setDefaultTimeout(60_000);
    page.on("pageerror", (error) => this.errors.push(error.message));
    page.on("console", (message) => message.text().includes("Content Security Policy") && this.errors.push(message.text()));
    page.on("request", (request) => /^http/.test(request.url()) && !request.url().startsWith(this.address) && this.errors.push(request.url()));
    await page.goto(this.address + path);
    await page.locator("input[name=name]").fill(name);
    await page.locator("input[type=password]").fill(password);
    await page.keyboard.press("Enter");
    await page.waitForURL(this.address + path);
    if (await page.locator("[data-live]").count()) await page.locator("[data-connected]").first().waitFor();
    return page;
  }
}

/** For a test with a product of its own. */
export async function using(product, work) {
  try {
    await work(product);
  } finally {
    await product.stop();
  }
  assert.deepEqual(product.errors, []);
}

/** An element or train on the reliéf, optionally only while it has a class. */
export function drawn(page, subject, look = "") {
  return page.locator(`.board [data-subject="${subject}"]${look ? `.${look}` : ""}`).first();
}

/** Clicks an element on the reliéf at its own area, as a pointer would. */
export async function clickOn(page, subject) {
  const box = await drawn(page, subject).locator(".area, .box").first().boundingBox();
  await page.mouse.click(box.x + Math.min(8, box.width / 2), box.y + box.height / 2);
  await page.locator("#dialog .menu").waitFor();
}

export function button(page, name) {
  return page.locator("#dialog").getByRole("button", { name });
}

/** A button in a train's row of the what-is-next list. */
export function next(page, train, name) {
  return page.locator(`#train-${train}`).getByRole("button", { name, exact: true });
}

/** Fills in the open form by its fields' names, and sends it. */
export async function submit(page, fields) {
  const form = page.locator("#dialog .command-form");
  for (const [name, value] of Object.entries(fields)) {
    const field = form.locator(`[name=${name}]`);
    if (value === true) await field.check();
    else if ((await field.evaluate((element) => element.tagName)) === "SELECT") await field.selectOption(value);
    else await field.fill(value);
  }
  await form.getByRole("button").first().click();
}

export function closed(page) {
  return page.locator("#dialog").waitFor({ state: "hidden" });
}

/** Texts of the reliéf or the graph's names that lie over another, are cut or are too small, and parts outside the window. */
export function misfits(page) {
  return page.evaluate(() => {
    const all = [...document.querySelectorAll(".board text, .graph .place")].map((text) => [text.textContent, text.getBoundingClientRect()]);
    const texts = all.filter(([, box]) => box.width > 0);
    const board = document.querySelector(".board").getBoundingClientRect();
    // A text's box is taller than its letters.
    const meet = (a, b) => a.left < b.right && b.left < a.right && a.top + 3 < b.bottom - 3 && b.top + 3 < a.bottom - 3;
    const isScrolledAway = (box) => document.querySelector(".tall") && box.top > board.bottom && box.left > 0;
    const shown = texts.filter(([, box]) => !isScrolledAway(box));
    const overlaps = shown.flatMap(([one, box], index) => shown.slice(index + 1).filter(([, other]) => meet(box, other)).map(([other]) => `${one} / ${other}`));
    const unreadable = texts.filter(([, box]) => box.left < 0 || box.right > innerWidth || box.height < 8).map(([text]) => text);
    const outside = [...document.querySelectorAll(".top > *, .command-bar, .command-bar > *, .next-pane, .next button, .plot")].filter((part) => {
      const box = part.getBoundingClientRect();
      return box.right > innerWidth || box.bottom > innerHeight;
    });
    return [...overlaps, ...unreadable, ...outside.map((part) => part.className), ...(texts.length < 5 ? ["nothing is drawn"] : [])];
  });
}

/** Lets so many minutes pass, and after each presses the leading button for every call or needed route until none is left. */
export async function workCalls(product, page, minutes) {
  const leading = ".buttons > [data-send]:first-child:not([aria-disabled=true])";
  const order = ["#answer form button", ".phrase .read-back", `.next .calling ${leading}`, `.next li:has-text("potřebuje") ${leading}`];
  const line = new URL(page.url()).pathname;
  const isShown = async () => {
    const { seq } = await product.call("admin", `${line}/state`);
    await page.waitForFunction((seq) => Number(document.querySelector("main").dataset.seq) >= seq, seq);
  };
  for (let minute = 0; minute < minutes; minute++) {
    await product.call("admin", "/training/clock", { advance_s: 60 });
    for (let presses = 0; presses < 12; presses++) {
      await isShown();
      const counts = await Promise.all(order.map((selector) => page.locator(selector).count()));
      const selector = order[counts.findIndex(Boolean)];
      if (!selector) break;
      const [response] = await Promise.all([page.waitForResponse(/\/do$/), page.locator(selector).first().click()]);
      await (response.status() === 204 ? closed(page) : page.locator("#answer > *").waitFor());
      if (response.status() !== 409) continue;
      await page.keyboard.press("Escape");
      break;
    }
  }
}
