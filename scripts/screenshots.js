// Makes docs/screenshots from staged moments. Run `cargo build` first.
import { fileURLToPath } from "node:url";
import { Product, clickOn, next, workCalls } from "../tests/browser/harness.js";

const SMALL = { width: 1366, height: 768 };
const keep = (page, name, options) => page.screenshot({ path: fileURLToPath(new URL(`../docs/screenshots/${name}.png`, import.meta.url)), ...options });

const product = await Product.training("2026-03-02T10:00:00+01:00");
try {
  const line = await product.exercise("marianske-lazne");
  await line.instruct({ type: "start_traffic", automatic_dispatcher: true, seed: 3 });
  await line.wait(3 * 3600 + 20 * 60);
  await line.command("take_duty");
  await line.command("place_label", { element: "section.Tkv-Bre", text: "Práce u trati" });
  await line.command("add_train", { train: "55001", at: "KJ", track: "4", driver_phone: "000 000 001" });
  await line.command("grant_shunting", { train: "55001", until: "2026-03-02T13:45:00+01:00" });
  await line.command("confirm_read_back", { train: "55001" });
  await line.instruct({ type: "set_fault", element: "crossing.27692", fault: "failed" });
  await line.wait(400);
  const page = await product.open("dispecer", "/lines/marianske-lazne");
  for (const name of ["Příjezd", "Souhlas"]) await next(page, "7126", name).click();
  await page.locator("#phrase > q").waitFor();
  await keep(page, "console");
  await page.setViewportSize(SMALL);
  await clickOn(page, "7126");
  await keep(page, "menu");

  const station = await product.exercise("trebivlice");
  await station.instruct({ type: "start_traffic", automatic_dispatcher: true, seed: 3 });
  await station.wait(2 * 3600);
  while (!Object.values((await station.state()).elements).some(({ aspect }) => aspect === "proceed")) await station.wait(30);
  await station.command("take_duty");
  await keep(await product.open("dispecer", "/lines/trebivlice", SMALL), "station");

  const { id } = await product.call("admin", "/lines/marianske-lazne/copies", { trainee: "stridani" });
  await product.call("admin", "/lines/trebivlice/copies", { trainee: "dispecer" });
  await product.call("stridani", `/lines/${id}/exercises`, { exercise: "2-moved-meet" });
  await product.call("stridani", `/lines/${id}/commands`, { type: "take_duty" });
  const trainee = await product.open("stridani", `/lines/${id}`, SMALL);
  await workCalls(product, trainee, 66);
  await trainee.getByRole("link", { name: "Cvičení" }).click();
  await trainee.locator(".goals").waitFor();
  await keep(trainee, "debrief", { fullPage: true, clip: { x: 0, y: 0, width: SMALL.width, height: 1060 } });
  await keep(await product.open("admin", "/training", SMALL), "class");
} finally {
  await product.stop();
}
