// The stored form of a forecaster.
import { types } from 'node:util';
import { z } from 'zod';
import { InputError } from '../core/errors';
import { packageVersion } from '../core/package';
import { finite, integer, isRecord, listOf, options, parse, positive, satisfying, text } from '../core/schema';
import { seal, unseal } from '../core/sealed';
import { invalid } from '../core/wording';
import type { Track } from '../data/catalogue';
import { toTable } from '../data/table';
import type { Choice } from '../models/choice';
import { type InstructionSet, instructionSetSchema, type Runtime } from '../native/runtime';
import { withoutCode } from '../spec/functions';
import { type ResolvedStudy, tradingSchema } from '../spec/schema';
import { describeStudy } from '../spec/stored-study';
import type { TradingRules } from '../trading/ledger';
import type { Split } from '../walk/plan';

/** A forecaster as plain data. It holds no code. */
export interface SavedForecaster {
  format: 'krillcast-forecaster';
  formatVersion: 1;
  /** Of `content`. */
  sha256: string;
  content: unknown;
}

/** Where a forecaster stands in its walk. */
export interface Progress {
  trading?: TradingRules;
  /** Of the first fit, before any training rows were given up to lags. */
  split: Split;
  firstTrainRow: number;
  /** Of the last fit: its number, the rows that it knew, and what came of it. */
  window: number;
  fittedAt: number;
  state: unknown;
  choice: Choice;
  /** The latest positions called for, before the trading rules. With a delay, the earliest is the one to hold. */
  wanted: number[];
}

export interface Content {
  version: string;
  instructionSet: InstructionSet;
  study: Record<string, unknown>;
  tracks: Track[];
  progress: Progress;
}

const FORMAT = { format: 'krillcast-forecaster', formatVersion: 1 } as const;

export function sealForecaster(
  study: ResolvedStudy,
  runtime: Runtime,
  tracks: Track[],
  progress: Progress,
): SavedForecaster {
  const { instructionSet } = runtime;
  const described = withoutCode(describeStudy(study)) as Content['study'];
  return seal(FORMAT, {
    version: packageVersion(),
    instructionSet,
    study: described,
    tracks,
    progress,
  } satisfies Content);
}

const record = satisfying<Record<string, unknown>>('an object', isRecord);
const row = integer(0);

const contentSchema: z.ZodType<Content> = options({
  version: text,
  instructionSet: instructionSetSchema,
  study: record,
  tracks: listOf(
    options({
      name: text,
      dates: satisfying<string[]>('a list', Array.isArray),
      values: satisfying<Float64Array>('numbers', types.isFloat64Array),
    }),
  ),
  progress: options({
    trading: tradingSchema.extend({ costPerSide: finite, periodsPerYear: positive }).optional(),
    split: options({ trainFrom: row, validateFrom: row, testFrom: row, testTo: row }),
    firstTrainRow: row,
    window: integer(0, 10_000_000),
    fittedAt: row,
    state: z.unknown(),
    choice: record,
    wanted: z.array(finite),
  }),
});

/**
 * Whatever in a model's state sizes a loop or an array. No honest one is far above the number of rows.
 * The `size` of a trader's actions is a stake, and no such count.
 */
const SIZE_KEYS = ['origin', 'inputs', 'size', 'lag', 'length', 'window', 'errors'];
const LARGEST_SETTING = 10_000;

function requireSaneSizes(state: unknown, rows: number, place: string): void {
  if (typeof state !== 'object' || state === null) return;
  if (Array.isArray(state) && state.every((item) => typeof item === 'number')) return;
  for (const [key, value] of Object.entries(state)) {
    if (SIZE_KEYS.includes(key)) parse(integer(0, Math.max(rows, LARGEST_SETTING)), value, `${place}.${key}`);
    else if (typeof value === 'object' && key !== 'actions') requireSaneSizes(value, rows, `${place}.${key}`);
  }
}

/** The checksum catches accidents. The other checks keep a file that was edited and sealed again from doing harm. */
export function unsealForecaster(given: unknown, place: string): Content {
  const content = parse(contentSchema, unseal(FORMAT, given, place), `${place}: content`);
  for (const { name, dates, values } of content.tracks) toTable({ dates, columns: { [name]: values } }, place);
  const rows = content.tracks[0].dates.length - 1;
  const { split, firstTrainRow, fittedAt, state } = content.progress;
  const order = [split.trainFrom, firstTrainRow, split.validateFrom, split.testFrom, fittedAt, rows];
  if (order.some((at, i) => at < order[i - 1]) || rows < 1) throw invalid(`${place}: its rows`, 'in order', order);
  requireSaneSizes(state, rows, `${place}: state`);
  return content;
}

export function damaged(place: string, reason: string, cause: unknown): InputError {
  return new InputError('ERR_BAD_FILE', `${place} does not hold a working forecaster: ${reason}`, { cause });
}
