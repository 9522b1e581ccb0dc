// Runs a study: prepares it, claims its folder, executes the units and summarises them.
import { randomUUID } from 'node:crypto';
import { throwIfAborted } from '../core/errors';
import { packageVersion } from '../core/package';
import { parse } from '../core/schema';
import { count } from '../core/wording';
import type { PortfolioRow, Rows, StudyResult, StudySummary } from '../evaluation/results';
import { createRuntime, pinnedTo, type Runtime } from '../native/runtime';
import type { Study } from '../spec/study';
import { removeCheckpoint } from '../store/checkpoint';
import { claimFolder } from '../store/claim';
import { finishedResults } from '../store/finished';
import { RESULTS_FORMAT } from '../store/formats';
import { memoryStore, type UnitStore } from '../store/unit-store';
import { type Report, ResultFiles } from '../store/write-results';
import { type PreparedStudy, prepareStudy } from '../walk/prepare';
import { buildOf } from '../walk/unit';
import { executeRuns, type Execution } from './execute';
import { localExecutor } from './local-executor';
import { reportFinished, StudyMeter } from './progress';
import { Dispatcher } from './queue/dispatcher';
import { type RunOptions, runSchema, type RunSettings } from './run-options';
import { summariseRuns } from './summarise';
import { type Helpers, withHelpers } from './threads/helpers';

interface StudyJob extends PreparedStudy {
  id: string;
  settings: RunSettings;
  runtime: Runtime;
  store: UnitStore;
  files?: ResultFiles;
}

function executorFor({ id, study, runs, settings: { queue } }: StudyJob, helpers: Helpers): Execution['open'] {
  if (queue === undefined) return (runtime) => localExecutor(study, runs, helpers, runtime);
  return (runtime, supervisor) => Dispatcher.open(queue, { id, study }, runtime, supervisor);
}

function mixNotes(unitsByBuild: Map<string, number>, runtime: Runtime): string[] {
  if ([...unitsByBuild.keys()].every((build) => build === buildOf(runtime))) return [];
  const shares = Array.from(unitsByBuild, ([build, units]) => `${count(units, 'unit')} by ${build}`).sort();
  return [`Computed: ${shares.join(', ')}. Results repeat exactly only on one version and instruction set.`];
}

const carryOut = (job: StudyJob): Promise<StudyResult> =>
  withHelpers(job.runtime, (helpers) => carryOutWith(job, helpers));

async function carryOutWith(job: StudyJob, helpers: Helpers): Promise<StudyResult> {
  const { study, runs, settings, runtime, store, files } = job;
  const { keepGoing, keepRows, quick, onProgress } = settings;
  const resamples = study.nullTest || 0;
  const outlivesFailures = keepGoing || files !== undefined;
  const meter = new StudyMeter(runs, 1 + resamples, onProgress);
  const failed = await executeRuns(
    {
      runs,
      resamples,
      store,
      open: executorFor(job, helpers),
      outlivesFailures,
      onProgress: onProgress && meter.onUnits,
    },
    runtime,
  );
  if (failed.first && !keepGoing) throw failed.first.error;

  const kept: Rows[] = [];
  const books: PortfolioRow[][] = [];
  const unitsByBuild = new Map<string, number>();
  const { notes, ...findings } = await summariseRuns(runs, {
    ...{ store, resamples, study, runtime, helpers },
    onUnits(units) {
      for (const { build } of units) unitsByBuild.set(build, (unitsByBuild.get(build) ?? 0) + 1);
    },
    async onRows(rows) {
      if (keepRows) kept.push(rows);
      await files?.addRows(rows);
    },
    async onPortfolioRows(rows) {
      if (keepRows) books.push(rows);
      await files?.addPortfolioRows(rows);
    },
    async onTarget(part) {
      await files?.addPages(part);
      meter.onAnalysed(part.runs.length);
    },
  });
  const failures = failed.inOrderOf(runs);
  if (findings.runs.length === 0 && failed.first) throw failed.first.error;
  const summary: StudySummary = {
    formatVersion: RESULTS_FORMAT.version,
    version: packageVersion(),
    instructionSet: runtime.instructionSet,
    quick,
    ...job.identity,
    notes: [...new Set([...job.notes, ...notes, ...mixNotes(unitsByBuild, runtime)])],
    ...findings,
    ...(failures.length > 0 && { failures }),
  };
  meter.finish();
  await files?.publish(summary);
  return {
    ...summary,
    forecasts: kept.flatMap(({ forecasts }) => forecasts),
    trades: kept.flatMap(({ trades }) => trades),
    ledger: kept.flatMap(({ ledger }) => ledger),
    ...(study.portfolio && { portfolio: books.flat() }),
  };
}

export async function runStudyWith(
  study: Study,
  runOptions: RunOptions,
  createReport: (stored: StudySummary['study']) => Report,
): Promise<StudyResult> {
  const settings = parse(runSchema, runOptions, 'options');
  const { out } = settings;
  const runtime = createRuntime(settings);
  throwIfAborted(runtime.signal);
  const prepared = await prepareStudy(study, settings.quick);
  if (!out) return carryOut({ ...prepared, id: randomUUID(), settings, runtime, store: memoryStore() });

  const report = createReport(prepared.identity.study);
  const manifest = { ...prepared.identity, instructionSet: runtime.instructionSet, runId: randomUUID() };
  const { checkpoint, isResumed, release } = await claimFolder(out, manifest, settings.overwrite);
  const files = new ResultFiles(out, checkpoint.folder, report, prepared.study);
  try {
    const mayStand = !isResumed && !settings.overwrite && !settings.keepRows;
    const finished = mayStand && (await finishedResults(out, { ...runtime, quick: settings.quick }));
    if (finished) {
      reportFinished(prepared.runs, 1 + (prepared.study.nullTest || 0), settings.onProgress);
      return { ...finished, forecasts: [], trades: [], ledger: [], ...(finished.portfolios && { portfolio: [] }) };
    }
    const { instructionSet, runId: id } = checkpoint.manifest;
    const pinned = pinnedTo(instructionSet, settings);
    const result = await carryOut({ ...prepared, id, settings, runtime: pinned, store: checkpoint, files });
    if (!result.failures) await removeCheckpoint(out); // Otherwise the same command tries the failed units again.
    return result;
  } finally {
    await files.discard();
    await release();
  }
}
