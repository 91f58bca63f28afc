// An assignment as a student sees it: a name, a box for each question, and a button to hand in.

import { button, byId, confirmed, download, element } from "../dom";
import { usableName } from "../names";
import type { Analysis, Form } from "../protocol";
import type { Source } from "../source";
import { Box } from "./box";

import { textOf } from "./sheet";

/** A preview has none. */
export interface Listener {
  edited(text: string): void;
  entered(question: number): void;
  tryOut(predicate: string): void;
}

function coloured(text: string, { pieces }: Analysis): (Node | string)[] {
  let at = 0;
  return pieces.map(([style, length]) => {
    at += length;
    return element("span", style, text.slice(at - length, at));
  });
}

export class FormView {
  readonly whole = element("div", "form");
  private readonly boxes: Box[] = [];
  private readonly name = element("input", "");
  private readonly note = element("p", "");

  /** `text` is the sheet from which the `form` was read, and follows the answers from now on. */
  constructor(
    private readonly form: Form,
    public text: string,
    source: Source,
    listener?: Listener,
  ) {
    const edited = (): void => {
      this.text = textOf(form);
      this.note.textContent = "";
      listener?.edited(this.text);
    };
    Object.assign(this.name, { value: form.student, autocomplete: "name", spellcheck: false });
    this.name.oninput = () => {
      form.student = this.name.value;
      edited();
    };
    const kept = listener
      ? "Your answers are kept in this browser as you type."
      : "This is a preview, so nothing is kept.";
    this.whole.append(
      element("h2", "", form.title ?? "Assignment"),
      element("p", "aside", `${kept} Each box says whether it can be read, and not whether it is right.`),
      element("label", "", "Your name", this.name),
    );
    const colours = form.sections.map(({ clauses }) =>
      source.ask("analyse", "given.pon", clauses).catch(() => undefined),
    );
    for (const [place, question] of form.questions.entries()) {
      const section = form.sections[question.section];
      const isRepeated = form.questions[place - 1]?.section === question.section;
      if (!isRepeated)
        this.whole.append(element("h3", section?.heading ? "" : "unseen", section?.heading ?? "Questions"));
      const given = section?.clauses ?? "";
      const text = element("div", "text", given);
      colours[question.section]?.then((analysis) => analysis && text.replaceChildren(...coloured(given, analysis)));
      const box = new Box(
        question,
        { text, count: given.match(/^(?!:-|askable |assumable ).+/gm)?.length ?? 0, isRepeated },
        {
          edited,
          entered: () => listener?.entered(place),
          appraise: (isWanted) => source.askSlowly(isWanted, "appraise", this.text, place),
          tryOut: listener?.tryOut,
        },
      );
      this.boxes.push(box);
      this.whole.append(box.whole);
    }
    this.note.role = "status";
    const handIn = button("Hand in", () => this.handIn(), "primary");
    this.whole.append(element("div", "hand-in", handIn, this.note));
  }

  private async handIn(): Promise<void> {
    this.name.setCustomValidity(this.form.student.trim() ? "" : "Your file is named for you, so give your name first.");
    const hasName = this.name.reportValidity();
    this.name.setCustomValidity("");
    if (!hasName) {
      this.note.textContent = "Give your name first.";
      return;
    }
    const legibilities = await Promise.all(this.boxes.map((box) => box.legibility));
    const having = (kind: string): Box[] => this.boxes.filter((_, place) => legibilities[place]?.kind === kind);
    const lacks = [
      { boxes: having("illegible"), words: "Cannot be read" },
      { boxes: having("blank"), words: "Not answered" },
    ].filter((lack) => lack.boxes.length > 0);
    const item = ({ boxes, words }: { boxes: Box[]; words: string }): HTMLElement =>
      element("li", "", `${words}: question ${boxes.map((box) => box.question.name).join(", ")}`);
    byId("hand-in-lacks", HTMLElement).replaceChildren(...lacks.map(item));
    if (lacks.length > 0 && !(await confirmed("hand-in-dialog"))) return lacks[0]?.boxes[0]?.focus();
    const file = `${usableName(this.form.student.trim().slice(0, 100))}.txt`;
    download(file, textOf(this.form));
    this.note.textContent = `Downloaded ${file}. Now upload that file to your course's site.`;
  }
}
