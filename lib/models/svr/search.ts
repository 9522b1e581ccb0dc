// A recipe's search, put to the tuner: folds within the validation rows, scored by a fitness.
import { indexOfSmallest } from '../../core/arrays';
import { impliedChanges } from '../../data/series';
import { algorithmNamed } from '../../search/algorithms';
import { standardDeviation } from '../../stats/moments';
import { type Scale, unscaled } from '../../stats/scaling';
import { finiteOrNull } from '../../stats/test-result';
import { allFeatures } from '../../svm/settings';
import { resolveFitness } from '../../trading/fitness';
import { validationMeasurer } from '../../trading/validation';
import { KnownFits } from '../../tuning/learners/known-fits';
import type { Learner, OutOfFold } from '../../tuning/learners/learner';
import { forwardFolds } from '../../tuning/splitter';
import { type Evolution, type GridSearch, type Trial, tune, type Tuned, type TuningProblem } from '../../tuning/tune';
import type { SearchSummary } from '../choice';
import type { FitContext } from '../model';
import type { Encoding, MachineParameters } from './encoding';
import { type RecipeCandidate, type ScaledRows, svrUnder, weightsOf } from './locality';
import { type FitnessChoice, fitnessesOf, localityOfSearch, patienceOf, type SvrSettings } from './settings';

/** Scaled rows, and what it takes to search among SVRs on them. */
export interface SearchRows extends ScaledRows {
  targetScale: Scale;
  encoding: Encoding;
  /** In place of the SVR. */
  learner?: Learner<RecipeCandidate>;
}

type Point = MachineParameters & { features?: Uint32Array };

interface Score {
  /** Minus the fitness, or the error behind it. */
  loss: number;
  /** What `settleWithin` applies to. */
  underlyingLoss: number;
  annualisedReturn: number;
}

type RecipeTrial = Trial<Point, Score>;

function isSettled(trials: RecipeTrial[], best: RecipeTrial, within: number): boolean {
  const lossOf = ({ score }: RecipeTrial): number => score?.underlyingLoss ?? NaN;
  const meanLoss = trials.reduce((total, trial) => total + lossOf(trial), 0) / trials.length;
  return within > 0 && meanLoss - lossOf(best) < within * Math.abs(lossOf(best));
}

/** Below this, 1 / (1 + error) keeps too few of the error's digits to tell candidates apart. */
const TINY_ERROR = 1e-8;

/** Whether the search ranks on the error itself, which puts the candidates in the same order. */
function ranksOnError(choice: FitnessChoice, { series, validateFrom }: FitContext): boolean {
  const { error } = resolveFitness(choice);
  const spread = standardDeviation(impliedChanges(series, series.values.subarray(validateFrom), validateFrom));
  return error !== undefined && spread ** (error === 'mse' ? 2 : 1) < TINY_ERROR;
}

function problemOf(
  { type, x, y, targetScale, encoding }: SearchRows,
  choice: FitnessChoice,
  settings: SvrSettings,
  context: FitContext,
): Omit<TuningProblem<Point, Score, RecipeCandidate>, 'learner'> {
  const { trainFrom, validateFrom, horizon } = context;
  const isOnError = ranksOnError(choice, context);
  const { selectInputs, maxInputs } = settings;
  const gap = horizon - 1;
  const trainingRows = validateFrom - trainFrom - gap;
  const fitness = resolveFitness(choice);
  const measure = validationMeasurer(context);
  let forecasts: Float64Array | undefined;
  const everyColumn = allFeatures(x.columns);
  return {
    ...{ x, y },
    splitter: forwardFolds(settings.folds, trainingRows + gap, gap),
    prepareFold: (data) => ({
      ...data,
      weights: weightsOf({ ...data, type }, localityOfSearch(settings), settings.span),
    }),
    space: { ...encoding.space, ...(selectInputs && { features: { subset: x.columns, most: maxInputs } }) },
    candidateAt: ({ features = everyColumn, ...point }) => ({
      features,
      ...encoding.parameters(point, features.length),
    }),
    scorer({ predictions, supportVectors }) {
      const measures = measure(
        type === 'c'
          ? { positions: predictions.map(Math.sign) }
          : { forecasts: unscaled(predictions, targetScale, (forecasts ??= predictions.slice())) },
      );
      const loss = -fitness.score({ supportVectors, trainingRows, ...measures });
      const underlyingLoss = fitness.error ? measures[fitness.error] : loss;
      return { loss: isOnError ? underlyingLoss : loss, underlyingLoss, annualisedReturn: measures.annualisedReturn };
    },
  };
}

function searchOf(
  settings: SvrSettings,
  seed: number,
  progress: (share: number) => void,
): GridSearch | Evolution<RecipeTrial> {
  const { search, gridSize, population, evaluations, settleWithin, crossover, mutation } = settings;
  if (search === 'grid') return { gridSize };
  const generations = evaluations ? Math.ceil(evaluations / population) : settings.generations;
  const patience = patienceOf(settings);
  const herd = { ...settings.herd, mixed: settings.opposites === 'mixed' };
  const breeding = { tournament: 0, crossover: 'one-point', crossoverRate: crossover, mutationRate: mutation } as const;
  return {
    ...{ algorithm: algorithmNamed(search, breeding, herd), population, generations, evaluations, patience, seed },
    startsWarm: !settings.selectInputs,
    hasSettled: (trials, best) => isSettled(trials, best, settleWithin),
    onGeneration: (done) =>
      progress(
        evaluations ? done.evaluations / evaluations : Math.max(done.generation / generations, done.stalled / patience),
      ),
  };
}

/** Searches once per fitness function, and keeps the best trials of the search whose winner has the best validation return. */
export async function searchRecipe(
  rows: SearchRows,
  settings: SvrSettings,
  context: FitContext,
): Promise<{ winners: RecipeCandidate[]; fitness: FitnessChoice; summary: SearchSummary }> {
  const choices = fitnessesOf(settings);
  const searches: Tuned<Point, Score, RecipeCandidate>[] = [];
  const learner = rows.learner ?? svrUnder(localityOfSearch(settings), rows.type, settings, new KnownFits<OutOfFold>());
  for (const [done, choice] of choices.entries()) {
    const search = searchOf(settings, context.seed, (share) => context.progress((done + share) / choices.length));
    searches.push(
      await tune(
        { ...problemOf(rows, choice, settings, context), learner },
        { ...search, keep: settings.ensemble ?? 1 },
        context.runtime,
      ),
    );
  }
  const kept = indexOfSmallest(searches.map(({ trials }) => -(trials[0].score?.annualisedReturn ?? NaN)));
  const { trials } = searches[kept];
  const [{ loss }] = trials;
  if (Number.isNaN(loss)) context.note('No candidate had a fitness other than NaN, so the first one was used.');
  const total = (key: keyof Tuned<Point, Score>['counts']): number =>
    searches.reduce((count, { counts }) => count + counts[key], 0);
  const isOnError = ranksOnError(choices[kept], context);
  const fitnessAt = (own: number): number | null => finiteOrNull(isOnError ? 1 / (1 + own) : -own);
  return {
    winners: trials.filter((trial, rank) => rank === 0 || !Number.isNaN(trial.loss)).map(({ candidate }) => candidate),
    fitness: choices[kept],
    summary: {
      generations: total('generations'),
      evaluations: total('evaluations'),
      unconverged: total('unconverged'),
      overflowed: total('overflowed'),
      fitness: fitnessAt(loss),
      history: searches[kept].history.map(fitnessAt),
      stoppedBy: searches[kept].stoppedBy,
    },
  };
}
