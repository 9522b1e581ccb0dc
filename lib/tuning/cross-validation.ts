// Fits candidates on every fold, and predicts each fold's test rows.
import { concatenate, pickRows, pickValues } from '../core/arrays';
import type { Runtime } from '../native/runtime';
import { type FitSvms, type Solver, type SvmData, type SvmFit, type SvmSettings, withSvmData } from '../native/svm';
import { sum } from '../stats/moments';
import type { Samples } from '../svm/samples';
import { type SvrParameters, withDefaults } from '../svm/settings';
import type { Fold, Splitter } from './splitter';

/** One SVR to try. */
export interface SvrCandidate extends SvrParameters {
  /** The columns that it reads. */
  features: Uint32Array;
}

export interface Validation<Candidate extends SvrCandidate = SvrCandidate> extends Samples {
  splitter: Splitter;
  solver: Solver;
  /** What all candidates have in common. */
  shared?: SvrParameters;
  /** Whatever is weighted, fitted or screened before the SVR is done here, so that it sees one fold's rows alone. */
  prepareFold?(data: SvmData, fold: Fold): SvmData | Promise<SvmData>;
  /** For a candidate whose machine depends on what `prepareFold` found. Folds count from 0. */
  settingsIn?(candidate: Candidate, fold: number): SvmSettings;
}

/** What one candidate gave. */
export interface OutOfFold {
  /** Of the test rows of one fold after another. */
  predictions: Float64Array;
  /** In the first fold. */
  supportVectors: number;
  converged: boolean;
  overflowed: boolean;
}

export type CrossValidate<Candidate = SvrCandidate> = (candidates: Candidate[]) => Promise<OutOfFold[]>;

function joined(fits: SvmFit[]): OutOfFold {
  const predictions = fits.length === 1 ? fits[0].predictions : concatenate(fits.map((fit) => fit.predictions));
  return {
    predictions,
    supportVectors: fits[0].supportVectors,
    converged: fits.every(({ converged }) => converged),
    overflowed: !Number.isFinite(sum(predictions)),
  };
}

/** The folds' data enters the addon once, for as many batches of candidates as `work` asks for. */
export function withCrossValidation<Result, Candidate extends SvrCandidate>(
  validation: Validation<Candidate>,
  folds: Fold[],
  runtime: Runtime,
  work: (crossValidate: CrossValidate<Candidate>) => Promise<Result>,
): Promise<Result> {
  const { x, y, weights, solver, shared } = validation;

  async function open(fitters: FitSvms[]): Promise<Result> {
    if (fitters.length === folds.length) {
      return work(async (candidates) => {
        const settings = candidates.map((own) => withDefaults(Object.assign({}, shared, own), own.features));
        const byFold = await Promise.all(
          fitters.map((fit, fold) =>
            fit(candidates.map((own, i) => validation.settingsIn?.(own, fold) ?? settings[i])),
          ),
        );
        return candidates.map((_, i) => joined(byFold.map((fits) => fits[i])));
      });
    }
    const fold = folds[fitters.length];
    const data = {
      x: pickRows(x, fold.train),
      y: pickValues(y, fold.train),
      weights: weights && pickValues(weights, fold.train),
      queries: pickRows(x, fold.test),
    };
    const prepared = (await validation.prepareFold?.(data, fold)) ?? data;
    return withSvmData(prepared, solver, runtime, (fit) => open([...fitters, fit]));
  }

  return open([]);
}
