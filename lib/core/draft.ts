// Files are written under another name and then renamed, so that no failure leaves half of one.
import { randomUUID } from 'node:crypto';
import { type FileHandle, mkdir, open, readdir, rename, rm, stat } from 'node:fs/promises';
import { hostname } from 'node:os';
import { basename, dirname, join } from 'node:path';
import { messageOf, SystemError } from './errors';
import { contentHash } from './hash';
import { isRecord } from './schema';

const BUFFERED_CHARACTERS = 2 ** 18;
/** A draft's name ends in its writer's machine and process, and a UUID. */
const DRAFT = /^\..*\.(?:([\da-f]{8})-(\d+)-)?[\da-f]{8}(?:-[\da-f]{4}){3}-[\da-f]{12}\.draft$/;
const MACHINE = contentHash(hostname()).slice(0, 8);
const DAY_MS = 86_400_000;

const sweptFolders = new Set<string>();

const hasCode = (error: unknown, code: string): boolean => isRecord(error) && error.code === code;

function hasEnded(pid: number): boolean {
  try {
    return !process.kill(pid, 0); // The signal 0 only asks.
  } catch (error) {
    return hasCode(error, 'ESRCH');
  }
}

/** Those that a killed process left. Another machine's process cannot be asked, so its drafts get a day. */
async function removeDeadDrafts(folder: string): Promise<void> {
  if (sweptFolders.has(folder)) return;
  sweptFolders.add(folder);
  for (const name of await readdir(folder)) {
    const match: (string | undefined)[] | null = DRAFT.exec(name);
    if (!match) continue;
    const [, machine, pid] = match;
    const path = join(folder, name);
    const isDead =
      machine === MACHINE ? hasEnded(Number(pid)) : !machine || Date.now() - (await stat(path)).mtimeMs > DAY_MS;
    if (isDead) await rm(path, { force: true });
  }
}

export function writeFailure(path: string, cause: unknown): SystemError {
  return new SystemError('ERR_WRITE', `Cannot write ${path}: ${messageOf(cause)}`, cause);
}

export class Draft {
  private readonly temporary: string;
  private file: FileHandle | undefined;
  private buffered = '';

  /** `folder` holds the draft, and must be on the same disk as `path`. */
  constructor(
    private readonly path: string,
    folder = dirname(path),
  ) {
    this.temporary = join(folder, `.${basename(path).slice(0, 50)}.${MACHINE}-${process.pid}-${randomUUID()}.draft`);
  }

  async write(text: string): Promise<void> {
    this.buffered += text;
    if (this.buffered.length > BUFFERED_CHARACTERS) await this.guarded(() => this.flush());
  }

  /** After this the whole text is on the disk, still under the other name. */
  complete(): Promise<void> {
    return this.guarded(async () => {
      const file = await this.flush();
      await file.sync().catch((error: unknown) => {
        if (!hasCode(error, 'ERR_ACCESS_DENIED')) throw error; // Node's --permission has no way to allow it.
      });
      await file.close();
    });
  }

  publish(): Promise<void> {
    return this.guarded(() => rename(this.temporary, this.path));
  }

  /** Does nothing to a published file. */
  async discard(): Promise<void> {
    await this.file?.close().catch(() => undefined);
    await rm(this.temporary, { force: true }).catch(() => undefined);
  }

  private async flush(): Promise<FileHandle> {
    if (!this.file) {
      await mkdir(dirname(this.temporary), { recursive: true });
      await removeDeadDrafts(dirname(this.temporary)).catch(() => undefined); // Another's litter fails no write.
      this.file = await open(this.temporary, 'wx');
    }
    await this.file.writeFile(this.buffered);
    this.buffered = '';
    return this.file;
  }

  private async guarded(work: () => Promise<unknown>): Promise<void> {
    try {
      await work();
    } catch (cause) {
      throw writeFailure(this.path, cause);
    }
  }
}

/** No file is replaced until all are whole. */
export async function publishAll(drafts: Draft[]): Promise<void> {
  for (const draft of drafts) await draft.complete();
  for (const draft of drafts) await draft.publish();
}

export async function writeAtomically(path: string, text: string): Promise<void> {
  const draft = new Draft(path);
  try {
    await draft.write(text);
    await publishAll([draft]);
  } finally {
    await draft.discard();
  }
}
