import { throwIfAborted } from '../core/errors';
import { packageVersion } from '../core/package';
import { callable, flag, options, parse, text } from '../core/schema';
import { hashOf } from '../data/series';
import { type CallOptions, callShape, createRuntime, threadsSchema } from '../native/runtime';
import { assessWalk } from './assess';
import { executeWalks } from './execute';
import { planStudy } from './plan';
import type { StudyProgress } from './progress';
import type { StudyResult } from './results';
import { describeStudy, resolveStudy, shrinkStudy } from './schema';
import { summariseSeeds } from './seed-summary';
import { claimFolder, writeResults } from './store';
import type { Study } from './study';
import { loadTargets } from './targets';

/** Options of `runStudy`. */
export interface RunOptions extends CallOptions {
  /** The folder for the result files. Without it nothing is written. */
  out?: string;
  /** Lets `out` lose results that were made from other data or settings. */
  overwrite?: boolean;
  /** Default: one per core. It never changes a result. */
  threads?: number;
  /** Keeps every target, model and test date, but shrinks the searches, thins the pool and re-tunes less often. */
  quick?: boolean;
  /** Called at the start, and after each generation and each unit. */
  onProgress?: (progress: StudyProgress) => void;
}

const runSchema = options({
  ...callShape,
  out: text.optional(),
  overwrite: flag.default(false),
  threads: threadsSchema,
  quick: flag.default(false),
  onProgress: callable<(progress: StudyProgress) => void>().optional(),
});

const QUICK_NOTE = 'A quick run: smaller searches, a thinner pool and less frequent re-tuning than the study asks for.';

/**
 * Walks every model forward over every target and exercise, and trades the forecasts on paper. The forecast
 * for a row sees earlier rows only. One seed gives one answer on any number of threads.
 * @example
 * const { runs } = await runStudy({
 *   data: ['eurofxref-hist.csv'],
 *   targets: ['USD'],
 *   exercises: [{ name: 'F4', train: 830, validate: 511, test: ['2010-05-03', '2012-04-30'] }],
 *   models: ['zero', 'ar'],
 * });
 * runs[1].accuracy.rmse;
 * @throws `InputError` for a bad study, file or folder, before any model is fitted.
 */
export async function runStudy(study: Study, runOptions: RunOptions = {}): Promise<StudyResult> {
  const settings = parse(runSchema, runOptions, 'options');
  const { out, quick } = settings;
  const resolved = quick ? shrinkStudy(resolveStudy(study)) : resolveStudy(study);
  const runtime = createRuntime(settings);
  throwIfAborted(runtime.signal);

  const notes = new Set(quick ? [QUICK_NOTE] : []);
  const targets = await loadTargets(resolved, notes);
  const walks = planStudy(resolved, targets, notes);
  const identity = {
    study: describeStudy(resolved),
    dataHash: hashOf(targets),
  };
  if (out) await claimFolder(out, identity, settings.overwrite);

  const finished = await executeWalks(walks, resolved.pool, runtime, settings.onProgress);
  const assessments = Array.from(finished, ([walk, units]) => assessWalk(walk, units));
  const runs = assessments.map(({ run }) => run);
  const result: StudyResult = {
    formatVersion: 1,
    version: packageVersion(),
    instructionSet: runtime.instructionSet,
    quick,
    ...identity,
    notes: [...new Set([...notes, ...assessments.flatMap((assessment) => assessment.notes)])],
    runs,
    overSeeds: summariseSeeds(runs),
    forecasts: assessments.flatMap(({ forecasts }) => forecasts),
    trades: assessments.flatMap(({ trades }) => trades),
    ledger: assessments.flatMap(({ ledger }) => ledger),
  };
  if (out) await writeResults(out, result);
  return result;
}
