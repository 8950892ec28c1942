// Which files are protocols, and their text as people save it: UTF-8, UTF-16 with a byte-order mark, or else
// Windows-1252. The command line and the server both read by these rules.
import { getBOMEncoding, legacyHookDecode } from '@exodus/bytes/encoding-lite.js';
import { windows1252fromString, windows1252toString } from '@exodus/bytes/single-byte.js';
import { utf16fromStringLoose } from '@exodus/bytes/utf16.js';
import { utf8fromStringLoose, utf8toString } from '@exodus/bytes/utf8.js';
import { isGenerated } from '@langshaw/core';

const ENCODERS = {
  'utf-8': utf8fromStringLoose,
  'utf-16le': (text: string) => utf16fromStringLoose(text, 'uint8-le'),
  'utf-16be': (text: string) => utf16fromStringLoose(text, 'uint8-be'),
};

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
  const marked = getBOMEncoding(bytes);
  if (marked) {
    const wholeUnits = marked === 'utf-8' ? bytes : bytes.subarray(0, bytes.length & ~1);
    return { text: legacyHookDecode(wholeUnits), encode: (text) => ENCODERS[marked](`\uFEFF${text}`) };
  }
  try {
    return { text: utf8toString(bytes), encode: utf8fromStringLoose };
  } catch {
    return { text: windows1252toString(bytes), encode: windows1252fromString };
  }
}
