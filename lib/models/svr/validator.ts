// Scores candidates on the validation rows.
import { type FitSvms, type SvmData, type SvmFit, withSvmData } from '../../native/svm';
import { sum } from '../../stats/moments';
import { type Scale, unscaled } from '../../stats/scaling';
import { withDefaults } from '../../svm/settings';
import { validationMeasurer, type ValidationMeasures } from '../../trading/validation';
import type { FitContext } from '../model';
import type { MachineParameters } from './encoding';
import { type ScaledRows, splitData } from './machine';
import { localityOfSearch, type Tuning } from './tuning';

export interface SvrCandidate extends MachineParameters {
  features: Uint32Array;
}

export interface Validation {
  /** Undefined after an overflow. */
  measures: (ValidationMeasures & { supportVectors: number; trainingRows: number }) | undefined;
  converged: boolean;
}

export type Validate = (candidates: SvrCandidate[]) => Promise<Validation[]>;

/** Cuts the validation rows into blocks in time order, each forecast by a fit on all the rows before it. */
function foldsOf(rows: ScaledRows, trainingRows: number, tuning: Tuning): SvmData[] {
  const edge = (fold: number): number =>
    trainingRows + Math.round((fold * (rows.y.length - trainingRows)) / tuning.folds);
  return Array.from({ length: tuning.folds }, (_, fold) =>
    splitData(rows, edge(fold), edge(fold + 1), localityOfSearch(tuning), tuning.span),
  );
}

function joined(folds: SvmFit[]): Float64Array {
  return folds.length === 1
    ? folds[0].predictions
    : Float64Array.from(folds.flatMap(({ predictions }) => [...predictions]));
}

export function withValidator<Result>(
  rows: ScaledRows,
  targetScale: Scale,
  tuning: Tuning,
  { series, trainFrom, validateFrom, trading, runtime }: FitContext,
  work: (validate: Validate) => Promise<Result>,
): Promise<Result> {
  const { tolerance, maxIterations, solver } = tuning;
  const { type } = rows;
  const trainingRows = validateFrom - trainFrom;
  const measure = validationMeasurer(series, validateFrom, trading);

  function assess(folds: SvmFit[]): Validation {
    const predictions = joined(folds);
    const converged = folds.every((fit) => fit.converged);
    if (!Number.isFinite(sum(predictions))) return { measures: undefined, converged };
    const measures = measure(
      type === 'c' ? { positions: predictions.map(Math.sign) } : { forecasts: unscaled(predictions, targetScale) },
    );
    return { measures: { supportVectors: folds[0].supportVectors, trainingRows, ...measures }, converged };
  }

  function open(remaining: SvmData[], fitters: FitSvms[]): Promise<Result> {
    if (remaining.length > 0)
      return withSvmData(remaining[0], solver, runtime, (fit) => open(remaining.slice(1), [...fitters, fit]));
    return work(async (candidates) => {
      // Spreads come last here and above: keys added after one make each object a new shape to V8.
      const settings = candidates.map((one) => withDefaults({ type, tolerance, maxIterations, ...one }, one.features));
      const byFold = await Promise.all(fitters.map((fit) => fit(settings)));
      return candidates.map((_, i) => assess(byFold.map((fits) => fits[i])));
    });
  }

  return open(foldsOf(rows, trainingRows, tuning), []);
}
