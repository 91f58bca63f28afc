import type { Bytes } from "./protocol";

export function utf8(text: string): Bytes {
  return new TextEncoder().encode(text);
}

export async function bytesOf(file: Blob): Promise<Bytes> {
  return new Uint8Array(await file.arrayBuffer());
}

export function fromBase64(base64: string): Bytes {
  const text = atob(base64);
  const bytes = new Uint8Array(text.length);
  for (let at = 0; at < text.length; at++) bytes[at] = text.charCodeAt(at);
  return bytes;
}

/** The inverse of ../pack.mjs. */
export function fromBase85(text: string): Bytes {
  const digits = utf8(text.trim()).map((letter) => letter - (letter > 0x3c ? 0x29 : 0x28));
  const words = new DataView(new ArrayBuffer(((digits.length - 1) / 5) * 4));
  for (let at = 1, to = 0; at < digits.length; to += 4) {
    let word = 0;
    for (const end = at + 5; at < end; at++) word = word * 85 + (digits[at] ?? 0);
    words.setUint32(to, word);
  }
  return new Uint8Array(words.buffer, 0, words.byteLength - (digits[0] ?? 0));
}

export function toBase64(bytes: Bytes): string {
  // A call takes only so many arguments.
  const PIECE = 0x4000;
  let text = "";
  for (let at = 0; at < bytes.length; at += PIECE) text += String.fromCharCode(...bytes.subarray(at, at + PIECE));
  return btoa(text);
}

export function areSame(one: Bytes, other: Bytes): boolean {
  return one.length === other.length && one.every((byte, at) => byte === other[at]);
}

export function joined(pieces: Bytes[]): Bytes {
  const whole = new Uint8Array(pieces.reduce((sum, piece) => sum + piece.length, 0));
  let at = 0;
  for (const piece of pieces) {
    whole.set(piece, at);
    at += piece.length;
  }
  return whole;
}

/** FNV-1a. The browser's own hashes are missing from pages that are served without TLS. */
export function hash(bytes: Bytes): string {
  return (bytes.reduce((sum, byte) => Math.imul(sum ^ byte, 0x01000193), 0x811c9dc5) >>> 0).toString(16);
}
