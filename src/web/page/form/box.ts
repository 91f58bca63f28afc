// One question of a form: its wording, its clauses, and the box for the answer.

import { button, element } from "../dom";
import type { Appraisal, FormQuestion, Legibility, NextStep } from "../protocol";
import { counted } from "../words";
import { clicks } from "./clicks";

/** The rest after a key before the answer is looked at. */
const REST_MS = 250;
/** More clauses than this are folded, where the question above has the same. */
const MOST_REPEATED = 8;

export interface Listener {
  edited(): void;
  entered(): void;
  appraise(isWanted: () => boolean): Promise<Appraisal | null>;
  /** Absent where the prompt is about other clauses. */
  tryOut?: ((predicate: string) => void) | undefined;
}

function inWords(legibility: Legibility): string {
  switch (legibility.kind) {
    case "blank":
      return "Not answered yet.";
    case "legible":
      return "This can be read.";
    case "forPerson":
      return "A person will read this.";
    case "unknown":
      return "The page cannot tell whether this can be read.";
    case "illegible": {
      const { line, why } = legibility;
      return `${line ? `Line ${line}` : "This"} cannot be read${why ? `: ${why}` : " with confidence; see the question for the form of an answer"}.`;
    }
  }
}

export class Box {
  readonly whole: HTMLElement;
  /** Ends once the answer as it is now has been looked at. */
  legibility: Promise<Legibility>;
  private readonly field = element("textarea", "text");
  private readonly status = element("p", "legibility");
  private readonly offer = element("div", "clicks");
  private readonly tools = element("div", "tools");
  private readonly back = button("Take back", () => this.takeBack());
  /** The answer before and after each click. */
  private readonly clicked: [before: string, after: string][] = [];
  private edits = 0;

  constructor(
    readonly question: FormQuestion,
    clauses: { text: HTMLElement; count: number; isRepeated: boolean },
    private readonly listener: Listener,
  ) {
    const { name, points, wording, task, answer } = question;
    const [label, kind] = [`Question ${name}`, task?.text.split(" ")[0] ?? ""];
    const count = counted(clauses.count, "given clause");
    const given = element("details", "given", element("summary", "", count), clauses.text);
    given.open = !clauses.isRepeated || (clauses.count <= MOST_REPEATED && kind !== "essay");
    given.hidden = clauses.text.textContent === "" || kind === "unify";

    const isEssay = kind === "essay";
    Object.assign(this.field, { ariaLabel: label, value: answer, spellcheck: isEssay });
    this.field.classList.toggle("essay", isEssay);
    for (const aid of isEssay ? [] : ["autocapitalize", "autocorrect"]) this.field.setAttribute(aid, "off");
    this.field.oninput = () => this.edited(REST_MS);
    this.status.role = "status";
    this.offer.hidden = true;
    this.back.hidden = true;

    if (["prove", "fail", "bottomup", "tree"].includes(kind)) {
      const build = button("Build by clicks", () => {
        this.offer.hidden = !this.offer.hidden;
        build.ariaPressed = String(!this.offer.hidden);
        this.offer.scrollIntoView({ block: "nearest" });
      });
      build.ariaPressed = "false";
      this.tools.append(this.back, build);
    }
    const [predicate, { tryOut }] = [task?.defines, listener];
    if (predicate && tryOut) this.tools.append(button("Try at the prompt", () => tryOut(predicate)));

    this.whole = element(
      "section",
      "question",
      element("h4", "", label, " ", element("span", "aside", points)),
      element("p", "wording", wording.join("\n")),
      given,
      this.field,
      element("div", "under", this.status, this.tools),
      this.offer,
    );
    this.whole.ariaLabel = `${label}, ${points}`;
    // Safari gives a button no focus.
    for (const event of ["focusin", "pointerdown"]) this.whole.addEventListener(event, () => listener.entered());
    this.legibility = this.appraise(0);
  }

  focus(): void {
    this.field.focus();
  }

  /** For browsers in which a box does not grow by itself. */
  private fit(): void {
    this.field.rows = Math.max(2, this.field.value.split("\n").length);
  }

  private edited(rest: number): void {
    this.question.answer = this.field.value;
    this.listener.edited();
    this.legibility = this.appraise(rest);
  }

  private async appraise(rest: number): Promise<Legibility> {
    const edit = ++this.edits;
    const isWanted = (): boolean => edit === this.edits && this.whole.isConnected;
    this.fit();
    this.whole.ariaBusy = "true";
    this.back.hidden = this.clicked.at(-1)?.[1] !== this.field.value;
    await new Promise((resolve) => setTimeout(resolve, rest));
    const appraisal = await this.listener.appraise(isWanted);
    const legibility = appraisal?.legibility ?? { kind: "unknown" };
    if (!isWanted()) return legibility;
    // The sheet has no empty lines above an answer, so its lines are counted from the first that is filled.
    const skipped = this.field.value.match(/^(\s*\n)?/)?.[0].split("\n").length ?? 1;
    if (legibility.kind === "illegible" && legibility.line) legibility.line += skipped - 1;
    this.status.textContent = inWords(legibility);
    this.status.dataset.kind = legibility.kind;
    const hadKeyboard = this.offer.contains(document.activeElement);
    this.offer.replaceChildren(...clicks(appraisal?.steps ?? null, (step) => isWanted() && this.take(step)));
    if (hadKeyboard) ([...this.offer.querySelectorAll("button")][0] ?? this.back).focus();
    this.whole.ariaBusy = "false";
    return legibility;
  }

  private take({ line, after }: NextStep): void {
    const before = this.field.value;
    const lines = before.trim()
      ? before
          .replace(/^\s*\n/, "")
          .trimEnd()
          .split("\n")
      : [];
    lines.splice(after, 0, line);
    this.field.value = lines.join("\n");
    this.clicked.push([before, this.field.value]);
    this.edited(0);
  }

  private takeBack(): void {
    this.field.value = this.clicked.pop()?.[0] ?? this.field.value;
    this.edited(0);
  }
}
