// The browser's part of scripts/bench: the console's first load, and a simulated day in one open page.
import { Product } from "../tests/browser/harness.js";

const CONSOLE = "/lines/marianske-lazne";
const STEP_S = 60;

/** @type {(what: string, figure: number, most: number, from: string) => void} */
const report = (what, figure, most, from) =>
  console.log(`${what.padEnd(52)} ${figure.toFixed(2).padStart(8)}  ${`≤ ${most}`.padEnd(7)} ${figure <= most ? "met   " : "MISSED"}  ${from}`);

/** @type {(values: number[], percent: number) => number} */
const percentile = (values, percent) => values.toSorted((a, b) => a - b)[Math.ceil((values.length * percent) / 100) - 1];

const product = await Product.training("2026-03-02T08:00:00+01:00");
try {
  const line = await product.exercise("marianske-lazne");
  await line.instruct({ type: "start_traffic", automatic_dispatcher: true, seed: 1 });
  await line.wait(4 * 3600);
  const page = await product.open("dispecer", CONSOLE);
  const tools = await page.context().newCDPSession(page);
  await tools.send("Network.enable");
  await tools.send("Network.clearBrowserCache");
  let [loaded, pushed] = [0, 0];
  tools.on("Network.loadingFinished", (loading) => (loaded += loading.encodedDataLength));
  tools.on("Network.webSocketFrameReceived", ({ response }) => (pushed += Buffer.byteLength(response.payloadData, response.opcode === 1 ? "utf8" : "base64")));
  await page.reload();
  await page.locator("[data-connected]").first().waitFor();
  await page.waitForTimeout(500);
  console.log("\n## browser");
  report("First load of the console, KB", (loaded + pushed) / 1000, 150, `${loaded} B by HTTP, ${pushed} B by websocket`);

  await page.evaluate(() => {
    const tasks = (window.longTasks = []);
    new PerformanceObserver((list) => tasks.push(...list.getEntries().map((task) => task.duration))).observe({ type: "longtask" });
  });
  const minutes = [];
  const workFor = async (hours) => {
    for (let step = 0; step < (hours * 3600) / STEP_S; step += 1) {
      const [before, { now }] = [pushed, await line.wait(STEP_S)];
      await page.locator(".clock", { hasText: new Date(now).toLocaleTimeString("cs", { timeZone: "Europe/Prague" }) }).waitFor();
      minutes.push(pushed - before);
    }
  };
  const weigh = async () => {
    const longTasks = await page.evaluate(() => window.longTasks.splice(0));
    await tools.send("HeapProfiler.collectGarbage");
    await tools.send("HeapProfiler.collectGarbage");
    const [{ nodes }, { usedSize }] = [await tools.send("Memory.getDOMCounters"), await tools.send("Runtime.getHeapUsage")];
    await page.evaluate(() => window.longTasks.splice(0));
    return { longTasks, nodes, heapKb: Math.round(usedSize / 1000) };
  };
  // The first hours let the scripts be compiled. The timetable repeats, so a day later the page shows about the same.
  await workFor(3);
  const first = await weigh();
  await workFor(24);
  const last = await weigh();
  const longTasks = [...first.longTasks, ...last.longTasks];
  report("Tasks over 50 ms while it is updated", longTasks.length, 0, `in ${minutes.length} updates; longest ${Math.max(0, ...longTasks)} ms`);
  report("DOM nodes after a day, to before", last.nodes / first.nodes, 1.05, `${last.nodes} / ${first.nodes}`);
  report("Heap after a day, to before", last.heapKb / first.heapKb, 1.05, `${last.heapKb} / ${first.heapKb} KB`);
  console.log(`A minute of traffic on the wire: p50 ${percentile(minutes, 50)} B, p90 ${percentile(minutes, 90)} B, most ${percentile(minutes, 100)} B`);
} finally {
  await product.stop();
}
