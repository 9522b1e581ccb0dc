// The genetic search for an SVR's inputs and parameters.
import { type FlatMatrix, rowsOf } from '../../core/arrays';
import { chance, integer, nonNegative, oneOf, positive } from '../../core/schema';
import { fitnessSchema, resolveFitness } from '../../fitness/fitness';
import { judgeOn } from '../../fitness/validation';
import { Optimizer } from '../../native/optimizer';
import { type FitSvms, withSvmData } from '../../native/svm';
import { runSearch, type SearchState } from '../../search/search';
import { solverSchema, withDefaults } from '../../svm/settings';
import type { FitContext, SearchSummary, SettingsOf } from '../model';
import { decode, type Encoding, logEncoding, paperEncoding, rangesSchema, type SvrCandidate } from './encoding';
import { type Scale, unscaled } from './scaling';

export const tuningShape = {
  population: integer(2, 10_000).default(40),
  generations: integer(1).default(200),
  patience: integer(1).default(20),
  settleWithin: nonNegative.default(0.05),
  crossover: chance.default(0.9),
  mutation: chance.default(0.1),
  maxInputs: integer(1).optional(),
  encoding: oneOf(['log', 'paper']).default('log'),
  ranges: rangesSchema.prefault({}),
  fitness: fitnessSchema.default('return-rmse-sv'),
  solver: solverSchema.default('simd'),
  tolerance: positive.default(1e-3),
  maxIterations: integer(1).default(100_000),
};

export type Tuning = SettingsOf<typeof tuningShape>;

/** Scaled training rows, then validation rows. */
export interface ScaledRows {
  x: FlatMatrix;
  y: Float64Array;
  targetScale: Scale;
}

interface Trial {
  candidate: SvrCandidate;
  /** Minus the fitness. */
  loss: number;
  /** What `settleWithin` applies to. */
  underlyingLoss: number;
}

export function encodingOf({ encoding, ranges }: Tuning): Encoding {
  return encoding === 'paper' ? paperEncoding : logEncoding(ranges);
}

function isSettled(trials: Trial[], best: Trial, within: number): boolean {
  const meanLoss = trials.reduce((total, trial) => total + trial.underlyingLoss, 0) / trials.length;
  return meanLoss - best.underlyingLoss < within * Math.abs(best.underlyingLoss);
}

function createOptimizer(tuning: Tuning, inputs: number, { seed, runtime }: FitContext): Optimizer {
  return Optimizer.genetic(
    {
      switches: inputs,
      maxSwitchesOn: tuning.maxInputs ?? 0,
      valueBits: encodingOf(tuning).valueBits,
      population: tuning.population,
      selection: 'roulette',
      crossover: 'one-point',
      crossoverRate: tuning.crossover,
      mutationRate: tuning.mutation,
      seed,
    },
    runtime.instructionSet,
  );
}

/** Fits each candidate on the training rows and scores it on the validation rows. */
export async function tuneSvr(
  { x, y, targetScale }: ScaledRows,
  tuning: Tuning,
  context: FitContext,
): Promise<{ winner: SvrCandidate; summary: SearchSummary }> {
  const { series, trainFrom, validateFrom, trading, runtime } = context;
  const { generations, patience, tolerance, maxIterations } = tuning;
  const trainingRows = validateFrom - trainFrom;
  const encoding = encodingOf(tuning);
  const fitness = resolveFitness(tuning.fitness);
  const judge = judgeOn(series, validateFrom, trading);
  const failures = { unconverged: 0, overflowed: 0 };

  async function tryAll(points: Float64Array[], fitAll: FitSvms): Promise<Trial[]> {
    const candidates = points.map((point) => decode(point, x.columns, encoding));
    const fits = await fitAll(
      candidates.map((one) => withDefaults({ ...one, tolerance, maxIterations }, one.features)),
    );
    return fits.map((fit, i) => {
      if (fit.overflowed || !fit.predictions.every(Number.isFinite)) {
        failures.overflowed++;
        return { candidate: candidates[i], loss: NaN, underlyingLoss: NaN };
      }
      if (!fit.converged) failures.unconverged++;
      const outcome = judge(unscaled(fit.predictions, targetScale));
      const loss = -fitness.score({ ...outcome, supportVectors: fit.coefficients.length, trainingRows });
      return { candidate: candidates[i], loss, underlyingLoss: fitness.error ? outcome[fitness.error] : loss };
    });
  }

  const search = (fitAll: FitSvms): Promise<SearchState<Trial>> =>
    runSearch(createOptimizer(tuning, x.columns, context), {
      generations,
      patience,
      signal: runtime.signal,
      score: (points) => tryAll(points, fitAll),
      hasSettled: (trials, best) => tuning.settleWithin > 0 && isSettled(trials, best, tuning.settleWithin),
      onGeneration: ({ generation, stalled }) =>
        context.progress(Math.max(generation / generations, stalled / patience)),
    });

  const data = {
    x: rowsOf(x, 0, trainingRows),
    y: y.subarray(0, trainingRows),
    queries: rowsOf(x, trainingRows, x.rows),
  };
  const { best, generation, evaluations } = await withSvmData(data, tuning.solver, runtime, search);
  if (Number.isNaN(best.loss)) context.note('No candidate had a fitness other than NaN, so the first one was used.');
  const summary = {
    generations: generation,
    evaluations,
    ...failures,
    fitness: Number.isFinite(best.loss) ? -best.loss : null,
  };
  return { winner: best.candidate, summary };
}
