import { InputError, locate, throwIfAborted } from '../core/errors';
import { flag, isRecord, options, parse, seed, text } from '../core/schema';
import { suggest } from '../core/wording';
import type { Catalogue } from '../data/catalogue';
import { type CallOptions, callShape, createRuntime, threadsSchema } from '../native/runtime';
import { type ResolvedStudy, resolveStudy } from '../spec/schema';
import type { Exercise, Study } from '../spec/study';
import { targetsMatching } from '../walk/patterns';
import { planExercise, type Split } from '../walk/plan';
import { type LoadedStudy, loadStudy } from '../walk/prepare';
import { type Forecaster, publicFaceOf, type RetuneOptions } from './forecaster';
import { historyOf } from './history';
import { LiveWalk, retuneShape } from './live-walk';

/** A study whose test dates are not needed. Without exercises, three quarters of all rows train and the rest validate. */
export interface ForecasterStudy extends Omit<Study, 'exercises'> {
  exercises?: readonly (Omit<Exercise, 'test'> & Partial<Exercise>)[];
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

const ENDLESS: [string, string] = ['9999-12-31', '9999-12-31'];
const ALL_ROWS = { name: 'all', train: 1, validate: 0 };

function withTestDates(study: unknown): unknown {
  if (!isRecord(study)) return study;
  const { exercises = [ALL_ROWS] } = study;
  const dated = (entry: unknown): unknown => (isRecord(entry) ? { ...entry, test: entry.test ?? ENDLESS } : entry);
  return { ...study, exercises: Array.isArray(exercises) ? exercises.map(dated) : exercises };
}

/** The index of the wanted name, or of the only one. */
export function choose(kind: string, names: string[], wanted: string | undefined): number {
  if (wanted === undefined ? names.length === 1 : names.includes(wanted)) return names.indexOf(wanted ?? names[0]);
  const fault = wanted === undefined ? `has several, so name the ${kind}` : `has no ${kind} "${wanted}"`;
  throw new InputError('ERR_UNKNOWN_NAME', `The study ${fault}. ${suggest(wanted ?? '?'.repeat(40), names)}`);
}

function targetNames({ targets }: ResolvedStudy, catalogue: Catalogue): string[] {
  return [...new Set(targets.flatMap((entry) => targetsMatching(entry, catalogue) ?? entry))];
}

/** The study with one of everything, and none of what that one does not use. */
function narrowed({ study, catalogue }: LoadedStudy, wanted: ForecasterOptions): ResolvedStudy {
  const [targets, exercises] = [targetNames(study, catalogue), study.exercises.map(({ name }) => name)];
  const labels = study.models.map(({ label }) => label);
  const entry = study.models[choose('model', labels, wanted.model)];
  const exercise = study.exercises[choose('exercise', exercises, wanted.exercise ?? exercises.at(-1))];
  const one = {
    data: ['(saved)'],
    targets: [targets[choose('target', targets, wanted.target)]],
    exercises: [{ ...exercise, test: ENDLESS }],
    seeds: [wanted.seed ?? study.seeds[0]],
  };
  const pool = entry.model.needs(entry.settings).pool ? study.pool : resolveStudy({ ...one, models: ['zero'] }).pool;
  return { ...study, ...one, models: [entry], pool, nullTest: undefined };
}

function splitAtEnd(rows: number, sizes: { train: number; validate: number } | undefined): Split {
  const { validate, train } = sizes ?? { validate: Math.floor(rows / 4), train: Math.max(1, Math.ceil(0.75 * rows)) };
  if (rows < train + validate) {
    throw new InputError(
      'ERR_TOO_FEW_ROWS',
      `train + validate is ${train + validate} rows, but the data has ${rows}. Shorten them, or give more history.`,
    );
  }
  return { trainFrom: rows - validate - train, validateFrom: rows - validate, testFrom: rows, testTo: rows + 1 };
}

/** For several forecasters on one reading of the data. */
export async function fitLoaded(
  loaded: LoadedStudy,
  settings: ForecasterOptions,
  hasSizes = true,
): Promise<Forecaster> {
  const runtime = createRuntime({ threads: settings.threads, instructionSet: settings.instructionSet });
  const study = narrowed(loaded, settings);
  const notes = new Set(loaded.notes);
  const history = historyOf(study, loaded.catalogue, notes);
  const [exercise] = study.exercises;
  let forecaster: LiveWalk;
  try {
    const split = splitAtEnd(history.series.values.length, hasSizes ? exercise : undefined);
    const [{ trading, windows }] = planExercise(study, history.series, exercise.name, split, (note) => notes.add(note));
    const unfitted = { window: 0, fittedAt: split.testFrom, state: null, choice: {}, wanted: [] };
    forecaster = new LiveWalk(study, runtime, history, {
      trading,
      split,
      firstTrainRow: windows[0].trainFrom,
      ...unfitted,
    });
  } catch (error) {
    throw locate(error, history.series.name);
  }
  await forecaster.start(settings, notes);
  return publicFaceOf(forecaster);
}

/**
 * Fits one model of a study at the end of its data, to forecast what comes next. Fed bars one at a time, and re-tuned
 * when it says so, it gives exactly the forecasts of a backtest whose test rows are those bars.
 * @example
 * const forecaster = await fitForecaster({ data: 'prices.csv', targets: ['EURUSD'], models: ['ar'] });
 * const { forecast, position } = await forecaster.update({ date: '2024-12-02', EURUSD: 1.0498 });
 * await forecaster.save('forecaster.json');
 * @throws `InputError` for a bad study or file, before the model is fitted.
 */
export async function fitForecaster(study: ForecasterStudy, fitOptions: ForecasterOptions = {}): Promise<Forecaster> {
  const settings = parse(fitSchema, fitOptions, 'options');
  throwIfAborted(settings.signal);
  const loaded = await loadStudy(withTestDates(study), settings.quick);
  return fitLoaded(loaded, settings, study.exercises !== undefined);
}
