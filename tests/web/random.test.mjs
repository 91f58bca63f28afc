// Random edits, switches, tells and clicks. The reference is a plain record of what should be in force, and a new
// terminal that is given just that.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { pageTest, TERMINAL, withBrowser } from "./page.mjs";

withBrowser();

const NAMES = ["a.pon", "b.pon", "main.pl", "lib.pl"];
const QUERY = "ask findall(_X, (p(_X) ; q(_X) ; n(_X)), _All), msort(_All, L)";
const MOVES = 30;

class Reference {
  texts = { "a.pon": "p(a).", "b.pon": "p(b). q(X) <- p(X).", "main.pl": ":- dynamic n/1.", "lib.pl": "p(lib)." };
  editor = "a.pon";
  isTakenOut = false;
  kept = new Set();
  told = [];
  asserted = [];
  /** What main.pl and the file that it consults were when it was loaded, while it is. */
  main;

  get roots() {
    return [...new Set([...this.kept, ...(this.isTakenOut ? [] : [this.editor])])];
  }

  get consults() {
    return this.roots.includes("main.pl") && this.texts["main.pl"].includes("consult");
  }

  get sources() {
    const own = [this.told.length > 0 && "told", this.asserted.length > 0 && "asserted", this.consults && "lib.pl"];
    return [...new Set([...this.roots, ...own.filter(Boolean)])];
  }

  /** Any command. Only main.pl declares n/1, which is all that is asserted. */
  command() {
    const main = this.roots.includes("main.pl") && this.texts["main.pl"] + (this.consults ? this.texts["lib.pl"] : "");
    if (main && main !== this.main) this.asserted = [];
    this.main = main;
  }

  answer() {
    const folder = mkdtempSync(join(tmpdir(), "ponens-random-"));
    for (const name of NAMES) writeFileSync(join(folder, name), this.texts[name]);
    const lines = [...this.told, ...this.asserted].map((clause) => `tell ${clause}.`).concat(QUERY);
    const output = execFileSync(TERMINAL, [...this.roots, ...lines.flatMap((line) => ["-e", line])], {
      cwd: folder,
      stdio: "pipe",
    });
    rmSync(folder, { recursive: true });
    return `${output}`.match(/^L = .*/m)[0];
  }
}

function moves(tab, reference, pick, fresh) {
  const enter = (line) => {
    reference.command();
    return tab.enter(line);
  };
  const edit = async () => {
    const { editor, texts } = reference;
    const clauses = [`p(${fresh()}).`, pick(["", "q(X) :- p(X).", `q(${fresh()}).`])];
    // Whether lib.pl is consulted changes only when the file is loaded, so In force is checked after that.
    const opening = editor === "main.pl" ? [":- dynamic n/1.", pick(["", ":- consult(lib)."])] : [];
    texts[editor] = [...opening, ...clauses].join("\n");
    reference.isTakenOut = false;
    await tab.write(texts[editor]);
  };
  const choose = async () => {
    reference.editor = pick(NAMES.filter((name) => name !== reference.editor));
    reference.isTakenOut = false;
    await tab.choose(reference.editor);
  };
  return {
    edit,
    choose,
    editAndChoose: () => edit().then(choose),
    async tell() {
      reference.told.push(`p(${fresh()})`);
      await enter(`tell ${reference.told.at(-1)}.`);
    },
    async assert() {
      const fact = `n(${fresh()})`;
      await enter(`ask assertz(${fact})`);
      reference.asserted.push(fact);
    },
    async slipAndUndo() {
      await enter("tell p(slip).");
      await edit();
      await enter("ask true");
      assert.match(await tab.enter(":undo"), /undone: tell .*slip/);
    },
    async load() {
      const name = pick(["a.pon", "b.pon"]);
      await enter(`:load ${name}`);
      reference.kept.add(name);
    },
    save: () => enter(`:save saved-${fresh()}.pon`),
    async takeOut() {
      const source = pick(reference.sources.filter((one) => one !== "lib.pl" || !reference.consults));
      if (source === undefined) return;
      await tab.click(`Take out ${source}`);
      if (NAMES.includes(source)) reference.kept.delete(source);
      else reference[source] = [];
      reference.isTakenOut ||= source === reference.editor;
    },
    async clear() {
      await enter(":clear");
      Object.assign(reference, { kept: new Set(), told: [], asserted: [], main: undefined });
    },
    async stepAndEdit() {
      await enter(":step sld p(X)");
      await edit();
      reference.command();
      assert.doesNotMatch(await tab.click("Finish"), /γ1/);
    },
    async reload() {
      await tab.reload();
      reference.isTakenOut = false;
    },
  };
}

for (let seed = 1; seed <= Number(process.env.SEEDS ?? 3); seed++) {
  pageTest(`In force and the answers follow random moves, with seed ${seed}`, async (tab) => {
    let [state, serial] = [seed * 7919, 0];
    const pick = (items) => {
      state = (state * 48271) % 2147483647;
      return items[state % items.length];
    };
    const reference = new Reference();
    const all = Object.entries(moves(tab, reference, pick, () => `c${serial++}`));
    await tab.openFiles(reference.texts);
    const made = [];
    while (made.length < MOVES) {
      const [name, move] = pick(all);
      made.push(name);
      await move();
      const isKnown = !reference.roots.includes("main.pl");
      if (isKnown) await tab.assertInForce(reference.sources, `before asking, after ${made}`);
      reference.command();
      assert.equal((await tab.enter(QUERY)).match(/^L = .*/m)?.[0], reference.answer(), `after ${made}`);
      await tab.assertInForce(reference.sources, `after ${made}`);
    }
  });
}
