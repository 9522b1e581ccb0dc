import { sequence } from '../core/arrays';
import { throwIfAborted } from '../core/errors';
import { packageVersion } from '../core/package';
import { callable, flag, options, parse, text } from '../core/schema';
import { hashOf } from '../data/series';
import { type CallOptions, callShape, createRuntime, threadsSchema } from '../native/runtime';
import { analyse } from '../verdict/analysis';
import { implausibleResults } from '../verdict/too-good';
import { type Assessment, assessWalk } from './assess';
import { Catalogue } from './catalogue';
import { executeWalks } from './execute';
import { panelsOf } from './panels';
import { planStudy, type Walk } from './plan';
import type { StudyProgress } from './progress';
import type { StudyResult } from './results';
import { describeStudy, resolveStudy, shrinkStudy } from './schema';
import { summariseSeeds } from './seed-summary';
import { shuffledWalks } from './shuffle';
import { claimFolder, writeResults } from './store';
import type { Study } from './study';
import { suspectInputs } from './suspects';
import { targetsOf } from './targets';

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

/** All of a run but its report. */
export async function conductStudy(study: Study, runOptions: RunOptions): Promise<StudyResult> {
  const settings = parse(runSchema, runOptions, 'options');
  const { out, quick } = settings;
  const resolved = quick ? shrinkStudy(resolveStudy(study)) : resolveStudy(study);
  const runtime = createRuntime(settings);
  throwIfAborted(runtime.signal);

  const notes = new Set(quick ? [QUICK_NOTE] : []);
  const targets = targetsOf(resolved, await Catalogue.read(resolved, notes), notes);
  const walks = planStudy(resolved, targets, notes);
  const identity = {
    study: describeStudy(resolved),
    dataHash: hashOf(targets),
  };
  if (out) await claimFolder(out, identity, settings.overwrite);

  const resamples = sequence(1, resolved.nullTest || 0).map((resample) => shuffledWalks(walks, resample));
  const finished = await executeWalks([...walks, ...resamples.flat()], resolved.pool, runtime, settings.onProgress);
  const assess = (some: Walk[]): Assessment[] => some.map((walk) => assessWalk(walk, finished.get(walk) ?? []));
  const assessments = assess(walks);
  const panels = panelsOf(assessments);
  const runs = assessments.map(({ run }) => run);
  const result: StudyResult = {
    formatVersion: 1,
    version: packageVersion(),
    instructionSet: runtime.instructionSet,
    quick,
    ...identity,
    notes: [...new Set([...notes, ...assessments.flatMap((assessment) => assessment.notes)])],
    warnings: [...suspectInputs(walks, resolved.pool.custom), ...panels.flatMap(implausibleResults)],
    ...(await analyse(
      panels,
      resamples.map((some) => panelsOf(assess(some))),
      runtime,
    )),
    runs,
    overSeeds: summariseSeeds(runs),
    forecasts: assessments.flatMap(({ forecasts }) => forecasts),
    trades: assessments.flatMap(({ trades }) => trades),
    ledger: assessments.flatMap(({ ledger }) => ledger),
  };
  if (out) await writeResults(out, result);
  return result;
}
