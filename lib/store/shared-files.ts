// What the forecasters of a global model have in common is large, so a results folder stores it once, beside them.
import { existsSync } from 'node:fs';
import { readdir, readFile, rm } from 'node:fs/promises';
import { join } from 'node:path';
import { isList } from '../core/arrays';
import { writeAtomically } from '../core/draft';
import { readWholeFile } from '../core/files';
import { listOf, options, satisfying, text } from '../core/schema';
import { seal, unseal } from '../core/sealed';
import { SHARED_FORMAT } from './formats';

/** A part of a forecaster's content that is in a file of its own. `at` are the keys that lead to it. */
export interface SharedPart {
  at: string[];
  file: string;
}

const FILE_NAME = /^[\da-f]{32}\.json$/;

export const sharedPartSchema = options({
  at: listOf(text),
  file: satisfying<string>("a shared file's name", (value) => typeof value === 'string' && FILE_NAME.test(value)),
});

/** No shared part lies deeper in a forecaster's content. */
const DEEPEST = 6;

const isOwner = (value: unknown): value is Record<string, unknown> => typeof value === 'object' && value !== null;

/** An object, or a list of them. */
const isNested = (value: unknown): value is object => isOwner(value) && (!isList(value) || isOwner(value[0]));

const partAt = (whole: unknown, at: string[]): unknown =>
  at.reduce((owner, key) => (isOwner(owner) && Object.hasOwn(owner, key) ? owner[key] : undefined), whole);

/** A copy, which shares all else. */
function withPart(whole: unknown, [key, ...rest]: string[], part: unknown): unknown {
  const own = rest.length > 0 ? withPart(partAt(whole, [key]), rest, part) : part;
  return Array.isArray(whole) ? whole.with(Number(key), own) : { ...(whole as object), [key]: own };
}

export class SharedFiles {
  /** The parts to store apart, with their files where those are known. */
  private readonly files = new WeakMap<object, string | undefined>();
  private readonly contents = new Map<string, unknown>();
  private readonly folder: string;

  /** `forecasters` is the folder of their files. */
  constructor(private readonly forecasters: string) {
    this.folder = join(forecasters, 'shared');
  }

  /** Wherever a forecaster holds this very object, it is stored apart. */
  mark(part: unknown, file?: string): void {
    if (isNested(part) && !this.files.get(part)) this.files.set(part, file);
  }

  /** Writes the marked parts that are not yet stored, and gives the content without them. */
  async split(content: object): Promise<object> {
    const shared: SharedPart[] = [];
    let rest: unknown = content;
    for (const [at, part] of this.markedIn(content, [])) {
      shared.push({ at, file: await this.store(part) });
      rest = withPart(rest, at, undefined);
    }
    return { ...(rest as object), ...(shared.length > 0 && { shared }) };
  }

  async join(content: unknown, parts: SharedPart[]): Promise<unknown> {
    let whole = content;
    for (const { at, file } of parts) {
      const path = join(this.folder, file);
      if (!this.contents.has(file))
        this.contents.set(file, unseal(SHARED_FORMAT, String(await readWholeFile(path)), path));
      whole = withPart(whole, at, this.contents.get(file));
    }
    return whole;
  }

  /** For a copy of joined content. */
  markAgain(content: object, parts: SharedPart[]): void {
    for (const { at, file } of parts) this.mark(partAt(content, at), file);
  }

  /** Removes the files that no forecaster names. */
  async sweep(): Promise<void> {
    if (!existsSync(this.folder)) return;
    const unused = new Set((await readdir(this.folder)).filter((name) => FILE_NAME.test(name)));
    for (const name of (await readdir(this.forecasters)).filter((own) => own.endsWith('.json'))) {
      const saved = await readFile(join(this.forecasters, name), 'utf8');
      for (const file of unused) if (saved.includes(file)) unused.delete(file);
    }
    for (const file of unused) await rm(join(this.folder, file), { force: true });
  }

  private *markedIn(value: unknown, at: string[]): Generator<[string[], object]> {
    if (!isNested(value)) return;
    if (this.files.has(value)) yield [at, value];
    else if (at.length < DEEPEST)
      for (const [key, own] of Object.entries(value)) yield* this.markedIn(own, [...at, key]);
  }

  private async store(part: object): Promise<string> {
    const known = this.files.get(part);
    if (known) return known;
    const sealed = seal(SHARED_FORMAT, part);
    const file = `${sealed.sha256.slice(0, 32)}.json`;
    await writeAtomically(join(this.folder, file), JSON.stringify(sealed));
    this.files.set(part, file);
    return file;
  }
}
