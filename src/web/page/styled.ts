// The library's styled text, and a script's narration, as elements.

import { button, element } from "./dom";
import type { Span } from "./protocol";

export const textOf = (spans: Span[]): string => spans.map((span) => span.text).join("");

/** With `run`, a span that has a command is a button. */
export function styled(spans: Span[], run?: (command: string) => void): HTMLElement {
  const text = element("div", "text");
  let choice: HTMLButtonElement | undefined;
  for (const [at, { style, text: letters, command }] of spans.entries()) {
    // A choice that is folded over several lines is still one button.
    const goesOn = () => spans.slice(at, at + 6).find((span) => span.text.trim())?.command === choice?.value;
    if (run && command !== choice?.value && !(choice && !letters.trim() && goesOn())) {
      choice = undefined;
      if (command !== undefined) {
        choice = Object.assign(
          button("", () => run(command), "choice"),
          { value: command, title: command },
        );
        text.append(choice);
      }
    }
    (choice ?? text).append(style === "plain" ? letters : element("span", style, letters));
  }
  return text;
}

/**
 * A script's comments as paragraphs, which wrap at any width. Indented lines keep their layout, a first line with no
 * period is a title, and the lesson that is named as the next gets a button.
 */
export function narration(comments: string, play: (lesson: string) => void): HTMLElement {
  const paragraphs = comments
    .replace(/^%+ ?/gm, "")
    .split(/\n\s*\n/)
    .filter((paragraph) => paragraph.trim());
  const runs = paragraphs.flatMap((paragraph) => paragraph.match(/(^ .*\n?)+|(^\S.*\n?)+/gm) ?? []);
  const kind = (run: string, at: number): string =>
    run.startsWith(" ") ? "text" : at === 0 && runs.length > 1 && /^.*\w\s*$/.test(run) ? "heading" : "";
  const whole = element("div", "", ...runs.map((run, at) => element("p", kind(run, at), run.trimEnd())));
  const next = comments.match(/^% Next: :replay (\S*\w)/m)?.[1];
  if (next)
    whole.append(
      element(
        "p",
        "offer",
        button("Next lesson", () => play(next), "primary"),
      ),
    );
  return whole;
}
