// Runs the WebAssembly module away from the page's thread. ../../host/worker.rs explains how it waits.

import {
  analyse,
  appraise,
  course,
  decode,
  type Exports,
  exercise,
  form,
  initSync,
  mistakes,
  reserve,
  run,
} from "built/ponens.js";
import type { Block, FromToplevel, Job, Reply, SourceRequest } from "./protocol";

/** Asyncify's states. */
const UNWINDING = 1;
const REWINDING = 2;
const STACK_BYTES = 4 << 20;

function nextMessage<T>(): Promise<T> {
  return new Promise((resolve) => {
    self.onmessage = (event: MessageEvent<T>) => resolve(event.data);
  });
}

function tell(message: FromToplevel): void {
  postMessage(message);
}

let wasm: Exports;
let stack = 0;
let reply: Reply = { value: null };
let panic: string | undefined;
const blocks: Block[] = [];

Object.assign(globalThis, {
  ponensWorker: {
    now: (): number => performance.now(),
    date: (): number => Date.now(),
    show: (json: string): void => void blocks.push(JSON.parse(json)),
    // The bytes are a view of the module's memory, all of which would be copied with them.
    send: (json: string, bytes: Uint8Array): void =>
      tell({ blocks: blocks.splice(0), request: JSON.parse(json), bytes: bytes.slice() }),
    wait: (): void =>
      wasm.asyncify_get_state() === REWINDING ? wasm.asyncify_stop_rewind() : wasm.asyncify_start_unwind(stack),
    reply: (): string => JSON.stringify(reply.value ?? null),
    reply_bytes: (): Uint8Array => reply.bytes ?? new Uint8Array(),
    fault: (message: string): void => {
      panic = message;
    },
  },
});

async function runToplevel(): Promise<void> {
  // Asyncify wants the start and the end of its space in the first two words.
  stack = reserve(STACK_BYTES);
  new Uint32Array(wasm.memory.buffer, stack, 2).set([stack + 8, stack + STACK_BYTES]);
  try {
    run();
    while (wasm.asyncify_get_state() === UNWINDING) {
      wasm.asyncify_stop_unwind();
      reply = await nextMessage<Reply>();
      wasm.asyncify_start_rewind(stack);
      run();
    }
  } finally {
    tell({ blocks, crash: { panic } });
  }
}

function answer(request: SourceRequest): string {
  switch (request.request) {
    case "analyse":
      return analyse(request.name, request.text);
    case "decode":
      return decode(request.bytes);
    case "course":
      return course();
    case "mistakes":
      return mistakes(request.name, request.text);
    case "exercise":
      return exercise(request.topic, request.level, request.seed);
    case "form":
      return form(request.sheet);
    case "appraise":
      return appraise(request.sheet, request.place);
  }
}

self.onmessage = ({ data }: MessageEvent<Job>): void => {
  wasm = initSync({ module: data.module });
  if (data.job === "toplevel") {
    // The page has been told of the crash.
    runToplevel().catch(() => close());
  } else {
    self.onmessage = (event: MessageEvent<SourceRequest>) => postMessage(JSON.parse(answer(event.data)));
  }
};
