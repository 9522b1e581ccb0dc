// A whole run: prepare the study, claim its folder, execute the units, write them up.
import { randomUUID } from 'node:crypto';
import { throwIfAborted } from '../core/errors';
import { packageVersion } from '../core/package';
import { parse } from '../core/schema';
import { count } from '../core/wording';
import type { Rows, StudyResult, StudySummary } from '../evaluation/results';
import { createRuntime, pinnedTo, type Runtime } from '../native/runtime';
import type { Study } from '../spec/study';
import { removeCheckpoint } from '../store/checkpoint';
import { claimFolder } from '../store/claim';
import { finishedResults } from '../store/finished';
import { memoryStore, type UnitStore } from '../store/unit-store';
import { type Report, ResultFiles } from '../store/write-results';
import { type PreparedStudy, prepareStudy } from '../walk/prepare';
import { makerOf } from '../walk/unit';
import { executeWalks, type Execution, localExecutor } from './execute';
import { reportFinished } from './progress';
import { Dispatcher } from './queue/dispatcher';
import { type RunOptions, runSchema, type RunSettings } from './run-options';
import { writeUpWalks } from './summarise';

interface Run extends PreparedStudy {
  id: string;
  settings: RunSettings;
  runtime: Runtime;
  store: UnitStore;
  files?: ResultFiles;
}

function executorFor({ id, study, settings: { queue } }: Run): Execution['open'] {
  if (queue === undefined) return (runtime) => localExecutor(study.pool, runtime);
  return (runtime, supervisor) => Dispatcher.open(queue, { id, study }, runtime, supervisor);
}

function mixNotes(unitsByMaker: Map<string, number>, runtime: Runtime): string[] {
  if ([...unitsByMaker.keys()].every((maker) => maker === makerOf(runtime))) return [];
  const shares = Array.from(unitsByMaker, ([maker, units]) => `${count(units, 'unit')} by ${maker}`).sort();
  return [`Computed: ${shares.join(', ')}. Results repeat exactly only on one version and instruction set.`];
}

async function carryOut(run: Run): Promise<StudyResult> {
  const { study, walks, settings, runtime, store, files } = run;
  const { keepGoing, keepRows, quick, onProgress } = settings;
  const resamples = study.nullTest || 0;
  const outlivesFailures = keepGoing || files !== undefined;
  const failed = await executeWalks(
    { walks, resamples, store, open: executorFor(run), outlivesFailures, onProgress },
    runtime,
  );
  if (failed.first && !keepGoing) throw failed.first.error;

  const kept: Rows[] = [];
  const unitsByMaker = new Map<string, number>();
  const { notes, ...findings } = await writeUpWalks(walks, {
    ...{ store, resamples, custom: study.pool.custom, runtime },
    onUnits(units) {
      for (const { maker } of units) unitsByMaker.set(maker, (unitsByMaker.get(maker) ?? 0) + 1);
    },
    async onRows(rows) {
      if (keepRows) kept.push(rows);
      await files?.addRows(rows);
    },
    onTarget: async (part) => files?.addPages(part),
  });
  const failures = failed.inOrderOf(walks);
  if (findings.runs.length === 0 && failed.first) throw failed.first.error;
  const summary: StudySummary = {
    formatVersion: 1,
    version: packageVersion(),
    instructionSet: runtime.instructionSet,
    quick,
    ...run.identity,
    notes: [...new Set([...run.notes, ...notes, ...mixNotes(unitsByMaker, runtime)])],
    ...findings,
    ...(failures.length > 0 && { failures }),
  };
  await files?.publish(summary);
  return {
    ...summary,
    forecasts: kept.flatMap(({ forecasts }) => forecasts),
    trades: kept.flatMap(({ trades }) => trades),
    ledger: kept.flatMap(({ ledger }) => ledger),
  };
}

export async function conductStudy(
  study: Study,
  runOptions: RunOptions,
  createReport: () => Report,
): Promise<StudyResult> {
  const settings = parse(runSchema, runOptions, 'options');
  const { out } = settings;
  const runtime = createRuntime(settings);
  throwIfAborted(runtime.signal);
  const prepared = await prepareStudy(study, settings.quick);
  if (!out) return carryOut({ ...prepared, id: randomUUID(), settings, runtime, store: memoryStore() });

  const report = createReport();
  const manifest = { ...prepared.identity, instructionSet: runtime.instructionSet, runId: randomUUID() };
  const { checkpoint, isResumed, release } = await claimFolder(out, manifest, settings.overwrite);
  const files = new ResultFiles(out, checkpoint.folder, report);
  try {
    const mayStand = !isResumed && !settings.overwrite && !settings.keepRows;
    const finished = mayStand && (await finishedResults(out, { ...runtime, quick: settings.quick }));
    if (finished) {
      reportFinished(prepared.walks, 1 + (prepared.study.nullTest || 0), settings.onProgress);
      return { ...finished, forecasts: [], trades: [], ledger: [] };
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
