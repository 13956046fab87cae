// Synchronous reading of files, pipes and buffers in chunks, with gzip unpacked. The CSV reader and the command's
// scripts get their bytes here.
import { closeSync, openSync, readFileSync, readSync, statSync } from 'node:fs';
import { getSystemErrorMap } from 'node:util';
import { builtin } from '../../runtime/persistence/node-modules.js';

/** Small enough that the strings and rows made from one chunk are collected in V8's young generation. */
const CHUNK_BYTES = 64 * 1024;

/** Bytes that can be read more than once, since type inference and loading may each need a pass. */
export interface ByteSource {
  readonly size: number;
  chunks(): Iterable<Buffer>;
}

/** Opens a path or a buffer. A plain file is streamed on each pass, while a pipe or gzip data is held in memory. */
export function openBytes(source: string | Uint8Array): ByteSource {
  if (typeof source !== 'string') return inMemory(Buffer.from(source.buffer, source.byteOffset, source.byteLength));
  const stats = statSync(source);
  // A pipe can be read only once.
  if (!stats.isFile()) return inMemory(readFileSync(source));
  const [start] = fileChunks(source);
  if (start && isGzip(start)) return inMemory(readFileSync(source));
  return { size: stats.size, chunks: () => fileChunks(source) };
}

export const isGzip = (bytes: Buffer) => bytes[0] === 0x1f && bytes[1] === 0x8b;

function inMemory(given: Buffer): ByteSource {
  // zlib is loaded on demand, because importing it would add several milliseconds to every run of the command.
  const zlib = () => builtin('node:zlib') as typeof import('node:zlib');
  const bytes = isGzip(given) ? zlib().gunzipSync(given) : given;
  return {
    size: bytes.length,
    *chunks() {
      for (let at = 0; at < bytes.length; at += CHUNK_BYTES) yield bytes.subarray(at, at + CHUNK_BYTES);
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
    const chunk = Buffer.allocUnsafe(CHUNK_BYTES);
    const length = whenReady(() => readSync(descriptor, chunk));
    if (length === 0) return;
    yield chunk.subarray(0, length);
  }
}

/** Nothing ever notifies this cell, so `Atomics.wait` on it is a synchronous sleep. */
const sleepCell = new Int32Array(new SharedArrayBuffer(4));

/** Retries a read or a write on a pipe or terminal that another program has made non-blocking. */
export function whenReady(transfer: () => number): number {
  for (;;) {
    try {
      return transfer();
    } catch (error) {
      const { code } = error as NodeJS.ErrnoException;
      // Windows reports the end of a pipe as this error.
      if (code === 'EOF') return 0;
      if (code !== 'EAGAIN') throw error;
      Atomics.wait(sleepCell, 0, 0, 1);
    }
  }
}

/**
 * Describes an operating system or zlib error, as in "no such file or directory". Returns `undefined` for any other.
 */
export function systemReason(error: unknown): string | undefined {
  const { errno, code, message } = (error ?? {}) as NodeJS.ErrnoException;
  if (code === 'EISDIR') return 'it is a folder';
  if (code?.startsWith('Z_')) return `its compression is damaged (${message})`;
  return errno === undefined ? undefined : getSystemErrorMap().get(errno)?.[1];
}
