// Writes the WebAssembly module as text for the page: node pack.mjs MODULE.wasm MODULE.txt
//
// Brotli makes it so much smaller than gzip does that the page can afford a decoder, which not every browser offers.
// Base 85 is 6% smaller than base 64. Its digits are the letters from `(` on, without `<`, which could end the element.
// The first digit counts the bytes of padding.

import { readFileSync, writeFileSync } from "node:fs";
import { brotliCompressSync, constants } from "node:zlib";

const [from, to] = process.argv.slice(2);
const params = { [constants.BROTLI_PARAM_QUALITY]: 10, [constants.BROTLI_PARAM_LGWIN]: 24 };
const compressed = brotliCompressSync(readFileSync(from), { params });
const padding = -compressed.length & 3;
const bytes = Buffer.concat([compressed, Buffer.alloc(padding)]);
const digits = [padding];
for (let at = 0; at < bytes.length; at += 4) {
  for (let power = 4; power >= 0; power--) digits.push(Math.floor(bytes.readUInt32BE(at) / 85 ** power) % 85);
}
writeFileSync(to, `${Buffer.from(digits.map((digit) => digit + (digit < 0x14 ? 0x28 : 0x29)))}\n`);
