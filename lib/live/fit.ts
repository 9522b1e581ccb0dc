import { InputError, locate, throwIfAborted } from '../core/errors';
import { pace } from '../core/pace';
import { flag, options, parse, seed, text } from '../core/schema';
import { suggest } from '../core/wording';
import type { Catalogue } from '../data/catalogue';
import type { StudyTransform } from '../data/series';
import { isGlobal, pathsOf } from '../models/model';
import { type CallOptions, callShape, createRuntime, threadsSchema } from '../native/runtime';
import { type ForecasterSpec, forecasterSpecOf } from '../spec/forecaster-spec';
import { resolveUndatedStudy, type UndatedStudy } from '../spec/schema';
import type { Exercise, Study } from '../spec/study';
import { unusedSettingNotes } from '../spec/unused-settings';
import { restates } from '../stats/restating';
import type { ForecasterProgress } from '../store/saved-forecaster';
import { splitBefore, type SplitSizes, type Walk, type WalkWindow } from '../tuning/splitter';
import { hasRanks, requireRankable } from '../walk/across-targets';
import { knownColumnsOf, requireKnown, requireNoBlanks } from '../walk/known-ahead';
import { coveragesOf, planWalk, sharedRowsOf } from '../walk/plan';
import { loadData, type LoadedStudy } from '../walk/prepare';
import { ANY_HISTORY_HORIZON, type Demands, earlySizes, sizesFor, withEnoughRows } from '../walk/splits';
import { tradingRulesFor } from '../walk/trading-rules';
import { settleTransform } from '../walk/transforms';
import { type Forecaster, publicFaceOf, type RetuneOptions } from './forecaster';
import { historyOf } from './history';
import { LiveWalk, type PeerHolding, retuneShape } from './live-walk';
import { needsPeers, PeerHistory } from './peer-history';

/** A study whose test dates are not needed. Without exercises, three quarters of all rows train and the rest validate. */
export interface ForecasterStudy<Kind extends StudyTransform = StudyTransform> extends Omit<Study<Kind>, 'exercises'> {
  exercises?: readonly Exercise[];
}

/** Options of `fitForecaster`. */
export interface ForecasterOptions extends CallOptions, RetuneOptions {
  /** Needed if the study has several. */
  target?: string;
  /** A model's label. Needed if the study has several. */
  model?: string;
  /** Its `train` and `validate` say how many of the last rows a fit reads. Default: the study's last. */
  exercise?: string;
  /** Default: the study's first. */
  seed?: number;
  /** Default: one per core. It never changes a result. */
  threads?: number;
  /** As for `runStudy`. */
  quick?: boolean;
}

const fitSchema = options({
  ...callShape,
  ...retuneShape,
  target: text.optional(),
  model: text.optional(),
  exercise: text.optional(),
  seed: seed.optional(),
  threads: threadsSchema,
  quick: flag.default(false),
});

/** The index of the wanted name, or of the only one. */
export function choose(kind: string, names: string[], wanted: string | undefined): number {
  if (wanted === undefined ? names.length === 1 : names.includes(wanted)) return names.indexOf(wanted ?? names[0]);
  const fault = wanted === undefined ? `has several, so name the ${kind}` : `has no ${kind} "${wanted}"`;
  throw new InputError('ERR_UNKNOWN_NAME', `The study ${fault}. ${suggest(wanted ?? '?'.repeat(40), names)}`);
}

function targetNames({ targets }: UndatedStudy, catalogue: Catalogue): string[] {
  return [...new Set(targets.flatMap((entry) => catalogue.requireMatching(entry, 'study.targets') ?? entry))];
}

type Sizes = UndatedStudy['exercises'][0];

/** The sizes are undefined for a study that has no exercises. */
function chosenFrom(
  { study, catalogue, notes }: LoadedStudy<UndatedStudy>,
  wanted: ForecasterOptions,
): { spec: ForecasterSpec; targets: string[]; sizes: Sizes | undefined } {
  const targets = targetNames(study, catalogue);
  const labels = study.models.map(({ label }) => label);
  const entry = study.models[choose('model', labels, wanted.model)];
  const names = study.exercises.length > 0 ? study.exercises.map(({ name }) => name) : ['all'];
  const index = choose('exercise', names, wanted.exercise ?? names.at(-1));
  const target = targets[choose('target', targets, wanted.target)];
  const read =
    isGlobal(entry) || hasRanks(study.features)
      ? targets.filter((name) => name === target || catalogue.find(name))
      : [target];
  const transform = settleTransform({ ...study, targets: read }, catalogue, notes);
  return {
    spec: forecasterSpecOf(
      { ...study, transform },
      { target, exercise: names[index], entry, seed: wanted.seed ?? study.seeds[0] },
    ),
    targets,
    sizes: study.exercises.at(index),
  };
}

const sizesAtEnd = (sizes: Sizes | undefined, rows: number): SplitSizes =>
  sizes ? sizesFor(sizes, rows) : { validate: Math.floor(rows / 4), train: Math.max(1, Math.ceil(0.75 * rows)) };

/** An expanding window whose test has begun keeps the first training row of that backtest. */
function splitAtEnd(
  demands: Demands,
  sizes: Sizes | undefined,
  horizon: number,
  mayBeLate: boolean,
): Pick<Walk, 'split' | 'fullTrain'> {
  const { dates } = demands.series;
  const rows = dates.length;
  const { validate, train } = sizesAtEnd(sizes, rows);
  const early = sizes && mayBeLate && rows < train + validate ? earlySizes(demands, sizes, rows) : undefined;
  if (early) return { split: splitBefore(rows, rows + 1, early), fullTrain: early.fullTrain };
  // A backtest whose first origin is here may lack as many rows.
  if (rows < train + validate - (horizon - 1)) {
    throw new InputError(
      'ERR_TOO_FEW_ROWS',
      `train + validate is ${train + validate} rows, but the data has ${rows}, not counting its first value, which has no change. Shorten them, or give more history.`,
    );
  }
  const split = splitBefore(rows, rows + 1, { train, validate });
  const start = sizes?.window === 'expanding' ? sizes.test?.[0] : undefined;
  const testFrom = start === undefined ? -1 : dates.findIndex((date) => date >= start);
  const trainFrom = testFrom < 0 ? split.trainFrom : Math.max(0, testFrom - (horizon - 1) - validate - train);
  return { split: { ...split, trainFrom } };
}

/** For several forecasters on one reading of the data, which may be `lent` the same peers. */
export async function fitLoaded(
  loaded: LoadedStudy<UndatedStudy>,
  settings: ForecasterOptions,
  lent?: PeerHolding,
): Promise<Forecaster> {
  const runtime = createRuntime({ threads: settings.threads, instructionSet: settings.instructionSet });
  const { spec, targets, sizes } = chosenFrom(loaded, settings);
  const notes = new Set([...loaded.notes, ...unusedSettingNotes({ ...spec, models: [spec.entry] })]);
  const note = (message: string): unknown => notes.add(message);
  requireRankable(spec.features, targets.length);
  const history = historyOf(spec, loaded.catalogue, notes);
  const { series } = history;
  requireNoBlanks(series, history.tracks, loaded.catalogue);
  const { entry, pool } = spec;
  for (const { column, values } of knownColumnsOf(series, entry))
    if (restates(values, series.levels.subarray(1)))
      note(
        `Warning: ${column} is declared known ahead, but restates ${series.name}. Leave it out, unless it is really known in time.`,
      );
  const shared = { series, entry, isExpanding: sizes?.window === 'expanding', coverages: coveragesOf(entry, spec) };
  const demands = { series, models: [entry], pool, horizon: spec.horizon, isLive: true };
  function plan(horizon: number): { progress: ForecasterProgress; calibration?: WalkWindow } {
    try {
      const { split, fullTrain } = splitAtEnd(demands, sizes, horizon, targets.length > 1);
      if (horizon > Math.max(series.dates.length, ANY_HISTORY_HORIZON))
        throw new InputError(
          'ERR_TOO_FEW_ROWS',
          `a horizon of ${horizon} needs as many rows, and the data has ${series.dates.length}. Shorten it, or give more history.`,
        );
      requireKnown(series, entry, split.testFrom, split.testFrom + horizon);
      const isChosen = fullTrain !== undefined || (sizes !== undefined && sizes.train === undefined);
      const trading = tradingRulesFor(spec.trading, series, split, note);
      const { calibration, ...walk } = planWalk(
        { ...shared, trading, split, fullTrain, horizon, isChosen },
        pool,
        note,
      );
      const unfitted = { window: 0, fittedAt: split.testFrom, state: null, choice: {}, wanted: [] };
      const sharedRows = sizes && isGlobal(entry) ? sharedRowsOf(sizes) : undefined;
      return { progress: { trading, ...walk, sharedRows, ...unfitted }, calibration };
    } catch (error) {
      const sizesAt = (rows: number): SplitSizes & { before: number } => ({ ...sizesAtEnd(sizes, rows), before: rows });
      throw locate(withEnoughRows(error, demands, sizes ?? {}, series.dates.length, sizesAt), series.name);
    }
  }
  const calibrations = new Map<number, WalkWindow>();
  const progress = pathsOf(entry.model, spec.horizon).flatMap((horizons) => {
    const longest = Math.max(...horizons);
    const planned = plan(longest);
    if (planned.calibration) calibrations.set(longest, planned.calibration);
    return horizons.map(() => planned.progress);
  });
  const peers = needsPeers(spec) ? (lent ?? { history: PeerHistory.of(spec, targets, loaded.catalogue) }) : undefined;
  const forecaster = new LiveWalk(spec, runtime, history, progress, peers);
  await forecaster.start(settings, notes, calibrations);
  return publicFaceOf(forecaster);
}

/**
 * Fits one model of a study at the end of its data, to forecast what comes next. Fed bars one at a time, and re-tuned
 * when it says so, it gives exactly the forecasts of a backtest whose first origin is its last row of data.
 * @example
 * const forecaster = await fitForecaster({ data: 'prices.csv', targets: ['EURUSD'], models: ['ar'] });
 * const { forecast, position } = await forecaster.update({ date: '2024-12-02', EURUSD: 1.0498 });
 * await forecaster.save('forecaster.json');
 * @throws `InputError` for a bad study or file, before the model is fitted.
 */
export async function fitForecaster(study: ForecasterStudy, fitOptions: ForecasterOptions = {}): Promise<Forecaster> {
  const settings = parse(fitSchema, fitOptions, 'options');
  throwIfAborted(settings.signal);
  await pace();
  return fitLoaded(await loadData(resolveUndatedStudy(study), settings.quick), settings);
}
