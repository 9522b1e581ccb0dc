// Turns stored units into results, a target at a time.
import { groupBy } from '../core/arrays';
import { discard, throwIfAborted } from '../core/errors';
import { pace } from '../core/pace';
import { analyseTarget, joinAnalyses, type WarnedAnalysis } from '../evaluation/analysis';
import { suspectInputs } from '../evaluation/verdict/suspect-inputs';
import { notesOnEarlyStops } from '../evaluation/early-stops';
import { outlookOf } from '../evaluation/outlook';
import { rankingsOf } from '../evaluation/ranking';
import { reachesOfAll } from '../evaluation/intervals';
import { measureRun, runOutputsOf } from '../evaluation/measure-run';
import { type BestScores, bestScoresOf } from '../evaluation/verdict/null-test';
import type { Rows, StudySummary } from '../evaluation/results';
import { type FinishedRun, backtestsOf } from '../evaluation/run-backtests';
import { summariseSeeds } from '../evaluation/seed-summary';
import type { Doubt } from '../evaluation/verdict/doubts';
import { resultsOf } from '../store/unit-store';
import type { Reportable } from '../store/write-results';
import type { PlannedRun } from '../walk/plan';
import { shuffledRuns } from '../walk/shuffle';
import type { UnitResult } from '../walk/unit';
import { type PortfolioContext, summarisePortfolio } from './summarise-portfolio';
import type { Helpers } from './threads/helpers';
import type { AnalysisRequest } from './threads/calls';

export interface SummaryContext extends PortfolioContext {
  helpers: Helpers;
  onUnits(units: UnitResult[]): void;
  onRows(rows: Rows): Promise<void>;
  onTarget(part: Reportable): Promise<void>;
}

export type Findings = Pick<
  StudySummary,
  'notes' | 'warnings' | 'verdicts' | 'comparisons' | 'rankings' | 'runs' | 'overSeeds' | 'outlooks' | 'portfolios'
>;

async function unitsOf(run: PlannedRun, context: SummaryContext): Promise<UnitResult[] | undefined> {
  await pace();
  throwIfAborted(context.runtime.signal);
  const units = await resultsOf(run, context.store);
  if (units) context.onUnits(units);
  return units;
}

/** Of one horizon. A resample in which a unit failed is left out. `all` are the target's runs, which are shuffled alike. */
async function scoreResamples(real: FinishedRun[], all: PlannedRun[], context: SummaryContext): Promise<BestScores[]> {
  const wanted = new Set(real.map(({ run }) => run));
  const scores: BestScores[] = [];
  for (let resample = 1; resample <= context.resamples; resample++) {
    const finished: FinishedRun[] = [];
    for (const run of shuffledRuns(all, resample).filter((_, i) => wanted.has(all[i]))) {
      const units = await unitsOf(run, context);
      if (units) finished.push({ run, outputs: runOutputsOf(run, units) });
    }
    if (finished.length === real.length) scores.push(bestScoresOf(backtestsOf(finished, context.study.benchmark)));
  }
  return scores;
}

async function analyseHorizons(
  finished: FinishedRun[],
  all: PlannedRun[],
  context: SummaryContext,
): Promise<WarnedAnalysis> {
  const { study, runtime, helpers } = context;
  const verdicts = study.targets.length * study.horizon.length;
  const doubts = suspectInputs(
    finished.map(({ run }) => run),
    study.pool,
  );
  const parts: WarnedAnalysis[] = [];
  for (const own of groupBy(finished, ({ run }) => run.horizon)) {
    const shuffled = await scoreResamples(own, all, context);
    const request: AnalysisRequest = [backtestsOf(own, study.benchmark), { verdicts, shuffled, doubts }];
    parts.push(
      await helpers.run(
        (helper) => helper.analyse(request, runtime.instructionSet),
        () => analyseTarget(...request, runtime),
      ),
    );
  }
  return joinAnalyses(parts);
}

type Finish = () => Promise<Findings & { doubts: Doubt[] }>;

/** Measures the runs and starts their analysis. What it returns waits for that, and reports it. */
async function summariseTarget(runs: PlannedRun[], context: SummaryContext): Promise<Finish | undefined> {
  const finished: FinishedRun[] = [];
  const results: Findings['runs'] = [];
  const notes = new Set<string>();
  const drawn: Rows[] = [];
  const firstSeeds = new Map<string, number>();
  const whole: { run: PlannedRun; units: UnitResult[] }[] = [];
  for (const run of runs) {
    const units = await unitsOf(run, context);
    if (units) whole.push({ run, units });
  }
  const reaches = reachesOfAll(whole);
  for (const [place, { run, units }] of whole.entries()) {
    await pace();
    const measured = measureRun(run, units, context.study.intervals, reaches[place]);
    await context.onRows(measured);
    const page = JSON.stringify([run.exercise, run.horizon]);
    if (!firstSeeds.has(page)) firstSeeds.set(page, run.seed);
    if (firstSeeds.get(page) === run.seed) drawn.push(measured);
    finished.push({ run, outputs: measured.outputs });
    results.push(measured.result);
    for (const note of measured.notes) notes.add(note);
  }
  if (finished.length === 0) return undefined;

  const outlooks = [outlookOf(whole)];
  const analysed = analyseHorizons(finished, runs, context);
  discard(analysed); // Another target may fail first.
  return async () => {
    const { warnings, doubts, ...analysis } = await analysed;
    const findings = {
      notes: [...notes],
      warnings,
      ...analysis,
      runs: results,
      overSeeds: summariseSeeds(results),
    };
    const [forecasts, ledger] = [drawn.flatMap((rows) => rows.forecasts), drawn.flatMap((rows) => rows.ledger)];
    await context.onTarget({ ...findings, forecasts, ledger });
    return { ...findings, outlooks, doubts };
  };
}

/** A run in which a unit failed is left out. */
export async function summariseRuns(runs: PlannedRun[], context: SummaryContext): Promise<Findings> {
  const parts: (Findings & { doubts: Doubt[] })[] = [];
  const started: Finish[] = [];
  for (const own of groupBy(runs, ({ series }) => series.name)) {
    const finish = await summariseTarget(own, context);
    if (finish) started.push(finish);
    for (const due of started.splice(0, started.length - 2 * context.helpers.count)) parts.push(await due());
  }
  for (const due of started) parts.push(await due());
  const { portfolio } = context.study;
  const book =
    portfolio &&
    (await summarisePortfolio(
      runs,
      portfolio,
      parts.flatMap(({ doubts }) => doubts),
      context,
    ));
  const judged = book ? [...parts, book] : parts;
  const [comparisons, results] = [parts.flatMap((part) => part.comparisons), parts.flatMap((part) => part.runs)];
  return {
    notes: [...judged.flatMap(({ notes }) => notes), ...notesOnEarlyStops(results)],
    warnings: judged.flatMap(({ warnings }) => warnings),
    verdicts: judged.flatMap(({ verdicts }) => verdicts),
    comparisons,
    ...rankingsOf(comparisons),
    runs: results,
    overSeeds: parts.flatMap(({ overSeeds }) => overSeeds),
    outlooks: parts.flatMap(({ outlooks = [] }) => outlooks),
    ...(book && { portfolios: book.portfolios }),
  };
}
