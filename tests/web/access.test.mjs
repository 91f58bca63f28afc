// Themes, phones, the keyboard and screen readers; and what the build says of a missing tool.

import assert from "node:assert/strict";
import { execFileSync, spawnSync } from "node:child_process";
import { mkdtempSync, rmSync, symlinkSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { test } from "node:test";
import { PHONE, pageTest, ROOT, withBrowser } from "./page.mjs";

withBrowser();

for (const colorScheme of ["light", "dark"]) {
  for (const [device, options] of Object.entries({ laptop: {}, phone: PHONE })) {
    pageTest(
      `on a ${device} in the ${colorScheme} theme, all is in view and axe finds no fault`,
      async (tab) => {
        assert.equal(await tab.button("Dark").getAttribute("aria-pressed"), String(colorScheme === "dark"));
        assert.deepEqual(await tab.violations(), []);
        await tab.enter(":tree drains_to(aare, W)");
        await tab.enter("ask p(");
        await tab.enter("");
        await tab.enter(":step sld drains_to(reuss, rhine)");
        await tab.write("p(X) <- q(1, 'a').\nq(a b).");
        await tab.button(/^Line 2/).waitFor();
        assert.deepEqual(await tab.violations(), []);
        const outside = await tab.page
          .locator("header button, .bar > *, #prompt > *, #actions > *")
          .evaluateAll((all) =>
            all
              .filter((one) =>
                ((box) => box.right > innerWidth || box.bottom > innerHeight)(one.getBoundingClientRect()),
              )
              .map((one) => one.outerHTML),
          );
        assert.deepEqual(outside, []);
        assert.ok(await tab.log.evaluate((log) => log.scrollWidth <= log.clientWidth && log.clientHeight > 250));
        for (const name of ["Lessons", "Share link", "Save a copy", "Mark", "New", "Rename", "Delete"]) {
          await tab.button(name).click();
          await tab.page.getByRole("dialog").waitFor();
          assert.deepEqual(await tab.violations(), [], name);
          await tab.page.keyboard.press("Escape");
        }
      },
      { ...options, colorScheme },
    );
  }
}

pageTest("a chosen theme outlasts a reload", async (tab) => {
  const paper = () => tab.page.evaluate(() => getComputedStyle(document.documentElement).backgroundColor);
  const light = await paper();
  await tab.button("Dark").click();
  await tab.reload();
  assert.notEqual(await paper(), light);
});

pageTest("the keyboard reaches every control, and nothing traps it", async (tab) => {
  const { keyboard } = tab.page;
  const focused = () => tab.page.evaluate(() => document.activeElement.ariaLabel ?? document.activeElement.textContent);
  const wanted = ["Enter", "Lessons", "Present", "File", "Open", "Knowledge base", "Transcript", "Try an exercise"];
  const reached = new Set();
  await keyboard.type("ask nothing_like_it");
  await keyboard.press("Tab");
  await tab.page.getByText("no completions").waitFor();
  for (let presses = 0; presses < 36; presses++) {
    // There Tab indents, as the line under the editor says.
    if ((await focused()) === "Knowledge base") await keyboard.press("Escape");
    reached.add(await keyboard.press("Tab").then(focused));
  }
  assert.deepEqual(
    wanted.filter((name) => !reached.has(name)),
    [],
  );

  await tab.enter(":step bu");
  for (let presses = 0; presses < 10 && !/adds/.test(await focused()); presses++) await keyboard.press("Shift+Tab");
  assert.match(await tab.shown(() => keyboard.press("Enter")), /C = \{flows_into\(rhine, north_sea\)\}/);
  assert.equal(await focused(), "Command");
});

test("the build names each tool that is missing", (t) => {
  const bin = mkdtempSync(join(tmpdir(), "ponens-path-"));
  t.after(() => rmSync(bin, { recursive: true }));
  for (const tool of ["bash", "dirname"]) {
    symlinkSync(execFileSync("which", [tool], { encoding: "utf8" }).trim(), join(bin, tool));
  }
  const { status, stderr } = spawnSync(join(ROOT, "src/web/build"), { env: { PATH: bin }, encoding: "utf8" });
  assert.equal(status, 2);
  assert.deepEqual(stderr.match(/^missing \w+/gm), ["missing cargo", "missing node", "missing npm"]);
});

pageTest(
  "in the room that a phone's keyboard leaves, the editor and the prompt can both be used",
  async (tab) => {
    const height = async () => (await tab.page.locator("#editor").boundingBox()).height;
    assert.ok((await height()) >= 40, `${await height()}`);
    await tab.write("p(1).");
    assert.ok((await height()) >= 140, `${await height()}`);
    await tab.box.tap();
    await tab.enter("ask p(X)");
    const heading = tab.page.getByRole("heading", { name: "In force" });
    for (const shown of [tab.log.locator(".good").last(), tab.box, heading]) assert.ok(await tab.isInSight(shown));
  },
  { ...PHONE, viewport: { width: 360, height: 340 } },
);
