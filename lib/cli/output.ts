// All that the commands print passes through here, as a file's text must not move a terminal's cursor or change its colours.
import { createReadStream } from 'node:fs';
import { pipeline } from 'node:stream/promises';
import { printable } from '../core/wording';

export const OVERWRITE_FLAG = ['--overwrite', 'replace a file that is not the earlier output of the same job'] as const;

export function print(text: string, stream: NodeJS.WritableStream = process.stdout): void {
  stream.write(text.split('\n').map(printable).join('\n'));
}

/** Waits for a slow reader, so the pieces are never all in memory. A program gets the cells as they are. */
export async function printData(pieces: Iterable<string>): Promise<void> {
  const { stdout } = process;
  for (const piece of pieces) {
    const text = stdout.isTTY ? piece.split('\n').map(printable).join('\n') : piece;
    if (await new Promise((resolve) => stdout.write(text, resolve))) return;
  }
}

/** The same JSON, with the control characters escaped that `JSON.stringify` lets through. */
export const printableJson = (json: string): string =>
  json.replace(/[\x7f-\x9f]/g, (mark) => `\\u00${mark.charCodeAt(0).toString(16)}`);

export function printJson(value: unknown): void {
  print(`${printableJson(JSON.stringify(value, null, 2))}\n`);
}

export function printJsonFile(path: string): Promise<void> {
  return pipeline(createReadStream(path, 'utf8').map(printableJson), process.stdout, { end: false });
}
