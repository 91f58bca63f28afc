// The ways in for a newcomer: the first entry of the transcript, and the lists of lessons and of practice.

import { button, byId, confirmed, element, onClick } from "./dom";
import { lesson } from "./names";
import type { Source } from "./source";
import type { Toplevel } from "./toplevel";
import { EXAMPLE } from "./workspace";

const THINGS_TO_TRY: [command: string, purpose: string][] = [
  ["ask drains_to(reuss, Water)", "every answer"],
  [":trace sld drains_to(reuss, rhine)", "a top-down derivation"],
  [":tree drains_to(aare, Water)", "the search tree"],
  [":step bu", "bottom-up, a click at a time"],
];

export function welcome(toplevel: Toplevel, isReturning: boolean, sheets: string[]): void {
  const card = element("div", "welcome");
  if (toplevel.files.current.editor.text === EXAMPLE.text) {
    const item = ([command, purpose]: [string, string]): HTMLElement =>
      element(
        "li",
        "",
        button(command, () => toplevel.begin(command), "example"),
        element("span", "", purpose),
      );
    card.append(element("p", "", "Ask about the clauses in the editor. Try one of these:"));
    card.append(element("ul", "", ...THINGS_TO_TRY.map(item)));
  } else if (toplevel.files.current.sheet?.form) {
    card.append(element("p", "", "Answer in the form, and press Hand in at its foot."));
    card.append(
      element("p", "", "Here you can ask about a question's clauses and your own definitions, or type :help."),
    );
  } else {
    const greeting = isReturning ? "Your files and clauses are as you left them. " : "";
    card.append(element("p", "", `${greeting}Ask about the clauses in the editor, or type :help.`));
  }
  for (const sheet of toplevel.files.current.sheet ? [] : sheets.filter((name) => !name.includes("-earlier-sheet"))) {
    const open = button(`Open ${sheet}`, () => toplevel.files.current.open(sheet));
    card.append(element("p", "offer", open, "It has the questions. Answer them there, and hand it in."));
  }
  const first = button("Start the first lesson", () => toplevel.begin(lesson("first-steps")), "primary");
  card.append(
    element(
      "p",
      "offer",
      first,
      button("Try an exercise", () => toplevel.begin(":practice")),
    ),
  );
  toplevel.transcript.append(card);
}

export function offerCourse(toplevel: Toplevel, source: Source): void {
  const choose = async (title: string, choices: [text: string, command: string][]): Promise<void> => {
    let chosen: string | undefined;
    const item = ([text, command]: [string, string]): HTMLElement => {
      const choice = button(text, () => {
        chosen = command;
        byId("course-dialog", HTMLDialogElement).close();
      });
      return element("li", "", choice);
    };
    byId("course-title", HTMLElement).textContent = title;
    byId("course-list", HTMLElement).replaceChildren(...choices.map(item));
    await confirmed("course-dialog");
    if (chosen !== undefined) toplevel.begin(chosen);
  };
  onClick("lessons", async () => {
    const { lessons } = await source.ask("course");
    await choose(
      "Lessons",
      lessons.map(([name, title]) => [title.replace(/\.$/, ""), lesson(name)]),
    );
  });
  onClick("practice", async () => {
    const { topics } = await source.ask("course");
    const byTopic = topics.map((topic): [string, string] => [topic, `:practice ${topic}`]);
    await choose("Practice", [["a mixture", ":practice"], ...byTopic]);
  });
}
