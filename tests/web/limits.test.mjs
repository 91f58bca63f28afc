// Searches that do not end, and what they must not cost.

import assert from "node:assert/strict";
import { pageTest, withBrowser } from "./page.mjs";

withBrowser();

async function running(tab, query) {
  await tab.enter(":set time 1000");
  await tab.type(query);
  await tab.page.locator("#progress:not(:empty)").waitFor();
}

for (const [kind, clauses, query] of [
  ["a Prolog loop", "loop :- repeat, fail.", "ask loop"],
  ["a pure search", "up(N) <- M is N + 1 & up(M).", "ask up(0)"],
  ["bottom-up", ":engine bu\nn(0). n(M) <- n(N) & M is N + 1.", "ask n(X) & X < 0"],
]) {
  pageTest(`Stop ends ${kind}, and the session goes on`, async (tab) => {
    await tab.enter(`kept.\n${clauses}\nlast.`);
    await running(tab, query);
    assert.match(await tab.click("Stop"), /unknown\nnote: .*interrupt/s);
    assert.match(await tab.enter(":undo"), /undone: tell \(\d+\) last/);
    assert.match(await tab.enter(":list kept"), /\) kept\./);
  });
}

pageTest("the editor works during a search, and Escape stops it", async (tab) => {
  await running(tab, "ask repeat, fail");
  await tab.write("p(a.\n");
  await tab.page.locator(".cm-lint-marker-error").waitFor();
  assert.match(await tab.shown(() => tab.box.press("Escape")), /unknown/);
});

pageTest("Stop drops a question, and gives back the lines that were typed ahead", async (tab) => {
  await tab.enter("askable odd.");
  await tab.enter("ask odd");
  assert.match(await tab.click("Stop"), /unknown/);
  await running(tab, "ask repeat, fail");
  await tab.type("tell ahead.");
  await tab.type("ask ahead");
  await tab.box.fill("half a li");
  assert.doesNotMatch(await tab.click("Stop"), /ahead/);
  assert.equal(await tab.box.inputValue(), "tell ahead.\nask ahead\nhalf a li");
});

pageTest("Escape stops a search from the editor, and one that waits at read/1", async (tab) => {
  await running(tab, "ask repeat, fail");
  assert.match(await tab.shown(() => tab.editor.press("Escape")), /unknown/);
  await tab.enter("ask read(X)");
  assert.match(await tab.shown(() => tab.box.press("Escape")), /^unknown/);
  assert.equal(await tab.idle(), "command");
});

pageTest("Stop during a load gives back the query that was waiting for it", async (tab) => {
  await tab.enter(":set time 1000");
  await tab.write(":- repeat, fail.");
  await tab.type("ask waiting");
  await tab.page.locator("#progress:not(:empty)").waitFor();
  await tab.click("Stop");
  assert.equal(await tab.box.inputValue(), "ask waiting");
});

pageTest("Stop at a read ends the query, and is not the end of its input", async (tab) => {
  await tab.enter("ask read(X), assertz(got(X))");
  assert.match(await tab.click("Stop"), /^unknown/);
  assert.match(await tab.enter("ask got(X)"), /\nno/);
});

pageTest("work that never looks at Stop is ended all the same", async (tab) => {
  await tab.enter("kept.");
  // The worker is left waiting for a reply that never comes, as if it were deep in one long operation.
  await tab.page.evaluate(() => {
    const post = Worker.prototype.postMessage;
    Worker.prototype.postMessage = function (message) {
      if (typeof message.value === "boolean") Worker.prototype.postMessage = post;
      else post.call(this, message);
    };
  });
  await tab.type("ask repeat, fail");
  await tab.page.waitForFunction(() => /native code/.test(Worker.prototype.postMessage));
  assert.match(await tab.click("Stop"), /stopped, so the result is unknown/);
  assert.match(await tab.enter("ask kept"), /yes$/);
});

const GROW = "kept. grow(L) :- length(M, 100000), grow([M|L]), !.";

pageTest("the memory limit ends a search", async (tab) => {
  await tab.enter(`${GROW}\n:set time 1000`);
  assert.match(await tab.enter("ask grow([])"), /unknown\nnote: .*memory/s);
  assert.match(await tab.enter("ask kept"), /yes$/);
});

pageTest("running out of the browser's memory loses no clause", async (tab) => {
  await tab.enter(`${GROW}\n:set time 1000\n:set memory 60G`);
  assert.match(await tab.enter("ask grow([])"), /no more memory.*clauses are safe/);
  assert.match(await tab.enter("ask kept"), /yes$/);
});

pageTest("a flood of output is cut short, ends with its verdict, and can be downloaded", async (tab) => {
  const shown = await tab.enter("ask forall(between(1, 200000, _N), writeln(_N))");
  assert.ok(shown.length < 200_000, `${shown.length}`);
  assert.match(shown, /\n199999\n200000\nyes$/);
  const { text } = await tab.downloaded(() => tab.button("Download the rest").click());
  const numbers = `${shown.split("…")[0]}${text}`.match(/^\d+$/gm).map(Number);
  assert.ok(numbers.length === 200_000 && numbers.every((number, at) => number === at + 1));
});
