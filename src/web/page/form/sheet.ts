// A form as the text of its sheet, and the taking over of answers by a corrected sheet.

import { utf8 } from "../bytes";
import { stem } from "../names";
import type { Bytes, Form, FormQuestion } from "../protocol";
import type { Source } from "../source";
import type { Store } from "../store";

/** As `SheetHeading` reads them, in src/exercises/assignment/headings.rs. A space before one makes it part of an answer. */
const HEADING = /^(?=Question \S+ \(\S+ points?\)\s*$|% ===== )/gm;

export function textOf({ student, questions }: Form): string {
  const boxes = questions.map(({ lead, answer }) => `${lead}\n${answer.replace(HEADING, " ").trimEnd()}\n\n`);
  return `% Form filled in by: ${student.trim()}\n${boxes.join("")}`;
}

export async function formOf(source: Source, bytes: Bytes): Promise<Form | null> {
  const decoded = await source.ask("decode", bytes);
  return "text" in decoded ? source.ask("form", decoded.text) : null;
}

export const isAnswered = (question: FormQuestion): boolean => question.answer.trim() !== "";

const listed = (questions: FormQuestion[]): string => questions.map((question) => question.name).join(", ");

/**
 * Puts a `corrected` sheet in place of the one called `name`, with that one's answers, and keeps the earlier beside it.
 * Gives what the student should be told; or nothing, if the two are not forms and nothing was done.
 */
export async function correct(
  store: Store,
  source: Source,
  name: string,
  corrected: Form,
): Promise<string | undefined> {
  const old = await store.read(name);
  const earlier = old && (await formOf(source, old.bytes));
  if (!old || !earlier) return undefined;
  const [left, changed] = [new Set(earlier.questions), [] as FormQuestion[]];
  const asked = (form: Form, { wording, section }: FormQuestion): string =>
    `${wording}${form.sections[section]?.clauses}`;
  // A new question shifts the numbers of those after it, so the words count before the name.
  const likenesses: ((then: FormQuestion, now: FormQuestion) => boolean)[] = [
    (then, now) => then.name === now.name && `${then.wording}` === `${now.wording}`,
    (then, now) => `${then.wording}` === `${now.wording}`,
    (then, now) => then.name === now.name,
  ];
  const open = new Set(corrected.questions);
  for (const isLike of likenesses) {
    for (const now of open) {
      const then = [...left].find((one) => isLike(one, now));
      if (!then) continue;
      left.delete(then);
      open.delete(now);
      now.answer = then.answer;
      if (isAnswered(now) && asked(earlier, then) !== asked(corrected, now)) changed.push(now);
    }
  }
  const kept = await store.add(`${stem(name)}-earlier-sheet.txt`, old.bytes);
  const bytes = utf8(textOf({ ...corrected, student: earlier.student }));
  if (!(await store.write(name, bytes, (stat) => stat.version === old.stat.version))) return undefined;
  const dropped = [...left].filter(isAnswered);
  return [
    `${name} has been corrected, and your answers are in it`,
    ...(changed.length > 0
      ? [
          `look again at question ${listed(corrected.questions.filter((one) => changed.includes(one)))}, whose wording or clauses have changed`,
        ]
      : []),
    ...(open.size > 0 ? [`question ${listed([...open])} is new`] : []),
    ...(dropped.length > 0 ? [`the earlier question ${listed(dropped)} is gone`] : []),
    `the sheet as it was is ${kept.name}`,
  ].join("; ");
}
