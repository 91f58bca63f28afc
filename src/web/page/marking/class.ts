// A marked class, as the module sends it.

import type { Answer, Bytes, MarkStatus, Place, Problem as Unplaced } from "../protocol";

export type Class = Omit<Extract<Answer, { kind: "class" }>, "kind">;

/** A problem in a file comes with its place. */
export type Problem = Unplaced & Partial<Place>;

export interface Reply {
  answer: Answer;
  problems: Problem[];
  bytes: Bytes;
}

/** One student's answer to one question, by their places. */
export interface Cell {
  student: number;
  question: number;
}

export const inWords = (status: MarkStatus): string => (status === "set_aside" ? "awaits you" : status);

export const countAwaiting = ({ students }: Class): number =>
  students.flatMap(({ marks }) => marks).filter(({ status }) => status === "set_aside").length;
