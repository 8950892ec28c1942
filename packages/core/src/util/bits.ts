// Fixed-size sets of small integers.

export type Bits = Uint32Array;

export function emptyBits(size: number): Bits {
  return new Uint32Array((size + 31) >>> 5);
}

export function hasBit(bits: Bits, index: number): boolean {
  return (bits[index >>> 5] & (1 << index)) !== 0;
}

export function setBit(bits: Bits, index: number): void {
  bits[index >>> 5] |= 1 << index;
}

export function clearBit(bits: Bits, index: number): void {
  bits[index >>> 5] &= ~(1 << index);
}

export function addBits(target: Bits, source: Bits): void {
  for (let word = 0; word < target.length; word++) target[word] |= source[word];
}

export function keepBits(target: Bits, source: Bits): void {
  for (let word = 0; word < target.length; word++) target[word] &= source[word];
}

/** A string that is equal for equal sets and for no others: a map key that cannot collide. */
export function bitsKey(bits: Bits): string {
  const halves = new Uint16Array(bits.buffer, bits.byteOffset, bits.length * 2);
  let key = '';
  for (let start = 0; start < halves.length; start += 4096) {
    key += Reflect.apply(String.fromCharCode, undefined, halves.subarray(start, start + 4096)) as string;
  }
  return key;
}

/** A set that can be emptied in constant time. */
export class StampSet {
  private readonly stamps: Uint32Array;
  private stamp = 1;

  constructor(size: number) {
    this.stamps = new Uint32Array(size);
  }

  clear(): void {
    this.stamp++;
  }

  has(index: number): boolean {
    return this.stamps[index] === this.stamp;
  }

  /** Whether the index is new. */
  add(index: number): boolean {
    if (this.stamps[index] === this.stamp) return false;
    this.stamps[index] = this.stamp;
    return true;
  }
}
