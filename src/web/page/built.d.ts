// What ../build makes before it bundles the page.

declare module "built/ponens.js" {
  /** The functions that Asyncify adds, and the memory. */
  export interface Exports {
    memory: WebAssembly.Memory;
    asyncify_get_state(): number;
    asyncify_start_unwind(address: number): void;
    asyncify_stop_unwind(): void;
    asyncify_start_rewind(address: number): void;
    asyncify_stop_rewind(): void;
  }
  export function initSync(options: { module: WebAssembly.Module }): Exports;
  export function run(): void;
  export function reserve(bytes: number): number;
}

declare module "built/worker.txt" {
  const script: string;
  export default script;
}

declare module "built/decoder.wasm" {
  const bytes: Uint8Array<ArrayBuffer>;
  export default bytes;
}
