import { closeSync, openSync, readFileSync, readSync, statSync } from 'node:fs';
import { createRequire } from 'node:module';
import { getSystemErrorMap } from 'node:util';

/** Small enough for what is made of a chunk to die young. */
const CHUNK = 64 * 1024;

/** Bytes that can be read more than once. */
export interface ByteSource {
  readonly size: number;
  chunks(): Iterable<Buffer>;
}

export function openBytes(source: string | Uint8Array): ByteSource {
  if (typeof source !== 'string') return inMemory(Buffer.from(source.buffer, source.byteOffset, source.byteLength));
  const stats = statSync(source);
  // A pipe gives its bytes only once.
  if (!stats.isFile()) return inMemory(readFileSync(source));
  const [start] = fileChunks(source);
  if (start && isGzip(start)) return inMemory(readFileSync(source));
  return { size: stats.size, chunks: () => fileChunks(source) };
}

const isGzip = (bytes: Buffer) => bytes[0] === 0x1f && bytes[1] === 0x8b;

function inMemory(given: Buffer): ByteSource {
  // Loading zlib would cost every run of the command several milliseconds.
  const zlib = () => createRequire(process.execPath)('node:zlib') as typeof import('node:zlib');
  const bytes = isGzip(given) ? zlib().gunzipSync(given) : given;
  return {
    size: bytes.length,
    *chunks() {
      for (let at = 0; at < bytes.length; at += CHUNK) yield bytes.subarray(at, at + CHUNK);
    },
  };
}

export function* fileChunks(path: string): Generator<Buffer> {
  const descriptor = openSync(path, 'r');
  try {
    yield* descriptorChunks(descriptor);
  } finally {
    closeSync(descriptor);
  }
}

export function* descriptorChunks(descriptor: number): Generator<Buffer> {
  for (;;) {
    const chunk = Buffer.allocUnsafe(CHUNK);
    const length = whenReady(() => readSync(descriptor, chunk));
    if (length === 0) return;
    yield chunk.subarray(0, length);
  }
}

const idle = new Int32Array(new SharedArrayBuffer(4));

/** Retries a read or a write on a pipe or terminal that another program has made non-blocking. */
export function whenReady(transfer: () => number): number {
  for (;;) {
    try {
      return transfer();
    } catch (error) {
      const { code } = error as NodeJS.ErrnoException;
      // How Windows reports the end of a pipe.
      if (code === 'EOF') return 0;
      if (code !== 'EAGAIN') throw error;
      Atomics.wait(idle, 0, 0, 1);
    }
  }
}

/** The reason alone, such as "no such file or directory", if the system raised the error. */
export function systemReason(error: unknown): string | undefined {
  const { errno, code, message } = (error ?? {}) as NodeJS.ErrnoException;
  if (code === 'EISDIR') return 'it is a folder';
  if (code?.startsWith('Z_')) return `its compression is damaged (${message})`;
  return errno === undefined ? undefined : getSystemErrorMap().get(errno)?.[1];
}
