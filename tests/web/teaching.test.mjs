// Lessons and practice, and where a verdict leads.

import assert from "node:assert/strict";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { PHONE, pageTest, ROOT, withBrowser } from "./page.mjs";

withBrowser();

const lessons = readdirSync(join(ROOT, "sessions")).filter((name) => name.endsWith(".pon"));

// The terminal's own tests hold it to the same recorded output. Only where a long line is folded may differ.
pageTest("every lesson gives the results that it has recorded", async (tab) => {
  assert.ok(lessons.length >= 16);
  // A script is recorded at 80 columns.
  await tab.page.evaluate(() => {
    const post = Worker.prototype.postMessage;
    Worker.prototype.postMessage = function (message) {
      if (message.value?.order === "enter") message.value.columns = 80;
      post.call(this, message);
    };
  });
  const letters = (text) => text.replace(/[\s│]/g, "");
  for (const name of lessons) {
    await tab.log.evaluate((log) => log.replaceChildren());
    await tab.enter(`:replay ${name.replace(".pon", "")}`);
    // Its last command waits for the student's answers, where the recording only lists the questions.
    const [script] = readFileSync(join(ROOT, "sessions", name), "utf8").split(/^:practice/m);
    // A reply is shown, but a key for the debugger is not, here as in the terminal.
    const recorded = script.match(/^%(\||>(?! debugger: )).*/gm).map((line) => line.slice(2));
    const shown = await tab.log.evaluate((log) => {
      const blocks = [...log.querySelectorAll(".input, .result, .output, .error")];
      const end = blocks.findLastIndex((block) => block.matches(".input"));
      return blocks.slice(0, end).flatMap((block) => (block.matches(".input") ? [] : block.textContent));
    });
    assert.equal(letters(shown.join("")), letters(recorded.join("")), name);
    assert.equal(await tab.idle(), "answer", name);
    await tab.enter(":stop");
  }
});

pageTest("a lesson is a click away, can be left and resumed, and leaves the student's clauses alone", async (tab) => {
  await tab.enter("mine.");
  assert.match(await tab.click("Start the first lesson"), /A knowledge base is a set of clauses.*tell raining/s);
  assert.match(await tab.shown(() => tab.page.keyboard.press("Enter")), /^\(1\) raining\./);
  assert.match(await tab.enter("ask mine"), /\nno/);
  await tab.click("Resume");
  assert.match(await tab.click("Run it"), /outside\./);
  await tab.click("Try things myself");
  await tab.button("Lessons").click();
  await tab.page.getByRole("dialog").getByRole("listitem").first().waitFor();
  assert.equal(await tab.page.getByRole("dialog").getByRole("listitem").count(), lessons.length);
  await tab.page.getByRole("dialog").getByRole("button", { name: /cut/i }).click();
  await tab.log.getByText("--fresh cut").waitFor();
  assert.match(await tab.click("End"), /your knowledge base is back/);
  assert.match(await tab.enter("ask mine & ~raining"), /\nyes/);
});

pageTest("practice is a click away, and checks each answer", async (tab) => {
  assert.match(await tab.click("Try an exercise"), /Question 1/);
  assert.match(await tab.enter(":practice lesson first-steps"), /Does late follow/);
  assert.doesNotMatch(await tab.enter("yes"), /^right/);
  assert.match(await tab.enter("no"), /^right/);
  await tab.button("Practice").click();
  await tab.button("unification").click();
  await tab.log
    .getByText(/unifier/)
    .first()
    .waitFor();
});

pageTest("practice has a button for each of its commands", async (tab) => {
  await tab.enter(":practice top-down");
  assert.match(await tab.click(":hint"), /begin with yes/);
  assert.match(await tab.click(":stop"), /practice is over/);
});

pageTest("a verdict offers its next step", async (tab) => {
  assert.match(await tab.enter("ask drains_to(rine, north_sea)"), /\nno\n.*did you mean rhine\?/);
  assert.equal(await tab.button("How?").count(), 0);
  assert.match(await tab.click("Why not?"), /flows_into\(rine, north_sea\)/);
  await tab.enter("ask drains_to(rhine, north_sea)");
  assert.equal(await tab.button("Why not?").count(), 0);
  assert.match(await tab.click("How?"), /flows_into\(rhine, north_sea\)/);
});

pageTest(
  "in the first lesson, a right clause after a wrong one is right, and the next lesson is a click",
  async (tab) => {
    await tab.enter(":replay first-steps");
    await tab.enter("no");
    assert.match(await tab.enter("on_time <- awake."), /^not yet/);
    assert.match(await tab.enter("on_time <- awake & bus."), /^right: without your earlier `on_time <- awake\.`/);
    assert.match(await tab.click("Next lesson"), /--fresh bottom-up/);
    assert.equal(await tab.idle(), "pause");
  },
);

pageTest("typing the command that a lesson shows runs it once", async (tab) => {
  await tab.click("Start the first lesson");
  assert.match(await tab.enter("tell raining."), /^\(1\) raining\.\n.*tell outside\.$/);
  assert.match(await tab.enter("outside."), /^\(2\) outside\./);
  assert.equal(await tab.idle(), "pause");
});

pageTest("a double click on :skip skips one question", async (tab) => {
  await tab.enter(":practice lesson first-steps");
  const { mouse } = tab.page;
  await tab.shown(() => tab.button(":skip").click());
  await mouse.down({ clickCount: 2 }).then(() => mouse.up({ clickCount: 2 }));
  assert.match(await tab.click(":stop"), /0 of 1 question/);
});

for (const [device, options] of Object.entries({ laptop: {}, phone: PHONE })) {
  pageTest(
    `on a ${device}, an exercise's clauses stay in sight, and In force names no file`,
    async (tab) => {
      const given = tab.page.getByRole("region", { name: /clauses of this lesson/ });
      await tab.enter(":practice lesson first-steps");
      for (let hints = 0; hints < 8; hints++) await tab.click(":hint");
      assert.ok(await tab.isInSight(given.getByText("(6)")));
      await tab.assertInForce([]);
      await tab.click(":stop");
      assert.equal(await given.count(), 0);
      await tab.assertInForce(["rivers.pon"]);
    },
    options,
  );
}

pageTest("a picture of models has no two rows alike, and one of entailment marks the counter-models", async (tab) => {
  await tab.enter(":models");
  const rows = (await tab.log.getByRole("img").textContent()).replace(/\s+/g, " ").split("M ∪").slice(1);
  assert.deepEqual([rows.length, new Set(rows).size], [15, 15]);
  await tab.write("wet <- rain.");
  await tab.enter(":entails wet");
  const marked = await tab.log
    .getByRole("img")
    .last()
    .evaluate((svg) => {
      const holds = (band, { y }) => y > band.y && y < band.y + band.height;
      const bands = [...svg.querySelectorAll("g rect")].map((band) => band.getBoundingClientRect());
      const labels = [...svg.querySelectorAll("g text")].filter((text) => /model$/.test(text.textContent));
      return labels.map((text) => [text.textContent, bands.some((band) => holds(band, text.getBoundingClientRect()))]);
    });
  assert.deepEqual(marked, [
    ["counter-model", true],
    ["model", false],
    ["model", false],
  ]);
});

pageTest("the zoom buttons stay under the pointer", async (tab) => {
  await tab.enter(":tree drains_to(reuss, W)");
  for (const name of ["Zoom out", "Zoom in"]) {
    await tab.button(name).hover();
    const before = await tab.button(name).boundingBox();
    for (let clicks = 0; clicks < 5; clicks++) await tab.page.mouse.click(before.x + 8, before.y + 8);
    assert.deepEqual(await tab.button(name).boundingBox(), before, name);
  }
});

pageTest(":help keys gives the keys of the page", async (tab) => {
  const keys = await tab.enter(":help keys");
  assert.match(keys, /Escape/);
  assert.doesNotMatch(keys, /Ctrl-[RD]/);
});
