// The rule for every file that a command writes: it may replace its own earlier output for the same job, and needs
// --overwrite for anything else. A results folder follows it through its results.json (store/claim.ts).
import { createHash, type Hash } from 'node:crypto';
import { createReadStream } from 'node:fs';
import { readFile, stat } from 'node:fs/promises';
import { basename, dirname, join, relative } from 'node:path';
import { Draft, writeAtomically } from './draft';
import { InputError, messageOf } from './errors';

export interface OutputRequest {
  /** The command, and what else tells one job on these inputs from another, such as the target. */
  job: string[];
  /** The files that the output is made from. Not even `overwrite` replaces one of them. */
  inputs: string[];
  overwrite?: boolean;
  /** The flag that names the path, if there is one. */
  flag?: string;
  /** For a file whose content shows its job, and which thus needs no receipt. */
  isOwn?: (path: string) => Promise<boolean>;
}

export interface OutputFile {
  write(content: string | Iterable<string>): Promise<void>;
}

/** Beside the outputs. A receipt is a hash of a file's job and content, so an edited file is no longer ours. */
const RECEIPTS = '.krillcast-outputs';

const BINARY_FORMAT = /\.(xls[xmb]?|ods|parquet|feather|zip|gz|pdf)$/i;

const receiptsOf = (path: string): string => join(dirname(path), RECEIPTS, basename(path));

/** By relative paths, so that a folder can be moved with its inputs. */
function startReceipt(path: string, { job, inputs }: OutputRequest): Hash {
  const places = inputs.map((input) => relative(dirname(path), input).replaceAll('\\', '/'));
  return createHash('sha256').update(JSON.stringify([job, places]));
}

/** That of the file as it stands, if this job wrote it. */
async function heldReceipt(path: string, request: OutputRequest): Promise<string | undefined> {
  const held = await readFile(receiptsOf(path), 'utf8').catch(() => undefined);
  if (held === undefined) return undefined;
  const hash = startReceipt(path, request);
  for await (const chunk of createReadStream(path)) hash.update(chunk as Buffer);
  const receipt = hash.digest('hex');
  return held.includes(receipt) ? receipt : undefined;
}

/** Throws why the file at `path` must stay. Gives its receipt, if it has one. */
async function requireReplaceable(path: string, request: OutputRequest): Promise<string | undefined> {
  const [present, ...inputs] = await Promise.all(
    [path, ...request.inputs].map((own) => stat(own, { bigint: true }).catch(() => undefined)),
  );
  if (!present) return undefined;
  if (!present.isFile()) throw new Error(present.isDirectory() ? 'it is a folder' : 'it is not a regular file');
  if (inputs.some((input) => input?.dev === present.dev && input.ino === present.ino))
    throw new Error('the output is made from that file');
  if (request.overwrite === true || present.size === 0n || (await request.isOwn?.(path))) return undefined;
  const receipt = await heldReceipt(path, request);
  if (receipt !== undefined) return receipt;
  throw new Error('it holds something other than the earlier output of this job, which only --overwrite replaces');
}

async function refusing<Result>(path: string, { flag }: OutputRequest, work: () => Promise<Result>): Promise<Result> {
  try {
    return await work();
  } catch (cause) {
    const reason = messageOf(cause instanceof Error && cause.cause ? cause.cause : cause);
    const remedy = flag === undefined ? '' : ` Choose another ${flag}.`;
    throw new InputError('ERR_OUTPUT_FOLDER', `Cannot write ${path}: ${reason}.${remedy}`, { cause });
  }
}

async function writeOutput(path: string, request: OutputRequest, pieces: Iterable<string>): Promise<void> {
  const [draft, hash] = [new Draft(path), startReceipt(path, request)];
  try {
    for (const piece of pieces) {
      hash.update(piece);
      await draft.write(piece);
    }
    await draft.complete();
    // Another may have written there during the work.
    const earlier = await refusing(path, request, () => requireReplaceable(path, request));
    // With the earlier receipt too, in case the process is killed before the next line.
    if (!request.isOwn) await writeAtomically(receiptsOf(path), `${hash.digest('hex')}\n${earlier ?? ''}`);
    await draft.publish();
  } finally {
    await draft.discard();
  }
}

/** Makes sure, before the work starts, that its output can be written and will replace nothing that it should not. */
export async function claimOutput(path: string, request: OutputRequest): Promise<OutputFile> {
  const trial = new Draft(path);
  await refusing(path, request, async () => {
    if (path === '') throw new Error('the path is empty');
    if (BINARY_FORMAT.test(path)) throw new Error('the output is plain text, and that name promises another format');
    await requireReplaceable(path, request);
    await trial.complete();
  }).finally(() => trial.discard());
  return { write: (content) => writeOutput(path, request, typeof content === 'string' ? [content] : content) };
}
