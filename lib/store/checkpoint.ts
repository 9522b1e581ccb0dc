// The finished units of a run that has not ended, one file each.
import { mkdir, readdir, readFile, rename, rm, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { writeAtomically, writeFailure } from '../core/draft';
import { readWholeFile } from '../core/files';
import { sealToText, unseal } from '../core/sealed';
import type { InstructionSet } from '../native/runtime';
import type { Unit } from '../walk/plan';
import type { Identity } from '../walk/prepare';
import type { UnitResult } from '../walk/unit';
import { CHECKPOINT_FORMAT } from './formats';
import { keyOfUnit, sealUnit, type UnitStore, unsealUnit } from './unit-store';

export interface Manifest extends Identity {
  instructionSet: InstructionSet;
  /** Lets a resumed run, and no other, pick up what its workers finished while it was away. */
  runId: string;
}

const MANIFEST = 'manifest.json';

const checkpointIn = (out: string): string => join(out, '.krillcast-checkpoint');

/** Undefined if the results folder has no checkpoint. */
export async function readManifest(out: string): Promise<Manifest | undefined> {
  const names = await readdir(checkpointIn(out)).catch((): string[] => []);
  if (!names.includes(MANIFEST)) return undefined;
  const path = join(checkpointIn(out), MANIFEST);
  return unseal(CHECKPOINT_FORMAT, (await readWholeFile(path)).toString(), path) as Manifest;
}

export async function removeCheckpoint(out: string): Promise<void> {
  await rm(join(checkpointIn(out), MANIFEST), { force: true }); // Without it, whatever is left counts for nothing.
  await rm(checkpointIn(out), { recursive: true, force: true });
}

export class Checkpoint implements UnitStore {
  readonly folder: string;
  private started: Promise<void> | undefined;

  constructor(
    out: string,
    readonly manifest: Manifest,
  ) {
    this.folder = checkpointIn(out);
  }

  /** A file that a power cut left damaged fails its checksum, and its unit runs again. */
  async read(unit: Unit): Promise<UnitResult | undefined> {
    try {
      return unsealUnit(await readFile(this.pathOf(unit), 'utf8'), 'a unit');
    } catch {
      return undefined;
    }
  }

  async write(unit: Unit, result: UnitResult): Promise<void> {
    await (this.started ??= this.start());
    const path = this.pathOf(unit);
    try {
      await writeFile(`${path}.draft`, sealUnit(result));
      await rename(`${path}.draft`, path);
    } catch (cause) {
      throw writeFailure(path, cause);
    }
  }

  /** A killed run leaves them behind. */
  async removeDrafts(): Promise<void> {
    for (const name of await readdir(this.folder))
      if (name.endsWith('.draft')) await rm(join(this.folder, name), { force: true });
  }

  /** Not before the first unit, so that a run that achieved nothing has no claim on the folder. */
  private async start(): Promise<void> {
    await mkdir(this.folder, { recursive: true }).catch((cause: unknown) => {
      throw writeFailure(this.folder, cause);
    });
    await writeAtomically(join(this.folder, MANIFEST), sealToText(CHECKPOINT_FORMAT, this.manifest));
  }

  private pathOf(unit: Unit): string {
    return join(this.folder, `${keyOfUnit(unit)}.json`);
  }
}
