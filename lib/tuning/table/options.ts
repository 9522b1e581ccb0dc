import { z } from 'zod';
import { byShape, callable, flag, integer, listOf, oneOf, options, seed } from '../../core/schema';
import { allUnused, unusedAmong, unusedNote } from '../../core/unused';
import { type CallOptions, callShape, memorySchema, threadsSchema } from '../../native/runtime';
import { ALGORITHMS, type SearchAlgorithm } from '../../search/algorithms';
import { parameterShape, type SvrParameters, typeSchema } from '../../svm/settings';
import { SCORE_NAMES, type ScoreFunction, type ScoreName } from './scores';
import type { TrainingTable } from './training-table';

/** Values of the parameters of `fitSvr`. Every combination is tried, and what is left out has `fitSvr`'s default. */
export type SvrGrid = {
  [Name in keyof Omit<SvrParameters, 'type'>]?: readonly NonNullable<SvrParameters[Name]>[];
};

/** How far `tuneSvr` has come. */
export interface TuneProgress {
  /** `least-squares` counts the fits of those SVRs, `search` the trials of the others, and `refit` the members of the ensemble. */
  stage: 'least-squares' | 'search' | 'refit';
  completed: number;
  total: number;
  /** The least so far. NaN before the first trial. */
  loss: number;
}

/** Options of `tuneSvr`. */
export interface TuneOptions extends CallOptions {
  /**
   * As for `fitSvr`, but `c` takes any number of classes. Default: that of a grid's `nu` or `epsilon`, else `c` when y has exactly two values, else `nu`.
   */
  type?: 'nu' | 'epsilon' | 'c';
  /** Default `es`, an evolution strategy that starts from sensible values. */
  algorithm?: SearchAlgorithm | 'es';
  /** Tries these values in place of a search by `algorithm`. */
  grid?: SvrGrid;
  /** How many candidates the search scores, exactly. Default 1 to 256, by the table. The least-squares SVRs are extra. */
  evaluations?: number;
  /** Default 5. */
  folds?: number;
  /** Default true, which also spreads each class evenly over the folds. With false they are blocks of rows. */
  shuffle?: boolean;
  /** One per row. The rows of a group stay in one fold. With `forward`, the groups are the rows' times. */
  groups?: ArrayLike<number | string>;
  /** For rows in time order: each block is predicted only from the rows before it. */
  forward?: boolean;
  /** With `forward`, this many rows, or groups, before each block are left out of its fit. Default 0. */
  gap?: number;
  /** One per row, multiplying C and the row's part in a named score. A weight of 0 equals leaving the row out. */
  weights?: ArrayLike<number>;
  /** Keeps only this many columns: those that matter most, chosen within each fold. Default: all. */
  maxInputs?: number;
  /** The loss of one fold. A trial's loss is the mean over its folds. Default `mse`. For classes the default
   * reports `error`, and a search then aims at `log-loss`. */
  score?: ScoreName | ScoreFunction;
  /** How many trials are averaged. One may be picked several times. Default 16. */
  ensemble?: number;
  /** Default true. With false, x and y are used as they are, and every trial is a candidate for `fitSvr`. */
  scale?: boolean;
  /** The search uses a sample of about this many rows. Default 3,000, or fewer for wide rows. All for a grid. */
  searchRows?: number;
  /** Each member is refitted on its own sample of this many rows. Default 20,000, or fewer for wide rows. All for a grid. */
  refitRows?: number;
  /** Default 1. */
  seed?: number;
  /** Default: one per core. It never changes a result. */
  threads?: number;
  /** As for `fitSvr`. */
  memoryMb?: number;
  /** Called after each trial and each member. */
  onProgress?: (progress: TuneProgress) => void;
}

export const MOST_TRIALS = 10_000;

const valuesOf = <Value>(one: z.ZodOptional<z.ZodType<Value>>): z.ZodOptional<z.ZodType<Value[]>> =>
  listOf(one.unwrap()).optional();

const gridSchema = options({
  kernel: valuesOf(parameterShape.kernel),
  C: valuesOf(parameterShape.C),
  gamma: valuesOf(parameterShape.gamma),
  nu: valuesOf(parameterShape.nu),
  epsilon: valuesOf(parameterShape.epsilon),
  degree: valuesOf(parameterShape.degree),
  coef0: valuesOf(parameterShape.coef0),
  tolerance: valuesOf(parameterShape.tolerance),
  maxIterations: valuesOf(parameterShape.maxIterations),
});

export const tuneShape = {
  ...callShape,
  type: typeSchema.optional(),
  algorithm: oneOf<SearchAlgorithm | 'es'>(['es', ...ALGORITHMS]).optional(),
  grid: gridSchema.optional(),
  evaluations: integer(1, MOST_TRIALS).optional(),
  folds: integer(2, 1000).default(5),
  shuffle: flag.optional(),
  groups: z.unknown().optional(),
  forward: flag.default(false),
  gap: integer(0).optional(),
  weights: z.unknown().optional(),
  maxInputs: integer(1).optional(),
  score: byShape<ScoreName | ScoreFunction>((value) =>
    typeof value === 'function' ? callable<ScoreFunction>() : oneOf(SCORE_NAMES),
  ).optional(),
  ensemble: integer(1, 1000).default(16),
  scale: flag.default(true),
  searchRows: integer(10).optional(),
  refitRows: integer(10).optional(),
  seed: seed.default(1),
  threads: threadsSchema,
  memoryMb: memorySchema,
  onProgress: callable<(progress: TuneProgress) => void>().optional(),
};

export const tuneSchema = options(tuneShape);

export type TuneSettings = z.output<typeof tuneSchema>;

export function notesOnUnused(settings: TuneSettings, { type, names }: TrainingTable): string[] {
  const { grid, forward, groups, shuffle } = settings;
  const unused = {
    ...(grid && allUnused(['algorithm', 'evaluations'], 'every point of the grid is tried')),
    ...(type !== 'nu' && { 'grid.nu': `the type is ${type}` }),
    ...(type !== 'epsilon' && { 'grid.epsilon': `the type is ${type}` }),
    ...(!grid?.kernel?.includes('poly') && allUnused(['grid.degree', 'grid.coef0'], 'no kernel of the grid is poly')),
    ...(shuffle && forward && { shuffle: 'forward folds keep the order of the rows' }),
    ...(shuffle && groups !== undefined && { shuffle: 'the groups decide the folds' }),
  };
  return unusedAmong(settings, unused).map(([key, reason]) => unusedNote(names.option(key), reason));
}
