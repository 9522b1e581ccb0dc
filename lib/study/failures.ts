import { InputError, messageOf } from '../core/errors';
import type { RunFailure } from '../evaluation/results';
import { labelsOf, placeOfUnit, type Unit, type Walk } from '../walk/plan';

const keyOf = (walk: Walk): string => JSON.stringify(labelsOf(walk));

/** The earliest failure of each run, whatever the order in which its units ended. */
export class Failures {
  /** As it was thrown. Absent while there is none. */
  first: { error: unknown } | undefined;
  private readonly byRun = new Map<string, { resample: number; window: number; failure: RunFailure }>();

  /** Gives the message. */
  add(unit: Unit, error: unknown): string {
    const { walk, window } = unit;
    const { resample = 0 } = walk;
    const isPlaced = error instanceof InputError;
    const cause = isPlaced ? error.message : `${placeOfUnit(unit)}: ${messageOf(error)}`;
    const message = `${cause} (seed ${walk.seed}${resample > 0 ? `, resample ${resample} of the null test` : ''})`;
    const known = this.byRun.get(keyOf(walk));
    if (!known || (resample - known.resample || window - known.window) < 0) {
      const failure = { ...labelsOf(walk), code: isPlaced ? error.code : null, message };
      this.byRun.set(keyOf(walk), { resample, window, failure });
    }
    this.first ??= { error };
    return message;
  }

  inOrderOf(walks: Walk[]): RunFailure[] {
    return this.first ? walks.flatMap((walk) => this.byRun.get(keyOf(walk))?.failure ?? []) : [];
  }
}
