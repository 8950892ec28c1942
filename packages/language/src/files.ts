// Which files are protocols, and their text as people save it: UTF-8, UTF-16 with a byte-order mark, or else
// Windows-1252. The command line and the server both read by these rules.
import { isGenerated } from '@langshaw/core';

export interface Decoded {
  /** With no byte-order mark. */
  text: string;
  /** Gives a text the file's own encoding and mark. */
  encode: (text: string) => Uint8Array;
}

export function isProtocolFile(name: string): boolean {
  return /\.lsh$/i.test(name);
}

/**
 * Whether writing over this file could lose a protocol: it has the name of one, or the sections that each one has.
 * Compiled BSPL is none, whatever it is called.
 */
export function holdsProtocol(name: string, text: string): boolean {
  const hasSection = (word: string): boolean => new RegExp(String.raw`^[ \t]*${word}\b`, 'm').test(text);
  return !isGenerated(text) && (isProtocolFile(name) || ['who', 'what', 'do'].every(hasSection));
}

/** Whether a search of a folder passes over a file or folder of this name. */
export function isSkippedName(name: string): boolean {
  return name.startsWith('.') || name === 'node_modules';
}

export function decode(bytes: Uint8Array): Decoded {
  const startsWith = (...mark: number[]): boolean => mark.every((byte, index) => bytes[index] === byte);
  if (startsWith(0xff, 0xfe)) return decodeUtf16(bytes, true);
  if (startsWith(0xfe, 0xff)) return decodeUtf16(bytes, false);
  const utf8 = (text: string): Uint8Array => new TextEncoder().encode(text);
  if (startsWith(0xef, 0xbb, 0xbf))
    return { text: new TextDecoder().decode(bytes), encode: (text) => utf8(`\uFEFF${text}`) };
  try {
    return { text: new TextDecoder('utf-8', { fatal: true }).decode(bytes), encode: utf8 };
  } catch {
    const characters = windows1252(Uint8Array.from({ length: 256 }, (_, byte) => byte));
    return {
      text: windows1252(bytes),
      encode: (text) => Uint8Array.from(text, (character) => characters.indexOf(character)),
    };
  }
}

function decodeUtf16(bytes: Uint8Array, littleEndian: boolean): Decoded {
  const wholeUnits = bytes.subarray(0, bytes.length & ~1);
  const encode = (text: string): Uint8Array => {
    const marked = `\uFEFF${text}`;
    const view = new DataView(new ArrayBuffer(2 * marked.length));
    for (let index = 0; index < marked.length; index++)
      view.setUint16(2 * index, marked.charCodeAt(index), littleEndian);
    return new Uint8Array(view.buffer);
  };
  return { text: new TextDecoder(littleEndian ? 'utf-16le' : 'utf-16be').decode(wholeUnits), encode };
}

/** Unless it streams, the decoder of some Node versions reads Windows-1252 as Latin-1. */
function windows1252(bytes: Uint8Array): string {
  return new TextDecoder('windows-1252').decode(bytes, { stream: true });
}
