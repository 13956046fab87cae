// The last step of a commit: moves the draft into the file, once the database has committed. It can be repeated from
// any point at which a crash or an error has stopped it. The draft goes last, so a change without one is finished.
import type { FileHandle, TextFileNote } from '../../../engine/node.js';
import { encoderOf } from './encode.js';
import {
  bytesAt,
  chunksOf,
  digestOf,
  draftPath,
  tailOf,
  withFile,
  type FileState,
  type PendingChange,
  type SourceFile,
} from './source-file.js';

export function finish(source: SourceFile, isRetry: boolean): TextFileNote<FileState> {
  const { files, versions, path } = source;
  const { pending, ...state } = source.state!;
  const { kind, version, size: oldSize } = pending!;
  const draft = draftPath(path, pending!.draft);
  if (isRetry) files.remove(draftPath(path, state.nextDraft));

  const draftSize = sizeOf(source, draft);
  const isIntact = () => versions.of(path) === version || (isRetry && canResume(source, pending!, draft));
  const isApplied = draftSize !== undefined && isIntact();
  if (!isApplied) {
    if (draftSize !== undefined) setAside(source, pending!, draft);
  } else if (kind === 'append') {
    append(source, draft, oldSize);
    files.remove(draft);
  } else files.rename(draft, path);
  files.syncName(path);

  // After a crash, or if another program has been at the file, only reading it tells what it holds.
  if (isRetry || !isApplied) return { version: '', state };
  const written = versions.afterWriting(path);
  const isAsWritten = sizeOf(source, path) === draftSize + (kind === 'append' ? oldSize : 0);
  return { version: isAsWritten ? written : '', state };
}

function sizeOf({ files }: SourceFile, path: string): number | undefined {
  return withFile(files.open(path, false), (file) => file?.size());
}

function append({ files, path }: SourceFile, draft: string, position: number): void {
  withFile(files.open(path, true), (file) => {
    withFile(files.open(draft, false), (added) => {
      for (const chunk of chunksOf(added!)) {
        file!.write(chunk, position);
        position += chunk.length;
      }
    });
    file!.sync();
  });
}

/** Whether the file's contents are those that the change was made for, apart from what an append has left in it. */
function canResume(source: SourceFile, { kind, size, digest }: PendingChange, draft: string): boolean {
  const { files, path } = source;
  return withFile(files.open(path, false), (file) => {
    if (!file) return digest === '';
    if (kind === 'replace') return file.size() === size && digestOf(chunksOf(file)) === digest;
    if (file.size() < size || digestOf([tailOf(file, size)]) !== digest) return false;
    return withFile(files.open(draft, false), (added) => isOwnAppend(source, file, size, added!));
  });
}

/**
 * Whether the bytes from `start` on come from appending the draft. A power cut may leave any part of an unsynced write,
 * with zeros or noise for the rest. So bytes that differ are taken for another program's only if they look like whole
 * lines, or if there are too many of them.
 */
function isOwnAppend({ state }: SourceFile, file: FileHandle, start: number, draft: FileHandle): boolean {
  const { encoding, lineEnd } = state!.form;
  const isHole = (found: number, expected: number) => found === 0 && expected !== 0;
  let position = start;
  let isSame = true;
  let hasHoles = false;
  for (const expected of chunksOf(draft)) {
    const found = bytesAt(file, position, expected.length);
    isSame &&= found.equals(expected.subarray(0, found.length));
    hasHoles ||= found.some((byte, at) => isHole(byte, expected[at]));
    position += expected.length;
  }
  if (isSame) return true;
  if (file.size() > position) return false;
  const newline = encoderOf(encoding)(lineEnd.at(-1)!)!;
  return hasHoles || !bytesAt(file, file.size() - newline.length, newline.length).equals(newline);
}

/** Another program has changed the file first. Its edit stays, and so does the draft, under a name for people to find. */
function setAside({ files, path, name, warn }: SourceFile, pending: PendingChange, draft: string): void {
  const suffix = `.bowler-unsaved-${pending.draft}`;
  files.rename(draft, path + suffix);
  const contents = pending.kind === 'append' ? 'the rows that it added' : 'the file as it would have left it';
  const message = `Another program changed ${name} before a commit reached it. That edit is kept. For the commit, ${name}${suffix} has ${contents}.`;
  if (warn) warn(message);
  else process.emitWarning(message);
}
