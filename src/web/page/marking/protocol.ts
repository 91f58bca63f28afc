// The steps of marking a class. The Rust side is in ../../marking.rs.

import type { Bytes } from "../protocol";

export type Step =
  | { step: "add" | "check"; name: string }
  | { step: "mark"; assignment: string }
  | { step: "decide"; students: number[]; question: number; points: string; comment: string }
  | { step: "look" | "feedback" | "gradebook" }
  | { step: "read"; student: number; file: number }
  | { step: "fill"; name: string; column?: string };

export type Status = "right" | "wrong" | "unfinished" | "blank" | "set_aside" | "decided";

export interface Mark {
  answer: string;
  status: Status;
  points: number;
  comment: string;
  /** What it would be with no decision. */
  machine: { status: Status; points: number; reason: string; written: string | null };
}

export interface Student {
  name: string;
  points: number;
  notes: string[];
  files: string[];
  marks: Mark[];
}

export interface Question {
  label: string;
  outOf: number;
  wording: string[];
  clauses: string[];
  key: string[];
  mistakes: [count: number, reason: string][];
}

export interface Class {
  layout: string;
  questions: Question[];
  students: Student[];
}

export type Answer =
  | { kind: "done" | "refused" }
  | ({ kind: "class" } & Class)
  /** The bytes are the file, and then each picture in it. */
  | { kind: "file"; text: string | null; sizes: number[] }
  | { kind: "columns"; titles: string[] };

export interface Problem {
  message: string;
  file?: string;
  line?: number;
  details?: string[];
  hint?: string;
}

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

export const inWords = (status: Status): string => (status === "set_aside" ? "awaits you" : status);

export const countAwaiting = ({ students }: Class): number =>
  students.flatMap(({ marks }) => marks).filter(({ status }) => status === "set_aside").length;
