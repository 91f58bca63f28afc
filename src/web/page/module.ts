// The WebAssembly module, which lies compressed in the page, and the workers that run it.

import script from "built/worker.txt";
import { fromBase85 } from "./bytes";
import { byId } from "./dom";
import type { Job } from "./protocol";

export type Spawn = (job: Job["job"]) => Worker;

export async function compile(): Promise<Spawn> {
  const compressed = fromBase85(byId("module", HTMLScriptElement).text);
  const unpacked = new Blob([compressed]).stream().pipeThrough(new DecompressionStream("gzip"));
  const headers = { "Content-Type": "application/wasm" };
  const module = await WebAssembly.compileStreaming(new Response(unpacked, { headers }));
  const address = URL.createObjectURL(new Blob([script], { type: "text/javascript" }));
  return (job) => {
    const worker = new Worker(address);
    worker.postMessage({ job, module } satisfies Job);
    return worker;
  };
}
