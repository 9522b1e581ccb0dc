import { z } from 'zod';
import { sequence } from '../core/arrays';
import { locate, throwIfAborted } from '../core/errors';
import {
  byShape,
  callable,
  integer,
  isRecord,
  listOf,
  oneOf,
  options,
  parse,
  seed,
  SHORT_LIST,
  text,
} from '../core/schema';
import { count, invalid, requireDistinct } from '../core/wording';
import { type CallOptions, callShape } from '../native/runtime';
import { ALGORITHMS, type SearchAlgorithm } from '../search/algorithms';
import type { Improvement } from '../search/findings';
import { type Calling, runObjective } from '../search/objective';
import {
  type BoxOptions,
  type Constraint,
  loopFor,
  notesOnUnused,
  type SearchOptions,
  searchSchema,
  settingsOf,
} from '../search/options';
import type { SearchSpace } from '../search/user-space';
import { rankMethods, type Ranking } from '../stats/ranks';

/** What `minimize` would be given. */
export type OptimizerProblem =
  | (Pick<BoxOptions, 'bounds' | 'start' | 'constraints' | 'noisy'> & {
      objective(x: number[]): number | Promise<number>;
    })
  | {
      space: SearchSpace;
      objective(x: never): number | Promise<number>;
      start?: object;
      constraints?: Constraint<never> | readonly Constraint<never>[];
      noisy?: boolean;
    };

/** An algorithm with settings of its own. */
export interface OptimizerEntry extends Pick<
  SearchOptions<never>,
  'population' | 'diagonal' | 'crossover' | 'mutation' | 'herd'
> {
  algorithm: SearchAlgorithm;
  /** Default: the algorithm's name. */
  label?: string;
}

/** Options of `compareOptimizers`. */
export interface CompareOptimizersOptions extends CallOptions {
  /** By name. */
  problems: Readonly<Record<string, OptimizerProblem>>;
  /** Default: all. */
  algorithms?: readonly (SearchAlgorithm | OptimizerEntry)[];
  /** Of every search, exactly. */
  evaluations: number;
  /** A list, or how many from 1 on. Default 11. */
  seeds?: number | readonly number[];
  /** As for `minimize`. */
  concurrency?: number;
  /** Called after each search. */
  onProgress?: (progress: { completed: number; total: number }) => void;
}

/** How the algorithms did on one problem. */
export interface ProblemOutcome {
  problem: string;
  /** With the seeds as its cases. */
  ranking: Ranking;
  algorithms: {
    name: string;
    /** The best value of each seed. */
    values: number[];
    median: number;
    /** The median of the best values so far, at up to 100 even steps of the budget. */
    curve: { evaluations: number; value: number }[];
  }[];
}

/** The result of `compareOptimizers`. */
export interface OptimizerComparison {
  /** With the problems as its cases, by each algorithm's median. */
  ranking: Ranking;
  problems: ProblemOutcome[];
  /** Names searches that ran out of new points before their budget, and settings without effect. */
  notes: string[];
}

const CURVE_STEPS = 100;

const problemSchema = options({
  ...searchSchema.pick({ bounds: true, space: true, start: true, constraints: true, noisy: true }).shape,
  objective: callable<Calling['objective']>(),
});
const entrySchema = options({
  ...searchSchema.pick({ population: true, diagonal: true, crossover: true, mutation: true, herd: true }).shape,
  algorithm: oneOf(ALGORITHMS),
  label: text.optional(),
});
const named = oneOf(ALGORITHMS).transform((algorithm) => entrySchema.parse({ algorithm }));
const comparisonSchema = options({
  ...callShape,
  problems: z.unknown(),
  algorithms: listOf(
    byShape((value) => (isRecord(value) ? entrySchema : named)),
    SHORT_LIST,
  ).prefault(ALGORITHMS),
  evaluations: integer(1),
  seeds: byShape((value) =>
    Array.isArray(value) ? listOf(seed) : integer(1, 10_000).transform((last) => sequence(1, last)),
  ).prefault(11),
  concurrency: integer(1).optional(),
  onProgress: callable<NonNullable<CompareOptimizersOptions['onProgress']>>().optional(),
});

/** NaN sorts last. */
function medianOf(values: number[]): number {
  const sorted = Float64Array.from(values).sort();
  const [low, high] = [sorted[(sorted.length - 1) >> 1], sorted[sorted.length >> 1]];
  return low === high ? low : low / 2 + high / 2;
}

const bestAfter = (history: Improvement[], evaluations: number): number =>
  history.findLast((own) => own.evaluations <= evaluations)?.value ?? NaN;

function summarise(name: string, histories: Improvement[][], budget: number): ProblemOutcome['algorithms'][0] {
  const steps = Math.min(budget, CURVE_STEPS);
  const curve = sequence(1, steps)
    .map((step) => Math.round((step * budget) / steps))
    .map((evaluations) => ({ evaluations, value: medianOf(histories.map((own) => bestAfter(own, evaluations))) }));
  const values = histories.map((own) => bestAfter(own, budget));
  return { name, values, median: medianOf(values), curve };
}

/**
 * Runs several algorithms on several problems, over seeds and at one budget. It gives their ranks, convergence curves
 * and the tests of `compareRanks`, over the problems and for each.
 * @example
 * const problems = { sphere: { objective: (x) => Math.hypot(...x), bounds: [[-5, 5], [-5, 5]] } };
 * const { ranking } = await compareOptimizers({ problems, algorithms: ['cma-es', 'ga'], evaluations: 500 });
 * @throws `InputError` for a bad option, before any search; whatever an objective throws.
 */
export async function compareOptimizers(compareOptions: CompareOptimizersOptions): Promise<OptimizerComparison> {
  const given = parse(comparisonSchema, compareOptions, 'options');
  const { evaluations, seeds, signal, instructionSet, concurrency = Infinity } = given;
  if (!isRecord(given.problems) || Object.keys(given.problems).length === 0)
    throw invalid('options.problems', 'an object of named problems', given.problems);
  const names = given.algorithms.map(({ label, algorithm }) => label ?? algorithm);
  requireDistinct(names, 'options.algorithms', 'Give each a label.');
  requireDistinct(seeds, 'options.seeds');
  const plans = Object.entries(given.problems).map(([problem, own]) => {
    const place = `options.problems.${problem}`;
    const { objective, ...extent } = parse(problemSchema, own, place);
    const shared = { ...extent, evaluations, instructionSet, objectives: 1, seed: 1 };
    return { problem, objective, entries: given.algorithms.map((entry) => settingsOf({ ...shared, ...entry }, place)) };
  });

  const total = plans.length * names.length * seeds.length;
  let completed = 0;
  const notes = plans[0].entries.flatMap((settings, i) =>
    notesOnUnused(compareOptions.algorithms?.[i], settings).map((note) => `${names[i]}: ${note}`),
  );
  const problems: ProblemOutcome[] = [];
  for (const { problem, objective, entries } of plans) {
    const algorithms: ProblemOutcome['algorithms'] = [];
    let hasScored = false;
    for (const [i, settings] of entries.entries()) {
      const histories: Improvement[][] = [];
      const spent: number[] = [];
      for (const own of seeds) {
        const loop = loopFor({ ...settings, seed: own }, false);
        await runObjective(loop, { objective, objectives: 1, batch: false, concurrency, signal }).catch(
          (error: unknown) => {
            throw locate(error, `${problem}, ${names[i]}, seed ${own}`);
          },
        );
        throwIfAborted(signal);
        // One search without a feasible point only ranks last.
        hasScored ||= loop.tally.evaluations > 0;
        if (!hasScored && i === entries.length - 1 && own === seeds.at(-1))
          loop.requireFeasible(`The searches of ${problem}`);
        spent.push(loop.tally.evaluations);
        histories.push(loop.findings.history);
        given.onProgress?.({ completed: ++completed, total });
      }
      const short = spent.filter((own) => own < evaluations).sort((a, b) => a - b);
      if (short.length > 0)
        notes.push(
          `${problem}, ${names[i]}: ${short.length} of ${seeds.length} searches found no new feasible point before the budget was spent, the first after ${count(short[0], 'evaluation')}.`,
        );
      algorithms.push(summarise(names[i], histories, evaluations));
    }
    const ranking = rankMethods(algorithms.map(({ name, values }) => [name, Float64Array.from(values)]));
    problems.push({ problem, ranking, algorithms });
  }
  const medians = (i: number): Float64Array => Float64Array.from(problems, ({ algorithms }) => algorithms[i].median);
  return { ranking: rankMethods(names.map((name, i) => [name, medians(i)])), problems, notes };
}
