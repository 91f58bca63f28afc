// For tests/bench/marking.py: node tests/web/marking-speed.mjs ASSIGNMENT WORK.zip
//
// It prints JSON: the seconds from choosing the zip to having the zip of feedback, the longest time for which the page
// could not have answered a click, and the gradebook.

import { readFileSync } from "node:fs";
import { launch, Tab } from "./page.mjs";

const [assignment, work] = process.argv.slice(2).map((path) => readFileSync(path));
const browser = await launch();
const context = await browser.newContext();
context.setDefaultTimeout(300_000);
const tab = await Tab.open(context);
const download = async (name) => {
  const [file] = await Promise.all([tab.page.waitForEvent("download"), tab.button(name).click()]);
  return readFileSync(await file.path(), "utf8");
};
await tab.openFiles({ "a.pon": assignment });
await tab.button("Mark").click();
await tab.page.evaluate(() => {
  window.pauses = [0];
  const note = (list) => window.pauses.push(...list.getEntries().map((entry) => entry.duration));
  new PerformanceObserver(note).observe({ type: "longtask" });
});
const began = performance.now();
await tab.give("Choose the work", { "work.zip": work });
await tab.page.locator("#class").waitFor();
await download("Feedback");
const seconds = (performance.now() - began) / 1000;
const pause = await tab.page.evaluate(() => Math.max(...window.pauses) / 1000);
console.log(JSON.stringify({ seconds, pause, gradebook: await download("Gradebook") }));
await browser.close();
