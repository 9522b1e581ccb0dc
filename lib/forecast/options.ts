// What `forecast` takes and gives.
import type { z } from 'zod';
import {
  byShape,
  callable,
  coverageSchema,
  flag,
  integer,
  isRecord,
  listOrEmpty,
  options,
  satisfying,
  seed,
  text,
} from '../core/schema';
import type { DataFile } from '../data/source';
import { holidaysSchema } from '../data/timing/holidays';
import type { UserModel } from '../models/user-model';
import { type CallOptions, callShape, threadsSchema } from '../native/runtime';
import type { ModelEntry } from '../spec/study';

/** The values of one series, oldest first. NaN, `null` and `undefined` are missing. */
export type SeriesValues = ArrayLike<number | null | undefined>;

/** One series, a list of them, named columns with or without dates, a file, or any other object that `tableFrom` takes. */
export type ForecastData =
  | SeriesValues
  | readonly SeriesValues[]
  | { dates?: readonly (string | Date)[]; columns: Record<string, SeriesValues> }
  | string
  | DataFile
  | object;

/** Options of `forecast`. */
export interface ForecastOptions extends CallOptions {
  /** 12 means steps 1 to 12. Default: the coming rows of `knownAhead`, else the shortest season, else 10. */
  steps?: number;
  /** The rows after which a pattern repeats, such as 12, or `[24, 168]`. 1 is none. Default: from the dates. */
  season?: number | readonly number[];
  /** The coverages of the intervals, such as `[0.8, 0.95]`. Default: none. */
  intervals?: number | readonly number[];
  /** `auto` (the default), `ets`, `theta`, or any model that a study takes. */
  model?: string | ModelEntry | UserModel;
  /** Whether one member of `auto` learns from all the series together. Default true. */
  global?: boolean;
  /** Names or globs of the series to forecast. In long form, a header stands for that column of every series. */
  targets?: string | readonly string[];
  /** Columns whose coming values are in the last rows of the data, where the target is blank. */
  knownAhead?: string | readonly string[];
  /** A country such as `DE`, a region such as `DE-BY`, or dates as `YYYY-MM-DD`. */
  holidays?: string | readonly string[];
  /** Default 1. */
  seed?: number;
  /** Default: one per core. It never changes a result. */
  threads?: number;
  onProgress?: (progress: ForecastProgress) => void;
}

/** How far `forecast` has come. */
export interface ForecastProgress {
  /** Series that are forecast. */
  completed: number;
  total: number;
  /** From 0 to 1. It never falls. */
  fraction: number;
}

/** For each step, a range that should hold the value with the chance `coverage`. */
export interface SeriesInterval {
  coverage: number;
  lower: number[];
  upper: number[];
}

/** How much a season, a column that is known ahead, or the holidays mattered to a series. */
export interface SeriesEffect {
  kind: 'season' | 'knownAhead' | 'holidays';
  /** The column, `holidays`, or such as `season 12`. */
  name: string;
  /** The standard deviation of what it adds, in the series' units. 0 if the history shows no effect. */
  size: number;
  /** What one more unit of a column adds, or a holiday. */
  perUnit?: number;
}

/** The coming steps of one series, in its own units. */
export interface SeriesForecast {
  /** Its column or its key in long form. Arrays are `series 0`, `series 1` and so on. */
  name: string;
  /** Of the steps. Absent if the data has no dates. */
  dates?: string[];
  values: number[];
  /** In the order of the option. */
  intervals: SeriesInterval[];
  /** Absent without seasons and known inputs. */
  effects?: SeriesEffect[];
  /** Why the series has no forecast. Its lists are then empty. */
  error?: string;
}

/** What `forecast` gives. */
export interface ForecastResult {
  /** In the order of the data, or of `targets`. */
  series: SeriesForecast[];
  /** What was guessed or left out, summed up over the series. Warnings start with `Warning:`. */
  notes: string[];
}

function someOf<Item>(item: z.ZodType<Item>, most?: number): z.ZodType<Item[]> {
  return byShape((value) => (Array.isArray(value) ? listOrEmpty(item, most) : item.transform((only) => [only])));
}

export const MOST_STEPS = 10_000;

const seasonSchema = satisfying<number>(
  'a number of rows from 1 to 1000000, such as 12',
  (value) => typeof value === 'number' && value >= 1 && value <= 1e6,
);

export const forecastShape = {
  ...callShape,
  steps: integer(1, MOST_STEPS).optional(),
  season: someOf(seasonSchema, 8).optional(),
  intervals: someOf(coverageSchema, 100).default([]),
  model: satisfying<string | Record<string, unknown>>(
    "a model's name or an object",
    (value) => typeof value === 'string' || isRecord(value),
  ).default('auto'),
  global: flag.default(true),
  targets: someOf(text)
    .refine((names) => names.length > 0, 'must not be empty')
    .optional(),
  knownAhead: someOf(text, 100).default([]),
  holidays: holidaysSchema.optional(),
  seed: seed.default(1),
  threads: threadsSchema,
  onProgress: callable<(progress: ForecastProgress) => void>().optional(),
};

export const forecastSchema = options(forecastShape);

export type ForecastSettings = z.output<typeof forecastSchema>;
