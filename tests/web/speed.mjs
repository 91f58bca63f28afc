// The page beside the native program: node tests/web/speed.mjs target/release/ponens [PROGRAM...]
//
// It gives the time to a first answer, and then that of each program in tests/bench/prolog: the least of three runs.

import { execFileSync } from "node:child_process";
import { readdirSync, readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { ADDRESS, FILE, launch, ROOT, Tab } from "./page.mjs";

const [binary, ...chosen] = process.argv.slice(2);
const PROGRAMS = join(ROOT, "tests/bench/prolog");
const SET_UP = ":set time 300";
const QUERY = "ask bench(R)";

async function least(measure) {
  const runs = [await measure(), await measure(), await measure()];
  return runs.reduce((best, run) => (run.ms < best.ms ? run : best));
}

const answerIn = (text) => text.match(/^R = .*/m)?.[0];

/** Enters a line within the page, so that the time has nothing of the driver's. Both times count from opening. */
function timed(line) {
  return new Promise((resolve) => {
    const [box, log, began] = [document.getElementById("command"), document.getElementById("log"), performance.now()];
    new MutationObserver(() => {
      const text = log.lastElementChild.textContent;
      if (/R = .*\n(yes|no|unknown)/.test(text)) resolve({ began, ended: performance.now(), text });
    }).observe(log, { childList: true, subtree: true });
    box.value = line;
    box.dispatchEvent(new KeyboardEvent("keydown", { key: "Enter" }));
  });
}

async function inNewProfile(browser, work) {
  const context = await browser.newContext();
  context.setDefaultTimeout(300_000);
  return work(context).finally(() => context.close());
}

/** A new profile keeps the browser busy for a while, unless it is given a `rest` first. */
async function firstAnswer(context, rest) {
  const page = await context.newPage();
  await page.waitForTimeout(rest);
  await page.goto(ADDRESS, { waitUntil: "domcontentloaded" });
  return { ms: (await page.evaluate(timed, "ask drains_to(aare, R) & R = rhine")).ended };
}

async function inPage(context, name) {
  const tab = await Tab.open(context);
  await tab.openFiles({ [name]: readFileSync(join(PROGRAMS, name)) });
  await tab.enter(SET_UP);
  const { began, ended, text } = await tab.page.evaluate(timed, QUERY);
  return { ms: ended - began, answer: text.match(/R = .*/)[0] };
}

function native(name) {
  const began = performance.now();
  const text = execFileSync(binary, [join(PROGRAMS, name), "-e", SET_UP, "-e", QUERY], { stdio: "pipe" });
  return { ms: performance.now() - began, answer: answerIn(text.toString()) };
}

const browser = await launch();
const busy = await least(() => inNewProfile(browser, (context) => firstAnswer(context, 0)));
const idle = await least(() => inNewProfile(browser, (context) => firstAnswer(context, 2000)));
console.log(`${statSync(FILE).size} bytes; first answer ${idle.ms.toFixed(0)} ms after opening,`);
console.log(`or ${busy.ms.toFixed(0)} ms while the browser is still starting\n`);
console.log("| program | native ms | page ms | ratio |\n|---|---|---|---|");
const ratios = [];
for (const name of chosen.length > 0 ? chosen.map((one) => `${one}.pl`) : readdirSync(PROGRAMS)) {
  const own = await least(() => native(name));
  const page = await least(() => inNewProfile(browser, (context) => inPage(context, name)));
  if (page.answer !== own.answer) throw new Error(`${name}: the page gave ${page.answer}, not ${own.answer}`);
  ratios.push(page.ms / own.ms);
  console.log(`| ${name} | ${own.ms.toFixed(0)} | ${page.ms.toFixed(0)} | ${ratios.at(-1).toFixed(1)} |`);
}
const mean = Math.exp(ratios.reduce((sum, ratio) => sum + Math.log(ratio), 0) / ratios.length);
console.log(`\ngeometric mean ${mean.toFixed(2)}, worst ${Math.max(...ratios).toFixed(2)}`);
await browser.close();
