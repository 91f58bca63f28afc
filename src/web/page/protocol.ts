// What the page and the WebAssembly module say to each other. The Rust side is in ../protocol.rs, ../source.rs,
// ../assignments.rs and ../../host/page_files.rs.

import type { Answer, Problem, Step } from "./marking/protocol";

export type Bytes = Uint8Array<ArrayBuffer>;

export type Style =
  "plain" | "code" | "notation" | "aside" | "heading" | "focus" | "clause-number" | "good" | "bad" | "caution";

export interface Span {
  style: Style;
  text: string;
  /** What a click on it runs. */
  command?: string;
}

export type Role =
  | "input"
  | "narration"
  | "result"
  | "output"
  | "notice"
  | "warning"
  | "error"
  | "steps"
  | "choices"
  /** All of the derivation that is being stepped through. It has no spans once that has ended. */
  | "derivation"
  /** The clauses of a lesson or an exercise. */
  | "given";

export interface Block {
  role: Role;
  spans: Span[];
  /** Shown instead of `spans`. */
  picture: Picture | null;
}

export interface Picture {
  svg: string;
  /** What the picture says in small print. */
  notes: string[];
}

export type ClauseSource = { kind: "file"; name: string } | { kind: "told" } | { kind: "asserted" };

export type Share = ClauseSource & { clauses: number; declarations: number };

export interface State {
  prompt: string;
  isProlog: boolean;
  derivation: { command: string; canGoBack: boolean; canGoOn: boolean } | null;
  last: { query: string; verdict: "yes" | "no" | "unknown"; hasMore: boolean } | null;
  isPaused: boolean;
  isSetAside: boolean;
  revision: number;
  sources: Share[];
  /** What the last order loaded or imported, each with the file whose loading led to it. */
  loaded: { name: string; outermost: string }[];
}

export type ClauseNumbers = [line: number, number: number][];

export interface Completions {
  /** The part of the word that is there already. */
  typed: string;
  words: string[];
}

export type Handout =
  { kind: "whole" } | { kind: "assignment"; clauses: string; sheet: string; hidden: string[] } | { kind: "refused" };

export type Order =
  | { order: "look" }
  | { order: "enter"; text: string; columns: number }
  | { order: "replace"; unload: string[]; commands: string[]; columns: number }
  | { order: "prompt"; isProlog: boolean }
  | { order: "list" | "takeOut"; source: ClauseSource }
  | { order: "numbers"; name: string; text: string }
  | { order: "complete"; text: string }
  | { order: "handout"; name: string }
  | { order: "marking"; step: Step; marksFiles: string[] };

/** How an order ended. The toplevel then waits for the next. */
export type Result =
  | ({ request: "ready" } & State)
  | ({ request: "completions" } & Completions)
  | { request: "numbers"; numbers: ClauseNumbers }
  | { request: "handout"; handout: Handout }
  | { request: "marking"; answer: Answer; problems: Problem[] };

export type Expected = "yesOrNo" | "value" | "input" | "answer" | "continuation";

export type Pace = "go" | "leave" | "quit";

/** What the toplevel needs of the user in the middle of an order. */
export type UserRequest =
  | { request: "line"; prompt: string; expects: Expected }
  | { request: "pause" }
  | { request: "progress"; work: string }
  | { request: "marked"; done: number; all: number }
  | { request: "edit"; name: string };

export type FileRequest =
  | { request: "list" }
  | { request: "stat"; name: string }
  | { request: "read"; name: string }
  | { request: "write"; name: string; mayReplace: boolean }
  | { request: "append"; name: string; version: number }
  | { request: "remove"; name: string };

export type Request = Result | UserRequest | FileRequest;

export type FromToplevel =
  | { blocks: Block[]; request: Request; bytes: Bytes }
  /** `panic` is absent where the module ran out of memory. */
  | { blocks: Block[]; crash: { panic: string | undefined } };

export interface Reply {
  value: unknown;
  bytes?: Bytes | undefined;
}

export interface Mark {
  from: number;
  to: number;
  severity: "error" | "warning";
  message: string;
  hint: string | null;
}

export type Purpose = "clauses" | "script" | "assignment";

export interface Analysis {
  pieces: [style: Style, length: number][];
  marks: Mark[];
  purpose: Purpose;
  needsOthers: boolean;
}

export type Decoded = { text: string } | { refusal: string };

export interface Course {
  lessons: [name: string, title: string][];
  topics: string[];
}

export type SourceRequest =
  | { request: "analyse" | "mistakes"; name: string; text: string }
  | { request: "decode"; bytes: Bytes }
  | { request: "course" }
  | { request: "exercise"; topic: string; level: number; seed: number }
  | { request: "form"; sheet: string }
  | { request: "appraise"; sheet: string; place: number };

/** The first message to a worker. */
export interface Job {
  job: "toplevel" | "source";
  module: WebAssembly.Module;
}
