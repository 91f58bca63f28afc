// What is on the screen is what is asked.

import assert from "node:assert/strict";
import { pageTest, Tab, withBrowser } from "./page.mjs";

withBrowser();

const FAMILY = "parent(tom, ann).\nparent(tom, bob).\n";
const COUNTER = ":- dynamic count/1.\ncount(0).\nbump :- retract(count(N)), M is N + 1, assertz(count(M)).\n";

const all = async (tab, goal) => (await tab.enter(`ask findall(_X, ${goal}, L)`)).match(/^L = (.*)/m)?.[1];

pageTest("with a Prolog file, a goal with a period is asked, until the switch says otherwise", async (tab) => {
  await tab.openFiles({ "family.pl": FAMILY });
  await tab.page.getByRole("button", { name: "Prolog", pressed: true }).waitFor();
  assert.match(await tab.enter("parent(tom, X)."), /^\?- parent.*\nX = ann/m);
  assert.match(await tab.enter(";"), /X = bob/);
  assert.match(await tab.enter(":engine"), /prolog/);
  await tab.reload();
  assert.match(await tab.enter("parent(tom, zebra)."), /\nno$/);
  await tab.assertInForce(["family.pl 2 clauses"]);

  await tab.click("Prolog");
  await tab.write(`${FAMILY}% Edited.`);
  await tab.reload();
  assert.match(await tab.enter("parent(tom, cy)."), /\(3\) parent\(tom, cy\)/);
  await tab.click("Prolog");
  await tab.choose("rivers.pon");
  assert.match(await tab.enter(":engine"), /^ponens> .*auto/ms);
});

for (const command of [":save b2.pon", ":edit a.pl", "[a].", "make."]) {
  pageTest(`after ${command} and a change of file, only the new file answers`, async (tab) => {
    await tab.openFiles({ "a.pl": "p(a).", "b.pl": "p(b)." });
    await tab.enter("tell p(told).");
    await tab.enter(command);
    await tab.choose("b.pl");
    await tab.assertInForce(["b.pl", "told"]);
    assert.equal(await all(tab, "p(_X)"), "[b, told]");
  });
}

pageTest("told clauses that were saved become the file's once it is loaded", async (tab) => {
  for (const line of ["p(1).", ":save mine.pon", ":edit mine.pon"]) await tab.enter(line);
  assert.equal(await all(tab, "p(_X)"), "[1]");
  await tab.assertInForce(["mine.pon 6 clauses"]);
});

pageTest(":undo takes back what was typed, and never a load of the page's", async (tab) => {
  await tab.write("p(1).");
  await tab.enter("p(X).");
  await tab.write("p(2). p(3).");
  assert.match(await tab.enter("ask p(zebra)"), /\nyes/);
  assert.match(await tab.enter(":undo"), /undone: tell .*p\(X\)/);
  assert.match(await tab.enter(":undo"), /nothing to undo/);
  assert.equal(await all(tab, "p(_X)"), "[2, 3]");
  await tab.enter(":redo");
  await tab.reload();
  assert.match(await tab.enter(":list"), /\(1\) p\(2\)\.\n\(2\) p\(3\)\.\n\(3\) p\(X\)\./);
});

pageTest("loading a program again resets what was asserted for its predicates, and nothing else", async (tab) => {
  await tab.openFiles({ "counter.pl": COUNTER });
  await tab.enter("bump, bump, assertz(other(1)).");
  await tab.reload();
  assert.equal(await all(tab, "count(_X)"), "[2]");
  await tab.assertInForce(["counter.pl 1 clause, 1 declaration, 1 retracted", "asserted 2 clauses"]);
  await tab.write(`${COUNTER}% Edited.`);
  assert.equal(await all(tab, "(count(_X) ; other(_X))"), "[0, 1]");
  await tab.enter("bump.");
  await tab.enter("[counter].");
  assert.equal(await all(tab, "count(_X)"), "[0]");
  assert.deepEqual(await tab.fileNames(), ["counter.pl", "rivers.pon"]);
});

pageTest("a file whose every clause is retracted stays so, until it is loaded again", async (tab) => {
  await tab.openFiles({ "one.pl": "count(0)." });
  await tab.enter("retract(count(0)), assertz(count(1)).");
  assert.equal(await all(tab, "count(_X)"), "[1]");
  await tab.assertInForce(["one.pl 1 retracted", "asserted"]);
  await tab.click("Load");
  assert.equal(await all(tab, "count(_X)"), "[0]");
});

pageTest(":clear leaves the editor's file in force, and can be undone", async (tab) => {
  await tab.enter("mine.");
  assert.match(await tab.enter(":clear"), /rivers.pon is in the editor, so it stays in force/);
  await tab.assertInForce(["rivers.pon"]);
  assert.match(await tab.enter("ask flows_into(aare, X) & ~mine"), /X = rhine/);
  await tab.enter(":undo");
  assert.match(await tab.enter("ask flows_into(aare, X) & mine"), /X = rhine\nyes \(1 answer/);
});

pageTest("each source can be looked at and taken out", async (tab) => {
  await tab.openFiles({ "a.pon": "p(a).", "k.pl": ":- consult(lib).\np(k).", "lib.pl": "p(lib).", "t.csv": "t\n" });
  for (const line of [":load k.pl", ":import t.csv as p noheader", "p(told).", "ask assertz(p(asserted))"])
    await tab.enter(line);
  await tab.assertInForce(["a.pon", "k.pl", "lib.pl 1 clause, through k.pl", "t.csv", "told", "asserted"]);
  assert.match(await tab.click(/^told/), /^What was told\n\(\d+\) p\(told\)\.$/);
  assert.match(await tab.click(/^asserted/), /^What was asserted\n\(\d+\) p\(asserted\)\.$/);
  assert.match(await tab.click(/^lib\.pl/), /\n\(\d+\) p\(lib\)\.$/);
  const left = {
    "k.pl": "[a, t, told, asserted]",
    told: "[a, t, asserted]",
    "a.pon": "[t, asserted]",
    asserted: "[t]",
    "t.csv": "[]",
  };
  for (const [source, answers] of Object.entries(left)) {
    await tab.click(`Take out ${source}`);
    assert.equal(await all(tab, "p(_X)"), answers, source);
  }
  await tab.assertInForce([]);
  await tab.page.getByText("Not in force until").waitFor();
  assert.match(await tab.enter(":undo"), /undone: :unload t.csv/);
  assert.match(await tab.enter(":undo"), /undone: taking out what was asserted/);
  assert.equal(await all(tab, "p(_X)"), "[t, asserted]");
  await tab.click("Load");
  await tab.assertInForce(["t.csv", "a.pon 1 clause"]);
});

pageTest("taking out a file can be undone, with the file that it consults", async (tab) => {
  await tab.openFiles({ "main.pl": ":- consult(lib).\np(main).", "lib.pl": "p(lib)." });
  await tab.enter("tell p(told).");
  for (const takeOut of [() => tab.click("Take out main.pl"), () => tab.enter(":unload main.pl")]) {
    await takeOut();
    await tab.assertInForce(["told"]);
    assert.match(await tab.enter(":undo"), /undone: :unload main.pl/);
    assert.equal(await all(tab, "p(_X)"), "[lib, main, told]");
  }
});

pageTest("a global variable goes with the text that set it, and a file with errors is marked", async (tab) => {
  await tab.openFiles({ "a.pl": ":- nb_setval(k, old).\np(1)." });
  assert.match(await tab.enter("nb_getval(k, X)."), /X = old/);
  await tab.write("p(1).\np(2 .");
  assert.doesNotMatch(await tab.enter("nb_getval(k, X)."), /X = old/);
  await tab.assertInForce(["a.pl 1 clause, loaded with errors"]);
});

pageTest("an imported table and a consulted file are followed as they change, come and go", async (tab) => {
  await tab.openFiles({ "main.pl": ":- consult(lib).\nq(X) :- p(X).", "t.csv": "one\n" });
  await tab.editor.locator(".caution").first().waitFor();
  assert.equal(await tab.page.getByRole("list", { name: "Mistakes" }).innerText(), "");
  await tab.enter(":import t.csv as p noheader");
  await tab.choose("t.csv");
  await tab.write("two\n");
  assert.equal(await all(tab, "q(_X)"), "[two]");
  await tab.openFiles({ "main.pl": ":- consult(lib).\nq(X) :- p(X).", "lib.pl": "p(lib)." });
  assert.equal(await all(tab, "q(_X)"), "[two, lib]");
  await tab.choose("rivers.pon");
  await tab.assertInForce(["rivers.pon", "t.csv"]);
  assert.equal(await all(tab, "p(_X)"), "[two]");
});

pageTest("a saved session does not bring back an earlier text of the editor's file", async (tab) => {
  await tab.write("p(old).");
  await tab.enter(":save s.ron");
  await tab.write("p(new).");
  await tab.enter(":load s.ron");
  assert.equal(await all(tab, "p(_X)"), "[new]");
});

pageTest("a recording follows the edits that are made during it", async (tab) => {
  await tab.write("p(1).");
  await tab.enter(":record demo.pon");
  await tab.write("p(2).");
  for (const line of ["ask p(X)", ":record off"]) await tab.enter(line);
  assert.match(await tab.enter(":replay --fresh demo.pon"), /ask p\(X\)\nX = 2\nyes \(1 answer/);
});

pageTest("a file that another tab has deleted leaves the editor and the knowledge base", async (first, context) => {
  await first.openFiles({ "gone.pon": "gone." });
  await first.enter("ask gone");
  const second = await Tab.open(context);
  await second.button("Delete").click();
  await second.button("Delete it").click();
  await second.showing("rivers.pon");
  assert.match(await first.enter("ask gone"), /\nno/);
  assert.match(await first.log.textContent(), /another tab has deleted or renamed gone.pon/);
  assert.doesNotMatch(await first.log.textContent(), /error/);
  assert.deepEqual(await first.fileNames(), ["rivers.pon"]);
  await first.assertInForce(["rivers.pon"]);
});
