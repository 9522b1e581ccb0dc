// The candidates for a table's ensemble. Each brings its out-of-fold predictions, and is fitted for good if it is picked.
import { pickRows } from '../../core/arrays';
import type { Runtime } from '../../native/runtime';
import { type Scale, scaled, standardScale, unscaled, UNSCALED } from '../../stats/scaling';
import type { Samples } from '../../svm/samples';
import type { SvrParameters } from '../../svm/settings';
import type { Member } from '../ensemble/stored';
import type { Fold } from '../splitter';
import type { TableJob } from './job';
import type { Judged } from './scores';
import { unitOfEachRow } from './units';

/** One machine of a search. It works on scaled x and y, unless `scale` was false. */
export interface TrialParameters extends Omit<SvrParameters, 'kernel'> {
  /** `matern` is (1 + r) exp(-r), where r² = 3 gamma |a - b|². It follows a rough surface better than `rbf`. */
  kernel?: 'rbf' | 'linear' | 'poly' | 'matern';
  /** How hard the columns' tails are pulled in: a value d deviations from the median becomes asinh(squash × d). */
  squash?: number;
  /** Each multiplies one scaled column of x. */
  scales?: number[];
}

export interface Refitted {
  /** Its rows and features count among those of the table. Its weight is set later. */
  member: Member;
  /** How much each column of x moves it, as native/svm/effects.h measures that. */
  effects: Float64Array;
}

export interface Contender {
  parameters: TrialParameters;
  converged: boolean;
  /** Undefined after an overflow. */
  judged?: Judged;
  /** It was drawn before any fold was scored, so no choice flatters its predictions. */
  isUnchosen: boolean;
  /** Of the y that its member predicts. */
  target: Scale;
  /** `place` counts the picked ones. */
  fit(place: number): Promise<Refitted>;
}

/** For a learner that finds its own parameters, and its own out-of-fold predictions. y is standardised, or -1 and 1. */
export interface OwnSearch extends Samples {
  /** Rows with one number here must be left out together. */
  units: Uint32Array;
  /** If given, the test rows of each are to be predicted from its training rows alone. */
  forwardFolds?: Fold[];
  /** Rows with a 1 must not steer any parameter. They are fitted and left out like the others. */
  unseen: Uint8Array;
  seed: number;
  runtime: Runtime;
}

export interface OwnContender extends Pick<Contender, 'parameters'> {
  /** Laid out as y, for every row that a fold tests. */
  outOfFold: Float64Array;
  fit(): Promise<Refitted>;
}

export async function contendersOf(
  search: (problem: OwnSearch) => Promise<OwnContender[]>,
  { table, settings, division, tests, scores, runtime }: TableJob,
): Promise<Contender[]> {
  const { x, y, weights, outputs, classes } = table;
  const target = classes ? UNSCALED : standardScale(y);
  const found = await search({
    ...{ x, y: scaled(y, target), weights, units: unitOfEachRow(division.units, x.rows), unseen: division.unseen },
    ...{ forwardFolds: division.isForward ? division.folds : undefined, seed: settings.seed, runtime },
  });
  return found.map((own) => {
    const values = unscaled(pickRows({ rows: x.rows, columns: outputs, data: own.outOfFold }, tests.rows).data, target);
    const judged = values.every(Number.isFinite) ? scores.judge(values) : undefined;
    return { parameters: own.parameters, converged: true, judged, isUnchosen: false, target, fit: () => own.fit() };
  });
}
