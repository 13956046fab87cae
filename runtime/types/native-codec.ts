// Node's native conversions between strings and bytes, for binary values (text.ts) and for stored text. Browsers have
// none, and their callers use portable loops.

/** The methods of `Buffer.prototype` that work on any `Uint8Array`. */
interface NativeCodec {
  latin1Slice(this: Uint8Array, from: number, to: number): string;
  ucs2Slice(this: Uint8Array, from: number, to: number): string;
  latin1Write(this: Uint8Array, text: string, at: number, length: number): number;
  ucs2Write(this: Uint8Array, text: string, at: number, length: number): number;
}

/** Up to this length, a loop beats a call into native code. */
export const SHORT_TEXT = 40;

export const native = findNativeCodec();

function findNativeCodec(): NativeCodec | null {
  try {
    const codec = (globalThis as unknown as { Buffer: { prototype: NativeCodec } }).Buffer.prototype;
    const bytes = new Uint8Array(3);
    codec.latin1Write.call(bytes, '\xe9', 0, 1);
    codec.ucs2Write.call(bytes, '\ud800', 1, 2);
    return codec.latin1Slice.call(bytes, 0, 1) + codec.ucs2Slice.call(bytes, 1, 3) === '\xe9\ud800' ? codec : null;
  } catch {
    // There is no `Buffer`, or only an imitation of it.
    return null;
  }
}
