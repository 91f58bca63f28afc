// The prompt and the transcript.

import assert from "node:assert/strict";
import { readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { FILE, pageTest, ROOT, withBrowser } from "./page.mjs";

withBrowser();

const STANDARD = "a <- e & f. f <- c. c <- e. e.";

test("the page is at most 5 MB", () => assert.ok(statSync(FILE).size <= 5_000_000, `${statSync(FILE).size}`));

pageTest("the first screen has an example that runs at a click", async (tab) => {
  assert.match(await tab.editorText(), /flows_into\(reuss, aare\)/);
  assert.match(await tab.click("ask drains_to(reuss, Water)"), /Water = north_sea\n.*yes \(3 answers\)/s);
});

pageTest("a line that is entered while the page starts is not lost", async (tab) => {
  await tab.page.reload({ waitUntil: "domcontentloaded" });
  await tab.type("ask X is 6 * 7");
  await tab.log.getByText("X = 42").waitFor();
});

pageTest("a derivation is shown in the textbook's notation", async (tab) => {
  await tab.write(STANDARD);
  assert.match(await tab.enter(":trace sld a"), /^γ0: yes ← a\nγ1: yes ← e ∧ f +\(\d+\) a ← e ∧ f\n.*^γ5: yes ← /ms);
  assert.match(await tab.enter(":trace bu"), /^C = \{a, c, e, f\}/m);
});

pageTest("an unfinished statement goes on in the next line", async (tab) => {
  assert.match(await tab.enter("wet <-"), /\.\.\.>/);
  assert.match(await tab.enter("raining."), /wet ← raining\./);
});

pageTest("the history outlasts a reload, and keeps the line being typed", async (tab) => {
  await tab.enter("ask 1 < 2");
  await tab.enter("ask 2 < 3");
  await tab.reload();
  await tab.box.fill("draft");
  const after = async (key) => tab.box.press(key).then(() => tab.box.inputValue());
  const seen = [];
  for (const key of ["ArrowUp", "ArrowUp", "ArrowUp", "ArrowDown", "ArrowDown"]) seen.push(await after(key));
  assert.deepEqual(seen, ["ask 2 < 3", "ask 1 < 2", "ask 1 < 2", "ask 2 < 3", "draft"]);
});

pageTest("Tab completes commands, predicates and files", async (tab) => {
  const completes = async (typed, whole) => {
    await tab.box.fill(typed);
    await tab.box.press("Tab");
    await tab.page.waitForFunction((whole) => document.getElementById("command").value === whole, whole);
  };
  await completes(":whyn", ":whynot ");
  await completes("ask drai", "ask drains_to");
  await completes(":load riv", ":load rivers.pon");
  await completes("ask atom_c", "ask atom_c");
  await tab.button("atom_chars").click();
  assert.equal(await tab.box.inputValue(), "ask atom_chars");
});

pageTest("an askable is answered by typing or by a click", async (tab) => {
  await tab.enter("askable plugged, switched. lit <- plugged & switched.");
  assert.match(await tab.enter("ask lit"), /Is plugged true\?/);
  assert.match(await tab.enter("why"), /lit ← plugged ∧ switched.*Is plugged true\?/s);
  assert.match(await tab.enter("yes"), /Is switched true\?/);
  assert.equal(await tab.click("no"), "no");
});

pageTest("read/1 waits for a line, and nothing before it runs twice", async (tab) => {
  await tab.enter("greet :- assertz(called), writeln(hello), write('Name? '), read(N), format('hi ~w~n', [N]).");
  assert.match(await tab.enter("ask greet"), /\nhello\nName\?$/);
  assert.equal(await tab.enter("sam."), "hi sam\nyes");
  assert.match(await tab.enter("ask aggregate_all(count, called, N)"), /N = 1\n/);
});

pageTest("every example of the command reference runs without a crash", async (tab) => {
  const rows = readFileSync(join(ROOT, "docs/commands.md"), "utf8").matchAll(/^\| `(:?[a-z]+)[^\n]* `([^`]+)` \|$/gm);
  const examples = [...rows].filter(([, name, example]) => example.startsWith(name)).map((row) => row[2]);
  assert.ok(examples.length > 40, `${examples.length}`);
  for (const example of examples) {
    let shown = await tab.enter(example.replaceAll("\\|", "|"));
    if ((await tab.idle()) !== "command") shown += await tab.click("Stop");
    assert.doesNotMatch(shown, /has a bug|no more memory|there is no command|no editor|nothing here/, example);
    assert.match(shown, /\n./, example);
  }
});

pageTest(":quit says why it does nothing", async (tab) => {
  assert.match(await tab.enter(":quit"), /nothing to quit/);
  assert.match(await tab.enter("ask true"), /yes$/);
});

pageTest("trees, proofs and truth tables are pictures that zoom and download", async (tab) => {
  await tab.write(STANDARD);
  await tab.enter("ask a");
  for (const [number, command] of [":how", ":tree a", ":models"].entries()) {
    await tab.enter(command);
    assert.equal(await tab.log.getByRole("img").count(), number + 1, command);
    const width = async () => (await tab.log.getByRole("img").last().boundingBox()).width;
    const before = await width();
    await tab.button("Zoom in").last().click();
    assert.ok((await width()) > before * 1.2, command);
    await tab.button("Zoom out").last().click();
    assert.ok(Math.abs((await width()) - before) < 1, command);
    const { text } = await tab.downloaded(() => tab.button("Download SVG").last().click());
    await tab.enter(`:export ${number}.svg`);
    assert.equal((await tab.downloaded(() => tab.button(`Download ${number}.svg`).click())).text, text);
  }
});

pageTest("the verdict of a truth table stands under its picture as text", async (tab) => {
  await tab.write("wet <- rain.");
  await tab.enter(":entails wet");
  assert.match(await tab.log.innerText(), /Download SVG.*KB ⊭ wet/s);
});

pageTest("top-down, a click selects an atom and a click chooses a clause", async (tab) => {
  await tab.enter(`${STANDARD} f <- e.`);
  await tab.enter(":step sld a");
  assert.match(await tab.click(/a ← e ∧ f/), /γ1: yes ← e ∧ f/);
  assert.match(await tab.click("[2] f"), /\[2\] f \(selected\)/);
  assert.match(await tab.click(/f ← c/), /γ2: yes ← e ∧ c/);
  assert.equal(await tab.button(/f ← e/).count(), 0, "an earlier choice is no longer open");
  assert.match(await tab.click("Back"), /γ1: yes ← e ∧ f/);
});

pageTest("bottom-up, a click fires a clause", async (tab) => {
  await tab.write("p. q. r <- q.");
  await tab.enter(":step bu");
  assert.match(await tab.click(/adds q/), /C = \{q\}/);
  const twice = await tab.shown(() => tab.button(/r ← q/).dblclick());
  assert.deepEqual(twice.match(/^C = .*?\}|error/gm), ["C = {}", "C = {q}", "C = {q, r}"]);
});

pageTest("users' text stays text in the transcript and its pictures", async (tab) => {
  const name = "'</text></svg><img src=x onerror=alert(1)><script>alert(2)</script>'";
  await tab.enter(`p(${name}).`);
  for (const command of ["ask p(X)", ":how", ":tree p(X)", "ask p(X), write(X)", ":step bu", `oops ${name}`]) {
    assert.match(await tab.enter(command), /\n.*<img src=x/s, command);
  }
  assert.equal(await tab.log.locator("img, script").count(), 0);
});
