// Turns stored units into results, a target at a time.
import { groupBy } from '../core/arrays';
import { throwIfAborted } from '../core/errors';
import { pace } from '../core/pace';
import { analyseTarget } from '../evaluation/analysis';
import { suspectInputs } from '../evaluation/verdict/suspect-inputs';
import { measureRun, runOutputsOf } from '../evaluation/measure-run';
import { type BestScores, bestScoresOf } from '../evaluation/verdict/null-test';
import type { Rows, StudySummary } from '../evaluation/results';
import { type FinishedRun, panelsOf } from '../evaluation/run-panels';
import { summariseSeeds } from '../evaluation/seed-summary';
import type { PoolSettings } from '../features/pool/families';
import type { Runtime } from '../native/runtime';
import { resultsOf, type UnitStore } from '../store/unit-store';
import type { Reportable } from '../store/write-results';
import type { PlannedRun } from '../walk/plan';
import { shuffledRuns } from '../walk/shuffle';
import type { UnitResult } from '../walk/unit';

export interface SummaryContext {
  store: UnitStore;
  resamples: number;
  pool: PoolSettings;
  runtime: Runtime;
  onUnits(units: UnitResult[]): void;
  onRows(rows: Rows): Promise<void>;
  onTarget(part: Reportable): Promise<void>;
}

export type Findings = Pick<StudySummary, 'notes' | 'warnings' | 'verdicts' | 'comparisons' | 'runs' | 'overSeeds'>;

async function unitsOf(run: PlannedRun, context: SummaryContext): Promise<UnitResult[] | undefined> {
  await pace();
  throwIfAborted(context.runtime.signal);
  const units = await resultsOf(run, context.store);
  if (units) context.onUnits(units);
  return units;
}

/** A resample in which a unit failed is left out. */
async function scoreResamples(runs: PlannedRun[], context: SummaryContext): Promise<BestScores[]> {
  const scores: BestScores[] = [];
  for (let resample = 1; resample <= context.resamples; resample++) {
    const finished: FinishedRun[] = [];
    for (const run of shuffledRuns(runs, resample)) {
      const units = await unitsOf(run, context);
      if (units) finished.push({ run, outputs: runOutputsOf(run, units) });
    }
    if (finished.length === runs.length) scores.push(bestScoresOf(panelsOf(finished)));
  }
  return scores;
}

async function summariseTarget(
  runs: PlannedRun[],
  targets: number,
  context: SummaryContext,
): Promise<Findings | undefined> {
  const finished: FinishedRun[] = [];
  const results: Findings['runs'] = [];
  const notes = new Set<string>();
  const drawn: Rows[] = [];
  const firstSeeds = new Map<string, number>();
  for (const run of runs) {
    const units = await unitsOf(run, context);
    if (!units) continue;
    const measured = measureRun(run, units);
    await context.onRows(measured);
    if (!firstSeeds.has(run.exercise)) firstSeeds.set(run.exercise, run.seed);
    if (firstSeeds.get(run.exercise) === run.seed) drawn.push(measured);
    finished.push({ run, outputs: measured.outputs });
    results.push(measured.result);
    for (const note of measured.notes) notes.add(note);
  }
  if (finished.length === 0) return undefined;

  const planned = finished.map(({ run }) => run);
  const panels = panelsOf(finished);
  const [shuffled, doubts] = [await scoreResamples(planned, context), suspectInputs(planned, context.pool)];
  const { warnings, ...analysis } = await analyseTarget(
    panels,
    { verdicts: targets, shuffled, doubts },
    context.runtime,
  );
  const findings = {
    notes: [...notes],
    warnings,
    ...analysis,
    runs: results,
    overSeeds: summariseSeeds(results),
  };
  const [forecasts, ledger] = [drawn.flatMap((rows) => rows.forecasts), drawn.flatMap((rows) => rows.ledger)];
  await context.onTarget({ ...findings, forecasts, ledger });
  return findings;
}

/** A run in which a unit failed is left out. */
export async function summariseRuns(runs: PlannedRun[], context: SummaryContext): Promise<Findings> {
  const targets = groupBy(runs, ({ series }) => series.name);
  const parts: Findings[] = [];
  for (const own of targets) {
    const findings = await summariseTarget(own, targets.length, context);
    if (findings) parts.push(findings);
  }
  return {
    notes: parts.flatMap(({ notes }) => notes),
    warnings: parts.flatMap(({ warnings }) => warnings),
    verdicts: parts.flatMap(({ verdicts }) => verdicts),
    comparisons: parts.flatMap(({ comparisons }) => comparisons),
    runs: parts.flatMap(({ runs }) => runs),
    overSeeds: parts.flatMap(({ overSeeds }) => overSeeds),
  };
}
