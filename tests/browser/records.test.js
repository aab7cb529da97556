// The timetable from its upload to a moved meet, and the pages that look back.
import assert from "node:assert/strict";
import { after, before, test } from "node:test";
import { fileURLToPath } from "node:url";
import { Product, button, drawn, next, submit } from "./harness.js";

const LINE = "/lines/marianske-lazne";
const SAMPLE = fileURLToPath(new URL("../timetable.csv", import.meta.url));
let product, line;

before(async () => {
  product = await Product.training("2026-03-02T08:00:00+01:00");
  line = await product.exercise("marianske-lazne");
});
after(() => product.finish());

const booked = async () => (await product.call("admin", `${LINE}/timetable`)).services.map((service) => service.train);

test("an upload is previewed on the graph before it takes effect", async () => {
  const page = await product.open("admin", `${LINE}/timetable`);
  const preview = async (file) => {
    await page.locator("[type=file]").setInputFiles(file);
    await page.getByRole("button", { name: "Náhled" }).click();
  };
  await preview({ name: "a.csv", mimeType: "text/csv", buffer: Buffer.from("vlak;dopravna;odjezd\n1;Teplá;<b>") });
  await page.getByText("řádek 2: „<b>“ není čas").waitFor();
  await preview(SAMPLE);
  await page.locator("#import .plan-number").first().waitFor();
  assert.deepEqual(await booked(), []);
  await page.getByRole("button", { name: "Zavést" }).click();
  await page.locator("#runs").getByText("2 v Teplé").waitFor();
});

test("the dispatcher books an extra train past midnight and cancels another", async () => {
  const page = await product.open("dispecer", `${LINE}/timetable`);
  await page.getByRole("button", { name: "Mimořádný vlak" }).click();
  await page.locator('[name="departure.Pou"]').fill("23:55");
  await page.locator('[name="arrival.Klad"]').fill("0.15");
  await submit(page, { train: "55" });
  await page.getByRole("row", { name: /55 23:55 Poutnov 0:15 Ovesné Kladruby/ }).waitFor();
  await page.getByRole("row", { name: "Sp 3" }).getByRole("button", { name: "Odříci" }).click();
  await submit(page, {});
  await page.locator(".book .cancelled").getByText("odřeknut").waitFor();
  assert.deepEqual(await booked(), ["1", "2", "55"]);
});

test("booked trains list themselves, and one click prepares both orders of a moved meet", async () => {
  const page = await product.open("dispecer", LINE);
  for (const train of ["1", "2"]) {
    await next(page, train, "Zavést").click();
    await next(page, train, "Souhlas").waitFor();
  }
  await line.command("report_delay", { train: "1", delay_min: 20, reason: "přípoj" });
  await page.locator("#advice-2-1-Klad").getByRole("button").click();
  for (const train of ["1", "2"]) await page.locator(`#train-${train}`, { hasText: "PvD3" }).waitFor();
  await page.locator("#advice-2-1-Klad").waitFor({ state: "detached" });
});

test("the day's graph pans, zooms, opens a line's entries and takes a note", async () => {
  await line.command("grant_consent", { train: "1", to: "Vlk" });
  await line.command("report_departure", { train: "1" });
  await line.wait(600);
  await line.command("report_arrival", { train: "1", at: "Vlk" });
  const page = await product.open("dispecer", `${LINE}/graph`);
  const run = () => page.locator('.day-graph [data-menu*="train=1&"] .run').last().boundingBox();
  const first = await run();
  await page.mouse.move(600, 700);
  await page.mouse.down();
  await page.mouse.move(500, 700, { steps: 4 });
  await page.mouse.up();
  assert.equal(Math.round((await run()).x - first.x), -100);
  await page.getByRole("button", { name: "Přiblížit" }).click();
  await page.locator('[data-zoom="3"]').waitFor();
  const zoomed = await run();
  assert.ok(zoomed.width > first.width * 1.7);
  await page.mouse.click(zoomed.x + zoomed.width / 2, zoomed.y + zoomed.height / 2);
  await page.locator("#dialog").getByText("1 ve Vlkovicích").waitFor();
  await page.keyboard.press("Escape");
  await page.mouse.dblclick(zoomed.x, 600);
  await page.locator("#dialog [name=text]").fill("Srnky u trati");
  await button(page, "Zapsat").click();
  await page.locator(".day-graph .note", { hasText: "Srnky u trati" }).waitFor();
});

test("the replay's slider shows the reliéf as it stood", async () => {
  const page = await product.open("dohled", `${LINE}/replay`);
  await page.locator("td", { hasText: "1 ve Vlkovicích" }).waitFor();
  await page.getByRole("slider").fill(String(Date.parse("2026-03-02T08:05:00+01:00") / 1000));
  await page.locator("#replay time", { hasText: "8:05:00" }).waitFor();
  assert.match(await drawn(page, "section.ML-Vlk").locator("title").textContent(), /1/);
  assert.equal(await page.locator("td", { hasText: "1 ve Vlkovicích" }).count(), 0);
});

test("no two labels of a busy day collide at any zoom", async () => {
  const busy = await product.exercise("marianske-lazne");
  await busy.instruct({ type: "start_traffic", automatic_dispatcher: true });
  await busy.wait(3 * 3600);
  const page = await product.open("dohled", `${LINE}/graph`, { width: 1366, height: 700 });
  for (const zoom of [0, 1, 2, 4]) {
    await page.goto(`${product.address}${LINE}/graph?zoom=${zoom}`);
    const boxes = await page.locator(".plot text:not(.note-mark)").evaluateAll((labels) => labels.map((label) => ({ text: label.textContent, ...label.getBoundingClientRect().toJSON() })));
    const depth = (one, other, low, high) => Math.min(one[high], other[high]) - Math.max(one[low], other[low]);
    // A text's box is taller than its letters.
    const collides = (one, other) => depth(one, other, "left", "right") > 1 && depth(one, other, "top", "bottom") > 5;
    assert.ok(boxes.length > 60);
    assert.deepEqual(boxes.flatMap((one, index) => boxes.slice(index + 1).filter((other) => collides(one, other)).map((other) => [zoom, one.text, other.text])), []);
  }
});
