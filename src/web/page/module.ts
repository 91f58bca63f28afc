// The WebAssembly module, which lies compressed in the page, and the workers that run it.

import compressed from "built/ponens.wasm.gz";
import script from "built/worker.txt";
import { fromBase64 } from "./bytes";
import type { Job } from "./protocol";

export type Spawn = (job: Job["job"]) => Worker;

export async function compile(): Promise<Spawn> {
  const unpacked = new Blob([fromBase64(compressed)]).stream().pipeThrough(new DecompressionStream("gzip"));
  const module = await WebAssembly.compile(await new Response(unpacked).arrayBuffer());
  const address = URL.createObjectURL(new Blob([script], { type: "text/javascript" }));
  return (job) => {
    const worker = new Worker(address);
    worker.postMessage({ job, module } satisfies Job);
    return worker;
  };
}
