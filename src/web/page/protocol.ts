// What the page, its workers and the WebAssembly module say to each other. generated.ts has the module's own types.

import type { Block, FileRequest, Request } from "./generated";

export type * from "./generated";

export type Bytes = Uint8Array<ArrayBuffer>;

type Requests<Name> = Extract<Request, { request: Name }>;

/** How an order ended. The toplevel then waits for the next. */
export type Result = Requests<"ready" | "completions" | "numbers" | "handout" | "marking">;
export type Completions = Omit<Requests<"completions">, "request">;
export type ClauseNumbers = Requests<"numbers">["numbers"];

/** What the toplevel needs of the user in the middle of an order. */
export type UserRequest = Exclude<Request, Result>;

export type FromToplevel =
  | { blocks: Block[]; request: Request | FileRequest; bytes: Bytes }
  /** `panic` is absent where the module ran out of memory. */
  | { blocks: Block[]; crash: { panic: string | undefined } };

export interface Reply {
  value: unknown;
  bytes?: Bytes | undefined;
}

/** The first message to a worker. */
export interface Job {
  job: "toplevel" | "source";
  module: WebAssembly.Module;
}
