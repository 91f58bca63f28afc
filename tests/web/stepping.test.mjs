// The live view of a derivation, and presenting.

import assert from "node:assert/strict";
import { PHONE, pageTest, withBrowser } from "./page.mjs";

withBrowser();

const RULES = "a <- b & c. a <- c. b. c.";
const TWENTY = Array.from({ length: 20 }, (_, number) => `fact_${number}.`).join("\n");

const press = (tab, key) => tab.shown(() => tab.page.keyboard.press(key));

for (const [device, options] of Object.entries({ projector: {}, phone: PHONE })) {
  pageTest(
    `on a ${device}, C and the first choice stay in sight`,
    async (tab) => {
      await tab.write(TWENTY);
      await tab.button("Present").click();
      await tab.enter(":step bu");
      for (let step = 0; step < 12; step++) {
        await tab.click("Next");
        if (step === 5) await tab.enter(":help");
        assert.ok(await tab.isInSight(tab.derivation.locator(".focus").last()), `step ${step}`);
        assert.ok(await tab.isInSight(tab.derivation.getByRole("button").first()), `step ${step}`);
      }
    },
    options,
  );
}

pageTest("the choices outlast a Back too many, a refused choice and :help", async (tab) => {
  await tab.write(RULES);
  await tab.enter(":step sld a");
  assert.ok(await tab.button("Back").isDisabled());
  for (const line of [":back", ":choose 3", ":help", "ask b"]) {
    await tab.enter(line);
    assert.ok(await tab.isInSight(tab.button(/a ← c/)), line);
  }
  assert.match(await tab.click(/a ← c/), /γ1: yes ← c/);
  await tab.click("Leave");
  assert.equal(await tab.derivation.count(), 0);
  assert.match(await tab.log.innerText(), /γ0: yes ← a\nγ1: yes ← c.*left the derivation/s);
});

pageTest("a click on an atom of the newest γ selects it", async (tab) => {
  await tab.write(RULES);
  await tab.enter(":step sld a");
  await tab.click(/a ← b ∧ c/);
  assert.match(await tab.click("c"), /\[2\] c \(selected\)/);
  assert.equal(await tab.button("a").count(), 0);
});

pageTest("bottom-up, :choose takes the atom to add", async (tab) => {
  await tab.write(RULES);
  await tab.enter(":step bu");
  assert.match(await tab.enter(":choose a"), /no clause that can be selected adds a/);
  assert.match(await tab.enter(":choose c"), /C = \{c\}/);
});

pageTest("the stepping lesson goes on at a click on the choice that it shows", async (tab) => {
  await tab.enter(":replay --step --fresh stepping");
  for (let commands = 0; commands < 6; commands++) await tab.click("Run it");
  assert.match(await tab.click(/pass ← exam ∧ project/), /:select 2.*γ1: yes ← exam ∧ project/s);
  assert.equal(await tab.idle(), "pause");
  assert.match(await tab.click(/exam ← studied/), /γ2: yes ← studied ∧ project/);
});

for (const name of ["Back", "Finish", /\(3\) b/]) {
  pageTest(`after an edit, a derivation says that it is old, and ${name} takes no step in it`, async (tab) => {
    await tab.write(RULES);
    await tab.enter(":step sld a");
    await tab.click("Next");
    await tab.write("a <- d. d.");
    await tab.derivation.getByText("The clauses have changed").waitFor();
    await tab.click(name);
    assert.equal(await tab.derivation.count(), 0);
    assert.doesNotMatch(await tab.log.innerText(), /γ2|error/);
    assert.match(await tab.click("Start again"), /γ0: yes ← a.*a ← d/s);
  });
}

pageTest("More answers gives none from an older text", async (tab) => {
  await tab.write("p(1). p(2). p(3).");
  await tab.enter(":set answers 1");
  await tab.enter("ask p(X)");
  await tab.write("p(7). p(8).");
  assert.doesNotMatch(await tab.click("More answers"), /X =|error/);
  assert.match(await tab.click("Start again"), /X = 7/);
});

pageTest(
  "in a presentation, an arrow too many does nothing, and a click in the editor leaves the keys",
  async (tab) => {
    await tab.write(RULES);
    await tab.button("Present").click();
    await tab.enter(":step sld a");
    await tab.editor.click();
    assert.match(await press(tab, "ArrowRight"), /γ1: /);
    for (const key of ["PageUp", "ArrowLeft", "ArrowLeft", ...Array(12).fill("ArrowRight")]) await press(tab, key);
    assert.match(await tab.derivation.innerText(), /no choice is left/);
    assert.doesNotMatch(await tab.log.innerText(), /error/);
    await tab.editor.press("ControlOrMeta+End");
    for (const key of ["d", ".", "ArrowLeft", "e"]) await tab.page.keyboard.press(key);
    assert.equal(await tab.editorText(), `${RULES}de.`);
  },
);

pageTest("in a presentation, the editor is large and has the numbers that derivations cite", async (tab) => {
  const size = () => tab.editor.evaluate((editor) => Number.parseFloat(getComputedStyle(editor).fontSize));
  const numbers = () => tab.page.locator(".clause-numbers .cm-gutterElement:not(:empty)").allTextContents();
  const usual = await size();
  await tab.enter("told.");
  await tab.write("% Rules.\na <-\n  b.\nb. c.\nd.");
  await tab.button("Present").click();
  await tab.page.getByText("(2–3)").waitFor();
  assert.ok((await size()) >= usual * 1.4);
  assert.deepEqual(await numbers(), ["(1)", "(2–3)", "(4)"]);
  await tab.enter(":retract 1");
  assert.deepEqual(await numbers(), ["(2–3)", "(4)"]);
  await tab.assertInForce(["rivers.pon 3 clauses, 1 retracted", "told 1 clause"]);
});

pageTest("a presentation has large type, and steps on the arrow keys", async (tab) => {
  const size = () => tab.log.evaluate((log) => Number.parseFloat(getComputedStyle(log).fontSize));
  const press = (key) => tab.shown(() => tab.page.keyboard.press(key));
  const usual = await size();
  await tab.button("Present").click();
  assert.ok((await size()) >= usual * 1.5);
  await tab.enter(":step sld flows_into(reuss, X) & flows_into(X, Y)");
  assert.match(await press("ArrowRight"), /γ1: yes\(aare, Y\)/);
  assert.match(await press("ArrowLeft"), /γ0: /);
  await tab.enter(":replay --step first-steps");
  assert.match(await press("ArrowRight"), /\(1\) raining\./);
  assert.match(await press("PageDown"), /\(2\) outside\./);
  await press("Escape");
  assert.equal(await size(), usual);
});

pageTest(
  "a choice that is folded over several lines is one button",
  async (tab) => {
    await tab.enter(":step bu");
    const values = await tab.log.locator("button.choice").evaluateAll((all) => all.map((choice) => choice.value));
    assert.deepEqual(values, [":choose 1", ":choose 2", ":choose 3"]);
  },
  PHONE,
);
