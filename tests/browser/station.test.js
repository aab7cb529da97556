// A signalled station, worked from the reliéf.
import assert from "node:assert/strict";
import { after, before, test } from "node:test";
import { Product, button, clickOn, closed, drawn, next } from "./harness.js";

const LINE = "/lines/trebivlice";
let product;

before(async () => (product = await Product.training()));
after(() => product.finish());

test("two trains meet, on routes set by two clicks, and their numbers draw the graph", async () => {
  const line = await product.exercise("trebivlice");
  const roll = (vehicle, to_m) => line.instruct({ type: "move_vehicle", vehicle, to_m });
  const aspects = async (...names) => {
    const { elements } = await line.state();
    return names.map((name) => elements[`signal.Tv.${name}`].aspect);
  };
  const page = await product.open("dispecer", LINE);
  const route = async (signal, end) => {
    await clickOn(page, `signal.Tv.${signal}`);
    const box = await drawn(page, end).locator(".area").first().boundingBox();
    await page.mouse.click(box.x + box.width / 4, box.y + box.height / 2);
    await closed(page);
  };

  for (const [train, at] of [["1", "Tb"], ["2", "Le"]]) {
    await line.command("add_train", { train, at });
    await line.command("set_line_direction", { from: at, to: "Tv" });
  }
  for (const [vehicle, to_m] of [["a", 3900], ["b", 20800], ["a", 11000], ["b", 14500]]) await roll(vehicle, to_m);
  await page.locator("#train-1").getByText("potřebuje vjezd").waitFor();
  await route("L", "track.Tv.1");
  await route("S", "track.Tv.3");
  await line.wait(90);
  assert.deepEqual(await aspects("L", "S"), ["proceed", "proceed"]);
  await roll("a", 13000);
  await roll("b", 12950);
  await page.locator("#train-1").getByText("kolej 1").waitFor();
  await page.locator("#train-2").getByText("kolej 3").waitFor();

  await line.wait(120);
  for (const [train, toward, signal] of [["1", "Le", "L1"], ["2", "Tb", "S3"]]) {
    await next(page, train, `→ ${toward}`).click();
    await page.getByText(`Vlaková cesta od ${signal} `).first().waitFor();
  }
  await line.wait(90);
  assert.deepEqual(await aspects("L1", "S3"), ["proceed", "proceed"]);
  await roll("a", 21200);
  await roll("b", 3500);
  await page.locator("#train-1").getByText("v Libčevsi").waitFor();
  await page.locator("#train-2").getByText("v Třebenicích").waitFor();
  assert.deepEqual((await line.state()).alarms, []);
  await page.goto(`${product.address}${LINE}/graph`);
  assert.ok((await page.locator(".day-graph .run").count()) >= 2);
});

test("the locking table lists every route, and an emergency route asks first", async () => {
  const line = await product.exercise("trebivlice");
  await line.instruct({ type: "set_fault", element: "crossing.12781", fault: "failed" });
  const page = await product.open("dispecer", LINE);
  await clickOn(page, "signal.Tv.L");
  await button(page, /Nouzová cesta na kolej 1/).click();
  await page.locator("#dialog").getByText("12,781").filter({ visible: true }).first().waitFor();
  assert.equal((await line.state()).elements["signal.Tv.L"].aspect, "stop");
  await page.goto(`${product.address}${LINE}/routes`);
  assert.equal(await page.locator("tbody tr").count(), 24);
});
