// A deflate encoder (RFC 1951) for data that is compressed already but for small islands, as a jar is but for its
// entry headers. It strides over the dense parts and stores them, and codes the islands with the fixed Huffman codes.

const WINDOW = 32 << 10;
const MAX_MATCH = 258;
const MAX_STORED = 0xffff;
/** A shorter match does not pay for ending one stored block and starting another. */
const MIN_LONE_MATCH = 12;
/** From this many literals on, a stored block is smaller than their fixed codes. */
const MIN_STORED = 100;
const HASH_BITS = 14;
/** Within this distance of the last match every position is tried, and beyond it one in `STRIDE`. */
const ISLAND = 32;
const STRIDE = 13;
const END_OF_BLOCK = 256;

function reverse(code: number, bits: number): number {
  let reversed = 0;
  for (let bit = 0; bit < bits; bit++) reversed = (reversed << 1) | ((code >>> bit) & 1);
  return reversed;
}

/** 3.2.6: a literal or length symbol's code in the order of writing, above four bits that hold its length. */
function fixedCode(symbol: number): number {
  if (symbol < 144) return (reverse(0x30 + symbol, 8) << 4) | 8;
  if (symbol < 256) return (reverse(0x190 + symbol - 144, 9) << 4) | 9;
  if (symbol < 280) return (reverse(symbol - 256, 7) << 4) | 7;
  return (reverse(0xc0 + symbol - 280, 8) << 4) | 8;
}

class DeflateWriter {
  readonly #symbols = Uint16Array.from({ length: 288 }, (_, symbol) => fixedCode(symbol));
  readonly #distances = Uint8Array.from({ length: 30 }, (_, symbol) => reverse(symbol, 5));
  #out: Uint8Array = new Uint8Array();
  #at = 0;
  #bits = 0;
  #count = 0;
  #inFixedBlock = false;

  begin(out: Uint8Array): void {
    this.#out = out;
    this.#at = 0;
  }

  literals(data: Uint8Array, start: number, end: number): void {
    if (end - start >= MIN_STORED) {
      this.#store(data, start, end);
      return;
    }
    this.#openFixedBlock();
    for (let at = start; at < end; at++) this.#symbol(data[at] as number);
  }

  /** 3.2.5. */
  match(length: number, distance: number): void {
    this.#openFixedBlock();
    const excess = length - 3;
    if (length === MAX_MATCH) {
      this.#symbol(285);
    } else {
      const extra = Math.max(0, 29 - Math.clz32(excess));
      this.#symbol(257 + 4 * extra + (excess >>> extra));
      this.#put(excess & ((1 << extra) - 1), extra);
    }
    const back = distance - 1;
    const extra = Math.max(0, 30 - Math.clz32(back));
    this.#put(this.#distances[2 * extra + (back >>> extra)] as number, 5);
    this.#put(back & ((1 << extra) - 1), extra);
  }

  /** Ends with a stored block, even an empty one, to reach a byte boundary. */
  finish(data: Uint8Array, start: number, end: number): number {
    this.#store(data, start, end);
    return this.#at;
  }

  /** 3.2.4. */
  #store(data: Uint8Array, start: number, end: number): void {
    if (this.#inFixedBlock) this.#symbol(END_OF_BLOCK);
    this.#inFixedBlock = false;
    let at = start;
    do {
      const length = Math.min(end - at, MAX_STORED);
      this.#put(0, 3);
      this.#put(0, -this.#count & 7);
      this.#put(length, 16);
      this.#put(length ^ 0xffff, 16);
      this.#out.set(data.subarray(at, at + length), this.#at);
      this.#at += length;
      at += length;
    } while (at < end);
  }

  #openFixedBlock(): void {
    if (!this.#inFixedBlock) this.#put(2, 3);
    this.#inFixedBlock = true;
  }

  #symbol(symbol: number): void {
    const code = this.#symbols[symbol] as number;
    this.#put(code >>> 4, code & 15);
  }

  #put(value: number, bits: number): void {
    this.#bits |= value << this.#count;
    for (this.#count += bits; this.#count >= 8; this.#count -= 8) {
      this.#out[this.#at++] = this.#bits;
      this.#bits >>>= 8;
    }
  }
}

let writer: DeflateWriter | undefined;
let positions: Int32Array | undefined;

function hash(word: number): number {
  return Math.imul(word, 0x9e3779b1) >>> (32 - HASH_BITS);
}

/**
 * Writes deflate blocks for `data[start, end)` that are not final and end on a byte boundary, and returns their size.
 * `target` needs room for nine bits a byte, and a few bytes more.
 */
export function deflateDense(data: Uint8Array, start: number, end: number, target: Uint8Array): number {
  writer ??= new DeflateWriter();
  positions ??= new Int32Array(1 << HASH_BITS);
  const out = writer;
  const seen = positions.fill(-WINDOW - 1);
  const view = new DataView(data.buffer, data.byteOffset, data.length);
  out.begin(target);
  let pending = start;
  for (let at = start; at + 4 <= end; ) {
    const word = view.getInt32(at, true);
    const slot = hash(word);
    const distance = at - (seen[slot] as number);
    seen[slot] = at;
    if (distance > 0 && distance <= WINDOW && view.getInt32(at - distance, true) === word) {
      let from = at;
      let to = at + 4;
      while (from > pending && from > distance && to - from < MAX_MATCH && data[from - 1] === data[from - 1 - distance])
        from--;
      while (to < end && to - from < MAX_MATCH && data[to] === data[to - distance]) to++;
      if (to - from >= MIN_LONE_MATCH || from - pending < MIN_STORED) {
        out.literals(data, pending, from);
        out.match(to - from, distance);
        for (let inside = from; inside + 4 <= to; inside++) seen[hash(view.getInt32(inside, true))] = inside;
        pending = to;
        at = to;
        continue;
      }
    }
    at += at - pending < ISLAND ? 1 : STRIDE;
  }
  return out.finish(data, pending, end);
}
