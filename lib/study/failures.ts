import { InputError, messageOf } from '../core/errors';
import type { RunFailure } from '../evaluation/results';
import { atEachHorizon, labelsOf, placeOfWindow, type PlannedRun, type Unit } from '../walk/plan';

const keyOf = (run: PlannedRun): string => JSON.stringify(labelsOf(run));

/** The earliest failure of each run, whatever the order in which its units ended. */
export class Failures {
  /** As it was thrown. Absent while there is none. */
  first: { error: unknown } | undefined;
  private readonly byRun = new Map<string, { resample: number; window: number; failure: RunFailure }>();

  /** Gives the message. */
  add(unit: Unit, error: unknown): string {
    const { run, window } = unit;
    const { resample = 0 } = run;
    const isPlaced = error instanceof InputError;
    const cause = isPlaced ? error.message : `${placeOfWindow(run, window)}: ${messageOf(error)}`;
    const message = `${cause} (seed ${run.seed}${resample > 0 ? `, resample ${resample} of the null test` : ''})`;
    for (const own of atEachHorizon(run)) {
      const known = this.byRun.get(keyOf(own));
      if (known && (resample - known.resample || window.index - known.window) >= 0) continue;
      const failure = { ...labelsOf(own), code: isPlaced ? error.code : null, message };
      this.byRun.set(keyOf(own), { resample, window: window.index, failure });
    }
    this.first ??= { error };
    return message;
  }

  inOrderOf(runs: PlannedRun[]): RunFailure[] {
    return this.first ? runs.flatMap((run) => this.byRun.get(keyOf(run))?.failure ?? []) : [];
  }
}
