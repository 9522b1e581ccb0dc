// The order in which a study's units are taken.
import { groupBy } from '../core/arrays';
import type { Peers } from './peers';
import { fitsOf, makesFits, type PlannedRun, type Unit } from './plan';
import { sharersOf } from './shared-fit';
import { shuffledRuns } from './shuffle';

/** A shared fit that is yet to be made, at the origin of `first`. All the units that it serves name the same object. */
export interface SharedPlan {
  first: Unit;
  peers: Peers;
}

export type PlannedUnit = Unit & { sharedPlan?: SharedPlan };

type Choice = (run: PlannedRun) => boolean;

/** Units that share a pool come together, so that few pools need be kept. */
function* byTarget(runs: PlannedRun[], resamples: number, isWanted: Choice): Generator<Unit> {
  for (const real of groupBy(runs, ({ series }) => series.name).filter((own) => own.some(isWanted))) {
    for (let resample = 0; resample <= resamples; resample++) {
      const own = resample === 0 ? real : shuffledRuns(real, resample);
      for (const group of groupBy(own.filter(isWanted), ({ exercise, horizon, seed }) => [exercise, horizon, seed])) {
        const fits = group.map(fitsOf);
        const most = fits.reduce((longest, { length }) => Math.max(longest, length), 0);
        for (let place = 0; place < most; place++)
          for (const [i, run] of group.entries()) if (place < fits[i].length) yield { run, window: fits[i][place] };
      }
    }
  }
}

/** So do those that share a fit. */
function* bySharedFit(runs: PlannedRun[], resamples: number, isWanted: Choice): Generator<PlannedUnit> {
  const real = runs.find(isWanted)?.peers;
  for (let resample = 0; real && resample <= resamples; resample++) {
    const own = resample === 0 ? runs : shuffledRuns(runs, resample);
    const peers = real.replacing(own.map(({ series }) => series));
    for (const units of sharersOf(own.filter(isWanted), peers)) {
      const sharedPlan = { first: units[0], peers };
      for (const unit of units) yield { ...unit, sharedPlan };
    }
  }
}

export function* unitsOf(runs: PlannedRun[], resamples = 0, isWanted: Choice = () => true): Generator<PlannedUnit> {
  yield* byTarget(runs, resamples, (run) => !run.peers && makesFits(run) && isWanted(run));
  yield* bySharedFit(runs, resamples, (run) => run.peers !== undefined && makesFits(run) && isWanted(run));
}
