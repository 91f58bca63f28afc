// The WebAssembly module, which lies compressed in the page, and the workers that run it.

import startDecoder, { decompress } from "brotli-dec-wasm/web";
import decoder from "built/decoder.wasm";
import script from "built/worker.txt";
import { fromBase85 } from "./bytes";
import { byId } from "./dom";
import type { Bytes, Job } from "./protocol";

export type Spawn = (job: Job["job"]) => Worker;

export async function compile(): Promise<Spawn> {
  await startDecoder({ module_or_path: decoder });
  const unpacked = decompress(fromBase85(byId("module", HTMLScriptElement).text)) as Bytes;
  const module = await WebAssembly.compile(unpacked);
  const address = URL.createObjectURL(new Blob([script], { type: "text/javascript" }));
  return (job) => {
    const worker = new Worker(address);
    worker.postMessage({ job, module } satisfies Job);
    return worker;
  };
}
