// Compares the hashes and encodings with Node's, for every length around the hashes' block sizes.

import { createHash } from 'node:crypto';
import { expect, test } from 'vitest';
import { Database } from '../../../engine/node.js';
import { Random } from '../storage/random.js';

const random = new Random(1);
const samples = Array.from({ length: 260 }, (_, length) => Uint8Array.from({ length }, () => random.below(256)));
const db = new Database();

test.each(['md5', 'sha224', 'sha256', 'sha384', 'sha512'])('%s', (name) => {
  const call = `${name}(CAST(? AS BYTEA))`;
  const statement = db.prepare(`VALUES ${name === 'md5' ? call : `ENCODE(${call}, 'hex')`}`).pluck();
  for (const bytes of samples) expect(statement.get(bytes)).toBe(createHash(name).update(bytes).digest('hex'));
});

test.each(['hex', 'base64', 'escape'] as const)('%s is read back', (format) => {
  const statement = db.prepare('VALUES (ENCODE($1, $2), DECODE(ENCODE($1, $2), $2))').raw<[string, Uint8Array]>();
  for (const bytes of samples) {
    const [text, decoded] = statement.get(bytes, format)!;
    expect(decoded).toEqual(bytes);
    if (format !== 'escape') expect(text.replaceAll('\n', '')).toBe(Buffer.from(bytes).toString(format));
  }
});
