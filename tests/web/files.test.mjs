// The editor, files, and work that must outlast the page.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { pageTest, Tab, withBrowser } from "./page.mjs";

withBrowser();

pageTest("the editor colours its text, and marks mistakes where they are", async (tab) => {
  await tab.write("% 😀 two units\nlikes(X, tea) <- awake(X).\nlikes(sam coffee).\n");
  await tab.button(/^Line 3: /).waitFor();
  assert.deepEqual(await tab.page.locator(".cm-lintRange-error").allTextContents(), ["coffee"]);
  assert.deepEqual(await tab.editor.locator(".caution").allTextContents(), ["X", "X"]);
  await tab.write("awake(sam).\nlikes(Who, tea) <- awake(Woh).\n");
  await tab.button(/^Line 2: singleton/).waitFor();
  assert.equal(await tab.page.locator(".cm-lintRange-error").count(), 0);
});

pageTest("a query sees the editor's text as it stands, and what was told", async (tab) => {
  await tab.enter("told(1).");
  await tab.write("p(1).");
  assert.match(await tab.enter("ask p(X) & told(X)"), /X = 1\nyes/);
  await tab.write("p(2).");
  assert.match(
    await tab.enter("ask p(X) & told(Y)"),
    /loaded 1 clause from rivers.pon\n.*\nX = 2, Y = 1\nyes \(1 answer\)/s,
  );
  assert.doesNotMatch(await tab.enter("ask p(X)"), /loaded/);
});

pageTest("another file in the editor takes the place of the last one", async (tab) => {
  await tab.enter("ask true");
  await tab.openFiles({ "my family.pl": "max(X, Y, X) :- X >= Y, !.\nmax(_, Y, Y).\n" });
  assert.match(await tab.enter("ask max(1, 2, M)"), /M = 2/);
  assert.doesNotMatch(await tab.enter(":list"), /flows_into/);
  await tab.choose("rivers.pon");
  assert.match(await tab.enter("ask flows_into(reuss, X)"), /X = aare/);
});

pageTest("switching between files makes no backups", async (tab) => {
  await tab.enter("ask true");
  await tab.openFiles({ "other.pon": "other." });
  assert.match(await tab.enter("ask other"), /from other.pon.*yes$/s);
  assert.deepEqual(await tab.fileNames(), ["other.pon", "rivers.pon"]);
});

pageTest("a file that was loaded by hand stays, and its changes are taken in", async (tab) => {
  await tab.openFiles({ "b.pl": "b(X) :- a(X).", "a.pl": "a(1)." });
  await tab.enter(":load a.pl");
  await tab.choose("a.pl");
  await tab.write("a(2).");
  await tab.choose("b.pl");
  assert.match(await tab.enter("ask b(X)"), /X = 2\nyes \(1 answer/);
  await tab.choose("a.pl");
  await tab.enter("ask a(X)");
  await tab.choose("b.pl");
  assert.match(await tab.enter("ask b(X)"), /X = 2\nyes/);
});

pageTest("no query is answered from an earlier text in silence", async (tab) => {
  const after = async (text) => tab.write(text).then(() => tab.enter("ask v(X)"));
  await after("v(1).");
  await after("v(2).");
  await tab.enter(":undo");
  assert.match(await tab.enter("ask v(X)"), /X = 2\nyes \(1 answer/);

  await tab.click("Start the first lesson");
  await tab.click("Try things myself");
  await tab.write("v(3).");
  await tab.click("Load");
  await tab.reload();
  assert.match(await tab.enter("ask v(X)"), /X = 3\nyes \(1 answer/);

  assert.match(await after("v(4). q :- , ."), /error: .*none of its clauses is in force.*\nno/s);
  assert.match(await tab.enter("ask v(X)"), /none of its clauses is in force.*\nno/s);
  await tab.assertInForce(["rivers.pon has errors, so no clauses"]);
  assert.match(await after("v(5)."), /X = 5\nyes \(1 answer/);
});

pageTest("two tabs on different files each ask their own", async (first, context) => {
  await first.enter("ask true");
  const second = await Tab.open(context);
  await second.openFiles({ "other.pon": "other." });
  assert.match(await second.enter("ask other & ~flows_into(_, _)"), /\nyes/);
  assert.match(await first.enter("ask flows_into(_, _) & ~other"), /\nyes/);
});

pageTest("keys that are typed just before a reload are kept", async (tab) => {
  // No write to IndexedDB ends in time.
  await tab.page.evaluate(() => {
    IDBObjectStore.prototype.get = () => ({});
  });
  await tab.write("last(word).");
  await tab.reload();
  assert.deepEqual([await tab.editorText(), await tab.fileNames()], ["last(word).", ["rivers.pon"]]);
});

pageTest("files are read in any usual encoding, and download as they came", async (tab) => {
  const utf16 = Buffer.from("\uFEFFtown(zürich).\r\n", "utf16le");
  await tab.openFiles({ "towns.pon": utf16, "ages.csv": Buffer.from("name;age\r\nzoë;31\r\n", "latin1") });
  assert.equal(await tab.editorText(), "town(zürich).\n");
  await tab.enter(":import ages.csv as age");
  assert.match(await tab.enter("ask town(T) & age(N, 31)"), /T = zürich, N = zoë/);
  const { name, text } = await tab.downloaded(() => tab.button("Download").click());
  assert.deepEqual([name, text], ["towns.pon", utf16.toString("utf8")]);
  await tab.openFiles({ "notes.pdf": "%PDF-1.7" });
  assert.match(await tab.editorText(), /it is a PDF document/);
});

pageTest("a dropped file never replaces one of the same name", async (tab) => {
  await tab.editor.evaluate((target) => {
    const dataTransfer = new DataTransfer();
    dataTransfer.items.add(new File(["dropped."], "rivers.pon"));
    target.dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true, cancelable: true }));
  });
  await tab.showing("rivers-2.pon");
  assert.deepEqual(await tab.fileNames(), ["rivers-2.pon", "rivers.pon"]);
  assert.match(await tab.enter("ask dropped"), /yes$/);
});

pageTest("files are made and deleted, and :edit opens one", async (tab) => {
  await tab.button("New").click();
  await tab.page.keyboard.type("week1\n");
  await tab.showing("week1.pon");
  await tab.write("fresh.");
  assert.match(await tab.enter("ask fresh"), /yes$/);
  await tab.button("Delete").click();
  await tab.button("Delete it").click();
  await tab.showing("rivers.pon");
  assert.match(await tab.enter("ask fresh"), /\nno/);
  await tab.enter(":edit other.pl");
  await tab.showing("other.pl");
});

pageTest("saved sessions and recorded scripts work as in the terminal", async (tab) => {
  for (const line of [":record demo.pon", "p(1).", "ask p(X)", ":record off", ":save all.ron", ":clear"]) {
    await tab.enter(line);
  }
  assert.match(await tab.enter(":replay --fresh demo.pon"), /X = 1\nyes.*knowledge base is back, with 0 clauses/s);
  assert.match(await tab.enter(":load all.ron"), /restored 6 clauses/);
});

pageTest("work outlasts a reload and a closed tab", async (tab, context) => {
  await tab.write("written(1).");
  await tab.enter("told(2). :set engine sld");
  await tab.enter("ask assertz(asserted(3))");
  await tab.reload();
  await tab.editor.press("ControlOrMeta+End");
  await tab.page.keyboard.type(" unasked(4).");
  await tab.page.close();
  const next = await Tab.open(context);
  assert.match(await next.enter("ask written(A), told(B), asserted(C), unasked(D)"), /A = 1, B = 2, C = 3, D = 4\n/);
  assert.match(await next.enter(":engine"), /sld/);
});

pageTest("two tabs add to one knowledge base", async (first, context) => {
  const second = await Tab.open(context);
  await first.enter("from(first).");
  assert.match(await second.enter("from(second)."), /another tab has changed/);
  await first.write("edited(first).");
  await first.enter("from(first_again).");
  for (const tab of [second, first]) {
    assert.match(await tab.enter("ask from(X) & edited(first)"), /yes \(3 answers\)/);
    assert.equal(await tab.editorText(), "edited(first).");
  }
});

pageTest("a tab that changes the session under another's question loses nothing", async (first, context) => {
  await first.enter("askable sure.");
  const second = await Tab.open(context);
  await first.enter("ask sure");
  await second.enter("from(second).");
  await first.enter("yes");
  const [, backup] = (await first.log.textContent()).match(/is kept as (\S+):/) ?? [];
  assert.ok((await first.fileNames()).includes(backup), backup);
  await first.enter(`:load ${backup}`);
  assert.match(await first.enter("ask from(X)"), /X = second/);
});

pageTest("text that is typed in two tabs at once is kept from both", async (first, context) => {
  const second = await Tab.open(context);
  await first.editor.click();
  await second.write("second.");
  await second.enter("ask second");
  await first.page.keyboard.insertText("first.");
  await first.showing("rivers-2.pon");
  assert.match(await first.editorText(), /first\./);
  await second.reload();
  await second.choose("rivers.pon");
  assert.match(await second.enter("ask second"), /yes$/);
});

pageTest("when storage is full, a change is refused and the editor says so", async (tab) => {
  await tab.enter("before.");
  await tab.page.evaluate(() => {
    IDBObjectStore.prototype.put = () => {
      throw new DOMException("full", "QuotaExceededError");
    };
  });
  assert.match(await tab.enter("after."), /error: .*is full/);
  await tab.write("unstored.");
  await tab.log.getByText(/could not be stored/).waitFor();
  assert.equal((await tab.downloaded(() => tab.button("Download").click())).text, "unstored.");
});

pageTest(
  "with no storage the page warns, and works",
  async (tab) => {
    assert.match(await tab.log.textContent(), /lets the page store nothing/);
    assert.match(await tab.enter("ask flows_into(aare, X)"), /X = rhine/);
  },
  { prepare: () => Object.defineProperty(window, "indexedDB", { value: undefined }) },
);

pageTest("a file that was saved is loaded whole once it is chosen", async (tab) => {
  await tab.enter("tell told.");
  await tab.enter(":save snap.pon");
  await tab.choose("snap.pon");
  assert.match(await tab.enter("ask flows_into(reuss, X)"), /X = aare/);
});

pageTest("an example loads its clauses again after they were cleared", async (tab) => {
  await tab.enter(":clear");
  assert.match(await tab.click("ask drains_to(reuss, Water)"), /Water = north_sea/);
});

pageTest("the editor marks a period that is missing", async (tab) => {
  await tab.write("a.\nt <- a\nu.");
  await tab.button(/^Line 2: .*period/).click();
  await tab.page.keyboard.type(".");
  assert.equal(await tab.editorText(), "a.\nt <- a.\nu.");
});

pageTest("the editor can undo in a file after another was shown, and Tab indents", async (tab) => {
  await tab.openFiles({ "a.pon": "first." });
  await tab.write("second.");
  await tab.choose("rivers.pon");
  await tab.choose("a.pon");
  await tab.editor.press("ControlOrMeta+z");
  await tab.editor.press("Tab");
  assert.equal(await tab.editorText(), "    first.");
});

pageTest("a file is renamed, never onto another, and the chooser shows a long name whole", async (tab) => {
  const name = "week-3-family-relations.pl";
  await tab.openFiles({ "a.pon": "p(1)." });
  await tab.enter("ask p(X)");
  await tab.button("Rename").click();
  await tab.page.keyboard.type("rivers\n");
  await tab.page.getByText("You have another file called rivers.pon").waitFor();
  await tab.page.keyboard.type(`${name}\n`);
  await tab.showing(name);
  assert.match(await tab.enter("p(X)."), /X = 1\nyes \(1 answer\)/);
  await tab.reload();
  assert.deepEqual(await tab.fileNames(), ["rivers.pon", name]);
  await tab.assertInForce([`${name} 1 clause`]);
  const spare = await tab.page.getByRole("combobox", { name: "File" }).evaluate((chooser) => {
    const pen = Object.assign(document.createElement("canvas").getContext("2d"), {
      font: getComputedStyle(chooser).font,
    });
    return chooser.clientWidth - pen.measureText(chooser.value).width;
  });
  assert.ok(spare > 40, `${spare}`);
});

pageTest("a file with CRLF keeps it when it is edited", async (tab) => {
  await tab.openFiles({ "dos.pl": "a.\r\nb.\r\n" });
  await tab.editor.press("ControlOrMeta+End");
  await tab.page.keyboard.type("c.\n");
  assert.equal((await tab.downloaded(() => tab.button("Download").click())).text, "a.\r\nb.\r\nc.\r\n");
});

pageTest(
  "work goes on after the browser has closed the database",
  async (tab) => {
    await tab.enter("before.");
    await tab.page.evaluate(() => window.connections.map((connection) => connection.close()));
    await tab.write("written.");
    assert.doesNotMatch(await tab.enter("after."), /error|warning/);
    await tab.reload();
    assert.match(await tab.enter("ask before & written & after"), /\nyes$/);
  },
  {
    prepare: () => {
      const transaction = IDBDatabase.prototype.transaction;
      window.connections = [];
      IDBDatabase.prototype.transaction = function (...given) {
        window.connections.push(this);
        return transaction.apply(this, given);
      };
    },
  },
);

pageTest("a file's mistake is marked only where no other file could mend it", async (tab) => {
  await tab.openFiles({ "a.pl": "p(X) :- helper(X)." });
  await tab.button(/^Line 1: .*helper/).waitFor();
  for (const directive of ["consult(lib)", "[lib]", "ensure_loaded('lib.pl')"]) {
    await tab.write(`:- ${directive}.\np(X, Lone_${directive.length}) :- helper(X).`);
    await tab.button(new RegExp(`^Line 2: singleton.*Lone_${directive.length}`)).waitFor();
    assert.equal(await tab.button(/^Line /).count(), 1, directive);
  }
});

pageTest("what release 2 has stored opens whole", async (tab) => {
  const stored = JSON.parse(readFileSync(new URL("release-2-store.json", import.meta.url), "utf8"))["ponens:own"];
  await tab.page.evaluate(async (stored) => {
    const ended = (request, event) => new Promise((resolve) => request.addEventListener(event, () => resolve(request)));
    const transaction = (await ended(indexedDB.open("ponens:own"), "success")).result.transaction(
      "entries",
      "readwrite",
    );
    const entries = transaction.objectStore("entries");
    entries.clear();
    for (const [key, value] of Object.entries(stored)) {
      entries.put(value.utf8 === undefined ? value : new TextEncoder().encode(value.utf8), key);
    }
    await ended(transaction, "complete");
  }, stored);
  await tab.reload();
  assert.deepEqual(await tab.fileNames(), ["pets.pl", "rivers.pon"]);
  assert.equal(await tab.editorText(), stored["chunk:0:pets.pl"].utf8);
  await tab.assertInForce(["pets.pl 2 clauses, 1 declaration", "told 2 clauses"]);
  await tab.box.press("ArrowUp");
  assert.equal(await tab.box.inputValue(), ":set depth 500");
  assert.match(await tab.enter(":set"), /depth +500/);
  const listing = await tab.enter(":list");
  assert.match(
    listing,
    /\(1\) pet\(rex\)\.\n\(2\) pet\(tom\)\.\n\(3\) likes\(zoe, X\) ← pet\(X\)\.\n\(4\) fed\(rex\)\./,
  );
  assert.match(listing, /dynamic fed\/1/);
  await tab.write(":- dynamic fed/1.\npet(max).");
  assert.match(await tab.enter("likes(zoe, X), fed(Y)."), /X = max, Y = rex/);
});
