// A sheet as a form. The Rust side is in src/exercises/assignment/form.

export interface Form {
  title: string | null;
  student: string;
  sections: Section[];
  questions: Question[];
}

export interface Section {
  heading: string | null;
  clauses: string;
  /** The clauses, and each of the student's definitions there that can be read. */
  program: string;
  isProlog: boolean;
}

export interface Question {
  name: string;
  points: string;
  wording: string[];
  section: number;
  /** `text` is as on a `:question` line, and `defines` is `name/arity`. */
  task: { text: string; defines: string | null } | null;
  /** The sheet's text between the answer before and this one. */
  lead: string;
  answer: string;
}

export type Legibility =
  | { kind: "blank" | "legible" | "forPerson" | "unknown" }
  | { kind: "illegible"; line: number | null; why: string | null };

export interface Step {
  label: string;
  line: string;
  /** How many lines of the box stand above it. */
  after: number;
}

export interface Node {
  column: number;
  head: string;
  atoms: { text: string; steps: Step[] }[];
}

export type NextSteps = { kind: "lines"; steps: Step[] } | { kind: "answerClauses"; nodes: Node[] };

export interface Appraisal {
  legibility: Legibility;
  steps: NextSteps | null;
}
