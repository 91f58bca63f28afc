import type { Bytes } from "./protocol";

export function utf8(text: string): Bytes {
  return new TextEncoder().encode(text);
}

export function fromBase64(base64: string): Bytes {
  // Newer browsers do this several times as fast.
  const { fromBase64: builtIn } = Uint8Array as { fromBase64?: (text: string) => Bytes };
  if (builtIn) return builtIn(base64);
  const text = atob(base64);
  const bytes = new Uint8Array(text.length);
  for (let at = 0; at < text.length; at++) bytes[at] = text.charCodeAt(at);
  return bytes;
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
