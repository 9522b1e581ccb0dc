// The stored form of a forecaster.
import { types } from 'node:util';
import { z } from 'zod';
import { InputError } from '../core/errors';
import { packageVersion } from '../core/package';
import { finite, flag, integer, isRecord, listOf, options, parse, positive, satisfying, text } from '../core/schema';
import { seal, unseal } from '../core/sealed';
import { settingAt } from '../core/unused';
import { migrate } from '../core/versions';
import { invalid } from '../core/wording';
import type { Track } from '../data/catalogue';
import { clockSchema } from '../data/timing/clock';
import { type GlobMatch, globsOf } from '../data/globs';
import type { Series } from '../data/series';
import { toTable } from '../data/table';
import type { FittedPool } from '../features/pool/predictor';
import { poolShape } from '../features/stored';
import type { Choice } from '../models/choice';
import { type InstructionSet, instructionSetSchema, type Runtime } from '../native/runtime';
import { type ForecasterSpec, forecasterSpecOf } from '../spec/forecaster-spec';
import { withoutCode } from '../spec/functions';
import { type ResolvedExercise, tradingSchema } from '../spec/schema';
import { describeStudy, restoreStudy } from '../spec/stored-study';
import { type Calibration, calibrationSchema } from '../stats/conformal';
import type { TradingRules } from '../trading/ledger';
import { sizesOf, type Walk } from '../tuning/splitter';
import { FORECASTER_FORMAT } from './formats';
import { type SharedFiles, type SharedPart, sharedPartSchema } from './shared-files';

/** A forecaster as plain data. It holds no code. */
export interface SavedForecaster {
  format: 'krillcast-forecaster';
  formatVersion: 1 | 2;
  /** Of `content`. */
  sha256: string;
  content: unknown;
}

/** Where a forecaster stands in its walk at one horizon. `split` is that of its first fit. Rows count from the first that it
 * still holds, so those that it has dropped are below 0. */
export interface ForecasterProgress extends Walk {
  trading?: TradingRules;
  /** As in `Run`. */
  sharedRows?: number;
  /** Of the last fit: its number, the rows that it knew, and what came of it. */
  window: number;
  fittedAt: number;
  state: unknown;
  /** As in `Standing`. Absent means 0. */
  base?: number;
  slid?: number;
  /** Present where every fit reads the first one's pool. */
  pool?: FittedPool;
  choice: Choice;
  /** The latest positions called for, before the trading rules. A delay and a horizon reach back to them. */
  wanted: number[];
  /** Present if it has intervals. */
  calibration?: Calibration;
  /** As it stood before the last bar, which may yet be revised. */
  earlierCalibration?: Calibration;
}

/** `stateVersion` is left out while it is 1. A horizon that `sharesFit` has the first one's state, which is stored once. */
type StoredProgress = ForecasterProgress & { stateVersion?: number; sharesFit?: boolean };

/** All the targets of a global model, with the columns that their series are made from. */
export interface StoredPeers {
  targets: string[];
  tracks: Track[];
  globs: GlobMatch[];
}

export interface ForecasterContent {
  version: string;
  instructionSet: InstructionSet;
  study: Record<string, unknown>;
  tracks: Track[];
  /** Left out if the model has none. */
  globs?: GlobMatch[];
  progress: StoredProgress;
  /** Of the horizons after the first. Left out if there are none. */
  laterProgress?: StoredProgress[];
  peers?: StoredPeers;
  /** In a results folder, the parts that are stored beside it. */
  shared?: SharedPart[];
}

/** The format holds the spec as a study of one run. Nothing reads its data or its test dates. */
function describeSpec({ target, exercise, entry, seed, ...shared }: ForecasterSpec, { split }: Walk): unknown {
  const exercises: ResolvedExercise[] = [{ name: exercise, ...sizesOf(split), test: ['9999-12-31', '9999-12-31'] }];
  return withoutCode(
    describeStudy({ ...shared, data: ['(saved)'], targets: [target], exercises, models: [entry], seeds: [seed] }),
  );
}

/** `linked` is the content's study with its functions put back. */
export function restoreSpec(linked: unknown): ForecasterSpec {
  const study = restoreStudy(linked);
  const { targets, exercises, models, seeds } = study;
  return forecasterSpecOf(study, { target: targets[0], exercise: exercises[0].name, entry: models[0], seed: seeds[0] });
}

export const sealForecaster = (content: object): SavedForecaster => seal(FORECASTER_FORMAT, content);

export function contentOf(
  spec: ForecasterSpec,
  { instructionSet }: Runtime,
  { tracks, series }: { tracks: Track[]; series: Series },
  byHorizon: ForecasterProgress[],
  peers: StoredPeers | undefined,
): object {
  const stateVersion = spec.entry.model.state.version;
  const globs = globsOf(series);
  const [progress, ...laterProgress] = byHorizon.map((own, place) => ({
    ...own,
    ...(stateVersion > 1 && { stateVersion }),
    ...(place > 0 &&
      spec.entry.model.forecastPath &&
      own.state === byHorizon[0].state && { state: null, sharesFit: true }),
  }));
  return {
    version: packageVersion(),
    instructionSet,
    study: describeSpec(spec, progress),
    tracks,
    ...(globs.length > 0 && { globs }),
    progress,
    ...(laterProgress.length > 0 && { laterProgress }),
    peers,
  };
}

const record = satisfying<Record<string, unknown>>('an object', isRecord);
const row = integer(-(2 ** 48), 2 ** 31);

const progressSchema = options({
  trading: tradingSchema.extend({ costPerSide: finite, periodsPerYear: positive }).optional(),
  split: options({ trainFrom: row, validateFrom: row, testFrom: row, testTo: row }),
  firstTrainRow: row,
  isExpanding: flag.optional(),
  fullTrain: integer(1).optional(),
  sharedRows: integer(1).optional(),
  sharesFit: flag.optional(),
  window: integer(0, 10_000_000),
  fittedAt: row,
  state: z.unknown(),
  base: integer(0).optional(),
  slid: integer(0).optional(),
  pool: options({ ...poolShape, notes: z.array(text) }).optional(),
  stateVersion: integer(1).optional(),
  choice: record,
  wanted: z.array(finite),
  calibration: calibrationSchema.optional(),
  earlierCalibration: calibrationSchema.optional(),
});

const storedProgress = ({ progress, laterProgress = [] }: ForecasterContent): StoredProgress[] => [
  progress,
  ...laterProgress,
];

const tracksSchema = listOf(
  options({
    name: text,
    dates: satisfying<string[]>('a list', Array.isArray),
    values: satisfying<Float64Array>('numbers', types.isFloat64Array),
    clock: clockSchema.optional(),
    file: integer(1).optional(),
  }),
);
const globSchema = options({ pattern: text, columns: listOf(text) });

const contentSchema: z.ZodType<ForecasterContent> = options({
  version: text,
  instructionSet: instructionSetSchema,
  study: record,
  tracks: tracksSchema,
  globs: listOf(globSchema).optional(),
  progress: progressSchema,
  laterProgress: listOf(progressSchema).optional(),
  peers: options({ targets: listOf(text), tracks: tracksSchema, globs: z.array(globSchema) }).optional(),
  shared: listOf(sharedPartSchema).optional(),
});

/** The checksum catches accidents. The other checks keep a file that was edited and sealed again from doing harm. */
export async function unsealForecaster(
  given: unknown,
  place: string,
  { files, skipsPeers }: { files?: SharedFiles; skipsPeers: boolean },
): Promise<ForecasterContent> {
  const own = unseal(FORECASTER_FORMAT, given, place);
  const parts = parse(listOf(sharedPartSchema).default([]), settingAt(own, 'shared'), `${place}: content.shared`);
  if (parts.length > 0 && !files)
    throw new InputError(
      'ERR_BAD_FILE',
      `${place} has parts in the folder shared beside its file. Load it by its path.`,
    );
  const wanted = parts.filter(({ at }) => !skipsPeers || at[0] !== 'peers');
  const content = parse(contentSchema, (await files?.join(own, wanted)) ?? own, `${place}: content`);
  for (const { name, dates, values } of [...content.tracks, ...(content.peers?.tracks ?? [])])
    if (dates.length + values.length > 0) toTable({ dates, columns: { [name]: values } }, place);
  const rows = content.tracks[0].dates.length - 1;
  for (const { split, firstTrainRow, fittedAt, base = 0, calibration, earlierCalibration } of storedProgress(content)) {
    const order = [split.trainFrom, firstTrainRow, split.validateFrom, split.testFrom, fittedAt, rows];
    if (order.some((at, i) => at < order[i - 1]) || rows < 1 || base >= rows)
      throw invalid(`${place}: its rows`, 'in order', order);
    for (const [back, own] of [calibration, earlierCalibration].entries())
      if (own && own.row !== rows - back)
        throw invalid(`${place}: the row of its intervals`, String(rows - back), own.row);
  }
  return content;
}

/** Each horizon's progress, with the model's state in today's version and checked against the model's schema. */
export function restoreProgress(content: ForecasterContent, spec: ForecasterSpec, place: string): ForecasterProgress[] {
  const { name, model } = spec.entry;
  const [stored, horizons] = [storedProgress(content), spec.horizon.length];
  if (stored.length !== horizons)
    throw invalid(`${place}: its number of fits`, `${horizons}, one for each horizon`, stored.length);
  let first: unknown;
  return stored.map(({ stateVersion = 1, sharesFit, ...progress }, i) => {
    if (sharesFit && i > 0) return { ...progress, state: first };
    if (stateVersion > model.state.version) {
      throw new InputError(
        'ERR_BAD_FILE',
        `${place} holds version ${stateVersion} of the state of ${name}. A later version needs a later krillcast.`,
      );
    }
    const state = parse(model.state.schema, migrate(model.state, progress.state, stateVersion), `${place}: state`);
    if (i === 0) first = state;
    return { ...progress, state };
  });
}

export function damaged(place: string, reason: string, cause: unknown): InputError {
  return new InputError('ERR_BAD_FILE', `${place} does not hold a working forecaster: ${reason}`, { cause });
}
