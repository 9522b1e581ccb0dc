import { z } from 'zod';
import { type Matrix, requireRoomFor, toMatrix } from '../core/arrays';
import { InputError } from '../core/errors';
import { options, parse } from '../core/schema';
import { invalid } from '../core/wording';
import { createRuntime } from '../native/runtime';
import { type Solver, type SvmSettings, withSvmData } from '../native/svm';
import { type FitOptions, fitShape } from './fit';
import { toLabels, toSamples, toTwoClasses } from './samples';
import {
  allFeatures,
  parameterShape,
  refuseWhatLibsvmLacks,
  type SvrParameters,
  toFeatures,
  withDefaults,
} from './settings';

/** The rows that every candidate is fitted on, and those it predicts. */
export interface EvaluationData {
  x: Matrix;
  y: ArrayLike<number>;
  xTest: Matrix;
  /** As for `fitSvr`. */
  weights?: ArrayLike<number>;
}

/** One machine to try. What it leaves out comes from the options of the call. */
export interface Candidate extends SvrParameters {
  /** The columns it reads, counted from 0. Default: all. */
  features?: readonly number[];
}

/** Options of `evaluateSvr`. */
export interface EvaluateOptions extends Omit<FitOptions, 'weights'> {
  /** Default: one per core. It never changes a result. */
  threads?: number;
}

/** What one candidate gave. */
export interface CandidateFit {
  /** One per row of `xTest`; NaN after an overflow. */
  predictions: Float64Array;
  supportVectors: number;
  iterations: number;
  converged: boolean;
  /** The numbers left the range of the arithmetic. */
  overflowed: boolean;
}

const anything = z.unknown().optional();
const dataSchema = options({ x: anything, y: anything, xTest: anything, weights: anything });
const candidateSchema = options({ ...parameterShape, features: anything });
const evaluateSchema = options({ ...fitShape, features: anything });

function toSettings(
  candidates: unknown,
  shared: SvrParameters & { solver: Solver; features?: unknown },
  columns: number,
): SvmSettings[] {
  if (!Array.isArray(candidates)) throw invalid('candidates', 'a list', candidates);
  const common = Uint32Array.from(toFeatures(shared.features, columns, 'options.features') ?? allFeatures(columns));
  return Array.from(candidates, (candidate, index) => {
    const place = `candidates[${index}]`;
    const { features: chosen, ...own } = parse(candidateSchema, candidate, place);
    refuseWhatLibsvmLacks(shared.solver, own, place);
    const features = toFeatures(chosen, columns, `${place}.features`);
    const given = Object.fromEntries(Object.entries<unknown>(own).filter(([, value]) => value !== undefined));
    return withDefaults({ ...shared, ...given }, features ? Uint32Array.from(features) : common);
  });
}

/**
 * Fits many candidates on one data set, in parallel, and predicts `xTest` with each. A candidate that
 * overflows or spends its budget is marked as such and does not disturb the others.
 * @example
 * const fits = await evaluateSvr({ x, y, xTest }, [{ C: 1, gamma: 0.1, nu: 0.5, features: [0, 2] }, { C: 8 }]);
 * fits[0].predictions; // Float64Array
 * @throws `InputError` that names the row, column, candidate or option at fault.
 */
export async function evaluateSvr(
  data: EvaluationData,
  candidates: readonly Candidate[],
  evaluateOptions: EvaluateOptions = {},
): Promise<CandidateFit[]> {
  const shared = parse(evaluateSchema, evaluateOptions, 'options');
  const { solver, onProgress } = shared;
  const given = parse(dataSchema, data, 'data');
  refuseWhatLibsvmLacks(solver, shared, 'options');
  refuseWhatLibsvmLacks(solver, given, 'data');
  const checked = toSamples(given);
  const queries = toMatrix(given.xTest, 'xTest', checked.x.columns);
  const settings = toSettings(candidates, shared, checked.x.columns);
  requireRoomFor(settings.length * (queries.rows + checked.x.rows), 'The fits of all candidates');

  const classifiers = settings.filter(({ type }) => type === 'c').length;
  if (classifiers > 0 && classifiers < settings.length) {
    throw new InputError('ERR_INVALID_VALUE', 'candidates mix type "c" with regression. Evaluate them in two calls.');
  }
  const { samples, classes } = classifiers > 0 ? toTwoClasses(checked) : { samples: checked, classes: undefined };
  const report = onProgress && ((completed: number) => onProgress({ completed, total: settings.length }));
  const runtime = { ...createRuntime(shared), mostFits: settings.length };
  const fits = await withSvmData({ ...samples, queries }, solver, runtime, (fit) => fit(settings, report));
  return fits.map(({ predictions, supportVectors, iterations, converged, overflowed }) => ({
    predictions: classes ? toLabels(predictions, classes) : predictions,
    supportVectors,
    iterations,
    converged,
    overflowed: overflowed || !predictions.every(Number.isFinite),
  }));
}
