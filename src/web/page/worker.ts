// Runs the WebAssembly module away from the page's thread. ../../host/worker.rs explains how it waits.

import * as built from "built/ponens.js";
import type { Block, FromToplevel, Job, Reply } from "./protocol";
import type { Name } from "./source";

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

let wasm: built.Exports;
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
  stack = built.reserve(STACK_BYTES);
  new Uint32Array(wasm.memory.buffer, stack, 2).set([stack + 8, stack + STACK_BYTES]);
  try {
    built.run();
    while (wasm.asyncify_get_state() === UNWINDING) {
      wasm.asyncify_stop_unwind();
      reply = await nextMessage<Reply>();
      wasm.asyncify_start_rewind(stack);
      built.run();
    }
  } finally {
    tell({ blocks, crash: { panic } });
  }
}

self.onmessage = ({ data }: MessageEvent<Job>): void => {
  wasm = built.initSync({ module: data.module });
  if (data.job === "toplevel") {
    // The page has been told of the crash.
    runToplevel().catch(() => close());
  } else {
    const functions = built as typeof built & Record<Name, (...values: unknown[]) => string>;
    self.onmessage = ({ data: [name, ...values] }: MessageEvent<[Name, ...unknown[]]>) =>
      postMessage(JSON.parse(functions[name](...values)));
  }
};
