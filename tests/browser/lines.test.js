// Every bundled line can be worked with nothing but the buttons of what-is-next.
import assert from "node:assert/strict";
import { after, before, test } from "node:test";
import { Product, misfits, workCalls } from "./harness.js";

/** A whole shift is `SHIFT_MINUTES=480`. */
const MINUTES = Number(process.env.SHIFT_MINUTES ?? 60);
let product;

before(async () => (product = await Product.training("2026-03-02T06:00:00+01:00")));
after(() => product.finish());

for (const id of ["marianske-lazne", "nejdek", "strakonice", "trebivlice"]) {
  test(`a dispatcher keeps the trains of ${id} moving by clicks`, async () => {
    const line = await product.exercise(id);
    await line.instruct({ type: "start_traffic", seed: 2 });
    const page = await product.open("dispecer", `/lines/${id}`, { width: 1366, height: 768 });
    await workCalls(product, page, MINUTES);
    const { alarms, trains } = await line.state();
    assert.deepEqual([alarms, await misfits(page)], [[], []]);
    assert.ok(trains.length <= 3, JSON.stringify(trains));
    assert.ok((await page.locator("#graph-actual .run").last().boundingBox()).width > 0);
    assert.ok((await page.locator("#graph-actual .train-number").count()) >= 2);
    await line.instruct({ type: "stop_traffic" });
    await page.context().close();
  });
}
