import { constants, type FileHandle, open, rm, stat } from 'node:fs/promises';
import { hostname } from 'node:os';
import { join } from 'node:path';
import { InputError } from '../core/errors';
import { tryLock } from '../native/lock';

const LOCK_FILE = '.krillcast-lock';

async function isAt(file: FileHandle, path: string): Promise<boolean> {
  const named = await stat(path).catch(() => undefined);
  return named?.ino === (await file.stat()).ino;
}

/** Keeps other runs out of the folder until the function that it gives is called, or the process ends. */
export async function lockFolder(folder: string): Promise<() => Promise<void>> {
  const path = join(folder, LOCK_FILE);
  const file = await open(path, constants.O_RDWR | constants.O_CREAT);
  try {
    if (!tryLock(file)) {
      const holder = (await file.readFile('utf8')).slice(0, 100);
      throw new InputError(
        'ERR_OUTPUT_FOLDER',
        `${folder} is locked: another run is writing to it${holder && ` (${holder})`}. Wait for that run, or choose another folder.`,
      );
    }
    if (await isAt(file, path)) {
      await file.truncate();
      await file.write(`process ${process.pid} on ${hostname()}`).catch(() => undefined); // Only for the message.
      return () => rm(path, { force: true }).finally(() => file.close());
    }
  } catch (error) {
    await file.close();
    throw error;
  }
  // The last holder removed the file between our opening and locking it.
  await file.close();
  return lockFolder(folder);
}
