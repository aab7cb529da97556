// Makes docs/screenshots from staged moments. Run `cargo build` first.
import { fileURLToPath } from "node:url";
import { Product, clickOn, next, workCalls } from "../tests/browser/harness.js";

const SMALL = { width: 1366, height: 768 };
const keep = (page, name) => page.screenshot({ path: fileURLToPath(new URL(`../docs/screenshots/${name}.png`, import.meta.url)) });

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

  await page.close();
  await line.instruct({ type: "reset" });
  const station = await product.exercise("trebivlice");
  await station.instruct({ type: "start_traffic", seed: 2 });
  const panel = await product.open("dispecer", "/lines/trebivlice", SMALL);
  await workCalls(product, panel, 108);
  await keep(panel, "station");

  const instructor = await product.open("admin", "/training", SMALL);
  await instructor.locator("[name=trainee]").selectOption("stridani");
  await instructor.getByRole("button", { name: "Vytvořit kopii" }).click();
  await instructor.locator("[name=exercise]").selectOption("1-plain-meet");
  await instructor.getByRole("button", { name: "Spustit cvičení" }).click();
  const trainee = await product.open("stridani", "/lines/marianske-lazne-copy-1", { ...SMALL, height: 1000 });
  await trainee.getByRole("button", { name: "Převzít službu" }).click();
  await trainee.locator(".duty.own").waitFor();
  await workCalls(product, trainee, 30);
  await trainee.getByRole("link", { name: "Cvičení" }).click();
  await trainee.locator(".day-graph").waitFor();
  await keep(trainee, "debrief");
} finally {
  await product.stop();
}
