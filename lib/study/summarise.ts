// Turns stored units into results, a target at a time.
import { groupBy } from '../core/arrays';
import { throwIfAborted } from '../core/errors';
import { pace } from '../core/pace';
import { analyseTarget } from '../evaluation/analysis';
import { implausibleResults, suspectInputs } from '../evaluation/leak-warnings';
import { assessWalk, contenderOf } from '../evaluation/measure-run';
import { type BestScores, bestScoresOf } from '../evaluation/null-test';
import type { Rows, StudySummary } from '../evaluation/results';
import { panelsOf, type Walked } from '../evaluation/run-panels';
import { summariseSeeds } from '../evaluation/seed-summary';
import type { CustomPredictor } from '../features/pool/custom';
import type { Runtime } from '../native/runtime';
import { resultsOf, type UnitStore } from '../store/unit-store';
import type { Reportable } from '../store/write-results';
import type { Walk } from '../walk/plan';
import { shuffledWalks } from '../walk/shuffle';
import type { UnitResult } from '../walk/unit';

export interface WriteUp {
  store: UnitStore;
  resamples: number;
  custom: readonly CustomPredictor[];
  runtime: Runtime;
  onUnits(units: UnitResult[]): void;
  onRows(rows: Rows): Promise<void>;
  onTarget(part: Reportable): Promise<void>;
}

export type Findings = Pick<StudySummary, 'notes' | 'warnings' | 'verdicts' | 'comparisons' | 'runs' | 'overSeeds'>;

async function unitsOf(walk: Walk, writeUp: WriteUp): Promise<UnitResult[] | undefined> {
  await pace();
  throwIfAborted(writeUp.runtime.signal);
  const units = await resultsOf(walk, writeUp.store);
  if (units) writeUp.onUnits(units);
  return units;
}

/** A resample in which a unit failed is left out. */
async function scoreResamples(walks: Walk[], writeUp: WriteUp): Promise<BestScores[]> {
  const scores: BestScores[] = [];
  for (let resample = 1; resample <= writeUp.resamples; resample++) {
    const walked: Walked[] = [];
    for (const walk of shuffledWalks(walks, resample)) {
      const units = await unitsOf(walk, writeUp);
      if (units) walked.push({ walk, contender: contenderOf(walk, units) });
    }
    if (walked.length === walks.length) scores.push(bestScoresOf(panelsOf(walked)));
  }
  return scores;
}

async function writeUpTarget(walks: Walk[], targets: number, writeUp: WriteUp): Promise<Findings | undefined> {
  const walked: Walked[] = [];
  const runs: Findings['runs'] = [];
  const notes = new Set<string>();
  const drawn: Rows[] = [];
  const firstSeeds = new Map<string, number>();
  for (const walk of walks) {
    const units = await unitsOf(walk, writeUp);
    if (!units) continue;
    const assessment = assessWalk(walk, units);
    await writeUp.onRows(assessment);
    if (!firstSeeds.has(walk.exercise)) firstSeeds.set(walk.exercise, walk.seed);
    if (firstSeeds.get(walk.exercise) === walk.seed) drawn.push(assessment);
    walked.push({ walk, contender: assessment.contender });
    runs.push(assessment.run);
    for (const note of assessment.notes) notes.add(note);
  }
  if (walked.length === 0) return undefined;

  const finished = walked.map(({ walk }) => walk);
  const panels = panelsOf(walked);
  const analysis = await analyseTarget(panels, targets, await scoreResamples(finished, writeUp), writeUp.runtime);
  const findings = {
    notes: [...notes],
    warnings: [...suspectInputs(finished, writeUp.custom), ...panels.flatMap(implausibleResults)],
    ...analysis,
    runs,
    overSeeds: summariseSeeds(runs),
  };
  const [forecasts, ledger] = [drawn.flatMap((rows) => rows.forecasts), drawn.flatMap((rows) => rows.ledger)];
  await writeUp.onTarget({ ...findings, forecasts, ledger });
  return findings;
}

/** A run in which a unit failed is left out. */
export async function writeUpWalks(walks: Walk[], writeUp: WriteUp): Promise<Findings> {
  const targets = groupBy(walks, ({ series }) => series.name);
  const parts: Findings[] = [];
  for (const own of targets) {
    const findings = await writeUpTarget(own, targets.length, writeUp);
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
