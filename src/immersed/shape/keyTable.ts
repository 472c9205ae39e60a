/** Mixes four integers into 32 well-spread bits. The multipliers are arbitrary large odd numbers. */
export function hash(a: number, b: number, c: number, d: number): number {
  let bits = Math.imul(a, 0x9e3779b1);
  bits = Math.imul(bits ^ (bits >>> 15) ^ b, 0x85ebca6b);
  bits = Math.imul(bits ^ (bits >>> 13) ^ c, 0xc2b2ae35);
  bits = Math.imul(bits ^ (bits >>> 16) ^ d, 0x27d4eb2f);
  return bits ^ (bits >>> 15);
}

/** A repeatable stand-in for a random number in [0, 1). */
export function pseudoRandom(a: number, b: number, c: number): number {
  return (hash(a, b, c, 1) >>> 0) / 2 ** 32;
}

/** Numbers keys of four 32-bit integers 0, 1, 2 … in their order of arrival. Far faster than a `Map`. */
export class KeyTable {
  public count = 0;
  private keys: Int32Array;
  /** Open addressing, at most half full: a key's number plus one, or zero. */
  private slots: Int32Array;

  public constructor(expectedCount: number) {
    const capacity = 2 ** Math.ceil(Math.log2(expectedCount + 1));
    this.keys = new Int32Array(4 * capacity);
    this.slots = new Int32Array(2 * capacity);
  }

  /** The key's number, or −1. */
  public find(a: number, b: number, c: number, d: number): number {
    return this.slots[this.slotOf(a | 0, b | 0, c | 0, d | 0)] - 1;
  }

  /** The key's number, which is the next unused one if the key is new. */
  public add(a: number, b: number, c: number, d: number): number {
    if (4 * this.count === this.keys.length) this.grow();
    const slot = this.slotOf(a | 0, b | 0, c | 0, d | 0);
    if (this.slots[slot] === 0) {
      const start = 4 * this.count;
      this.keys[start] = a;
      this.keys[start + 1] = b;
      this.keys[start + 2] = c;
      this.keys[start + 3] = d;
      this.slots[slot] = ++this.count;
    }
    return this.slots[slot] - 1;
  }

  private slotOf(a: number, b: number, c: number, d: number): number {
    const { keys, slots } = this;
    const mask = slots.length - 1;
    let slot = hash(a, b, c, d) & mask;
    while (slots[slot] !== 0) {
      const start = 4 * (slots[slot] - 1);
      if (keys[start] === a && keys[start + 1] === b && keys[start + 2] === c && keys[start + 3] === d) break;
      slot = (slot + 1) & mask;
    }
    return slot;
  }

  private grow(): void {
    const keys = new Int32Array(2 * this.keys.length);
    keys.set(this.keys);
    this.keys = keys;
    this.slots = new Int32Array(2 * this.slots.length);
    for (let key = 0; key < this.count; key++) {
      this.slots[this.slotOf(keys[4 * key], keys[4 * key + 1], keys[4 * key + 2], keys[4 * key + 3])] =
        key + 1;
    }
  }
}
