// The candidates for a table's ensemble. Each brings its out-of-fold predictions, and is fitted for good if it is picked.
import type { Scale } from '../../stats/scaling';
import type { SvrParameters } from '../../svm/settings';
import type { Member } from '../ensemble/stored';
import type { Judged } from './scores';

/** One machine of a search. It works on scaled x and y, unless `scale` was false. */
export interface TrialParameters extends Omit<SvrParameters, 'kernel' | 'type'> {
  /** A least-squares SVR learns its scales and penalty by gradient, and has only `kernel` and `target` here. */
  type?: SvrParameters['type'] | 'least-squares';
  /** `matern` is (1 + r) exp(-r), where r² = 3 gamma |a - b|². It follows a rough surface better than `rbf`. */
  kernel?: 'rbf' | 'linear' | 'poly' | 'matern' | 'laplace' | 'product';
  /** Present if it learns the logarithm of y. */
  target?: 'log';
  /** How hard the columns' tails are pulled in: a value d deviations from the median becomes asinh(squash × d). */
  squash?: number;
  /** Each multiplies one scaled column of x. */
  scales?: number[];
}

export interface Refitted {
  /** It is their weighted sum. Their rows and features count among those of the table. */
  members: Member[];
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
  /** It has a linear part, which goes on outside the training range. */
  hasTrend?: boolean;
  /** Of the y that its member predicts. */
  target: Scale;
  /** `place` counts the picked ones. */
  fit(place: number): Promise<Refitted>;
}
