// Files as people save them: UTF-8, UTF-16 with a byte-order mark, or else Windows-1252.
import { isUtf8 } from 'node:buffer';

export interface Decoded {
  /** With no byte-order mark. */
  text: string;
  /** Gives text the file's own encoding and mark. */
  encode: (text: string) => Buffer;
}

export function decode(bytes: Buffer): Decoded {
  const startsWith = (...mark: number[]): boolean => mark.every((byte, index) => bytes[index] === byte);
  const units = (): Buffer => Buffer.from(bytes.subarray(2, bytes.length & ~1));
  const utf16 = (text: string): Buffer => Buffer.from(`\uFEFF${text}`, 'utf16le');
  if (startsWith(0xff, 0xfe)) return { text: units().toString('utf16le'), encode: utf16 };
  if (startsWith(0xfe, 0xff))
    return { text: units().swap16().toString('utf16le'), encode: (text) => utf16(text).swap16() };
  if (startsWith(0xef, 0xbb, 0xbf))
    return { text: bytes.toString('utf8', 3), encode: (text) => Buffer.from(`\uFEFF${text}`) };
  if (isUtf8(bytes)) return { text: bytes.toString(), encode: (text) => Buffer.from(text) };
  const characters = windows1252(Uint8Array.from({ length: 256 }, (_, byte) => byte));
  return {
    text: windows1252(bytes),
    encode: (text) => Buffer.from([...text].map((character) => characters.indexOf(character))),
  };
}

/** Unless it streams, the decoder of some Node versions reads Windows-1252 as Latin-1. */
function windows1252(bytes: Uint8Array): string {
  return new TextDecoder('windows-1252').decode(bytes, { stream: true });
}
