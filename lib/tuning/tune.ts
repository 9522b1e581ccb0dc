// Searches a space of a learner's candidates over (x, y, splitter, scorer). It knows nothing of series or trading.
import { concatenate, groupBy } from '../core/arrays';
import { discard } from '../core/errors';
import type { Runtime } from '../native/runtime';
import type { AlgorithmSettings, Budget } from '../search/algorithms';
import { runSearch, type Scored, type SearchPlan } from '../search/search';
import { gridOf, type Space } from '../search/space';
import type { StopReason } from '../search/tally';
import { pickTargets } from '../svm/samples';
import { Archive } from './archive';
import { type Validation, withCrossValidation } from './cross-validation';
import type { Candidate, OutOfFold } from './learners/learner';
import type { Fold, Splitter } from './splitter';

/** What to search, and how to score it. */
export interface TuningProblem<Point, Score extends Scored, Settings extends Candidate> extends Validation<Settings> {
  splitter: Splitter;
  space: Space<Point>;
  /** It is asked once the folds are prepared, so it may depend on what `prepareFold` found. Folds count from 0. */
  candidateAt(point: Point, fold: number): Settings;
  /** `actual` is y on the rows of the predictions. It is not asked about a candidate that overflowed. */
  scorer(fit: OutOfFold, actual: Float64Array, folds: Fold[]): Score;
}

/** One candidate and how it did. */
export interface Trial<Point, Score, Settings = Candidate> extends OutOfFold {
  point: Point;
  /** In the first fold. */
  candidate: Settings;
  /** Undefined after an overflow, and the loss is then NaN. */
  score: Score | undefined;
  loss: number;
}

export interface GridSearch<Point = unknown> {
  /** Steps of each range. A choice is tried in full. */
  gridSize?: number;
  /** Points of one key are fitted together, and reported as soon as they are done. By default all are. */
  batchOf?: (point: Point) => unknown;
}

export interface Evolution<Scores extends Scored>
  extends Budget, Pick<SearchPlan<Scores>, 'evaluations' | 'patience' | 'hasSettled' | 'onGeneration'> {
  algorithm: AlgorithmSettings;
  /** Fits start from those of earlier generations. That saves nothing where every candidate reads the inputs otherwise. */
  startsWarm?: boolean;
}

export interface Tuned<Point, Score, Settings = Candidate> {
  /** The archive: distinct trials, best first. */
  trials: Trial<Point, Score, Settings>[];
  /** The least loss after each generation. Empty for a grid. */
  history: number[];
  counts: { generations: number; evaluations: number; unconverged: number; overflowed: number };
  stoppedBy: StopReason;
}

/** The trials are in the order of the points, which decides among equals. `ahead` batches run beyond the awaited one. */
async function runGrid<Point, Done extends { point: Point }>(
  points: Point[],
  { batchOf }: GridSearch<Point>,
  ahead: number,
  tryOut: (batch: Point[]) => () => Promise<Done[]>,
): Promise<Done[]> {
  const batches = groupBy(points, (point) => batchOf?.(point));
  const started = batches.splice(0, ahead).map(tryOut);
  const trials = new Map<Point, Done>();
  for (const finish of started) {
    started.push(...batches.splice(0, 1).map(tryOut));
    for (const trial of await finish()) trials.set(trial.point, trial);
  }
  return points.flatMap((point) => trials.get(point) ?? []);
}

/** `keep` bounds the archive, since each trial holds its predictions. */
export async function tune<Point, Score extends Scored, Settings extends Candidate>(
  problem: TuningProblem<Point, Score, Settings>,
  search: (GridSearch<Point> | Evolution<Trial<Point, Score>>) & {
    keep: number;
    onTrial?(trial: Trial<Point, Score>): void;
  },
  runtime: Runtime,
): Promise<Tuned<Point, Score, Settings>> {
  type Own = Trial<Point, Score, Settings>;
  const { x, space } = problem;
  const folds = problem.splitter(x.rows);
  const actual = concatenate(folds.map(({ test }) => pickTargets(problem, test)));
  const archive = new Archive<Own>(search.keep, ({ candidate }) => JSON.stringify(candidate));
  const counts = { generations: 1, evaluations: 0, unconverged: 0, overflowed: 0 };
  const history: number[] = [];

  function record(point: Point, candidate: Settings, fit: OutOfFold): Own {
    const score = fit.overflowed ? undefined : problem.scorer(fit, actual, folds);
    // The spread comes last: keys added after one make each object a new shape to V8.
    const trial = { point, candidate, score, loss: score?.loss ?? NaN, ...fit };
    counts.evaluations++;
    if (fit.overflowed) counts.overflowed++;
    else if (!fit.converged) counts.unconverged++;
    search.onTrial?.(trial);
    return trial;
  }

  const plan = { folds, remembers: 'algorithm' in search && search.startsWarm === true };
  const stoppedBy = await withCrossValidation(problem, plan, runtime, async (crossValidate): Promise<StopReason> => {
    /** Starts the fits. What it returns scores them. */
    function tryOut(points: Point[]): () => Promise<Own[]> {
      const candidates = points.map((point) => problem.candidateAt(point, 0));
      const fits = crossValidate(
        points.map((point, i) => (fold) => (fold === 0 ? candidates[i] : problem.candidateAt(point, fold))),
      );
      discard(fits); // An earlier batch may fail first.
      return async () => (await fits).map((fit, i) => record(points[i], candidates[i], fit));
    }
    function archived(trials: Own[]): Own[] {
      for (const trial of trials) archive.add(trial);
      return trials;
    }
    if (!('algorithm' in search)) {
      archived(await runGrid(gridOf(space, search.gridSize ?? 2), search, runtime.threads, tryOut));
      return 'grid';
    }
    const end = await runSearch<Own, Point>(
      {
        ...search,
        space,
        score: (points) => tryOut(points)().then(archived),
        onGeneration(state) {
          counts.generations = state.generation;
          history.push(state.best.loss);
          search.onGeneration?.(state);
        },
      },
      runtime,
    );
    return end.stoppedBy;
  });
  return { trials: archive.trials, history, counts, stoppedBy };
}
