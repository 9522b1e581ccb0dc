// Runs a study again with the later data changed, and sees whether earlier forecasts move.
import { groupBy } from '../core/arrays';
import { deriveSeed } from '../core/hash';
import type { Column } from '../data/catalogue';
import { atHorizon } from '../core/wording';
import { before, type Series } from '../data/series';
import { reachesOf } from '../evaluation/intervals';
import { joinOutputs } from '../evaluation/measure-run';
import { suspectInputs } from '../evaluation/verdict/suspect-inputs';
import { forecastCustom } from '../features/pool/custom';
import type { Runtime } from '../native/runtime';
import type { ResolvedStudy } from '../spec/schema';
import { memoryStore, resultsOf, type UnitStore } from '../store/unit-store';
import { executeRuns } from '../study/execute';
import { localExecutor } from '../study/local-executor';
import { withHelpers } from '../study/threads/helpers';
import { stagedProgress, type StudyProgress } from '../study/progress';
import { firstRowOf } from '../tuning/splitter';
import { settleTargets } from '../walk/patterns';
import { type PlannedRun, planStudy } from '../walk/plan';
import type { LoadedStudy } from '../walk/prepare';
import { targetsOf } from '../walk/targets';

export interface AuditResult {
  cuts: string[];
  /** Models and predictors that were checked. */
  checked: string[];
  /** Empty when nothing saw ahead. */
  findings: string[];
  /** Of what may well be honest. */
  warnings: string[];
}

/** Where in each exercise's test rows the data is cut. */
const CUT_SHARES = [0, 0.37, 0.74];

/** A value's factor depends on its date alone, so highs stay above lows. */
function alteredFrom(cut: string): (column: Column) => Column {
  const altered = (value: number, date: string): number =>
    (value === 0 ? 0.1 : value) * (1.05 + (deriveSeed(date) % 1000) / 5000);
  return (column) => ({
    ...column,
    values: column.values.map((value, row) => (column.dates[row] < cut ? value : altered(value, column.dates[row]))),
  });
}

/**
 * On another clock, a value dated from the cut on may have been known before it. So is one that is known ahead, for as many rows
 * as an earlier origin forecasts. Those rows get their real inputs back.
 */
function withEarlierInputs(altered: Series, real: Series, cut: string, horizon: number): Series {
  const rows = altered.dates.findLastIndex((date) => date < cut) + 1;
  const inputs = altered.inputs.map((own, i) =>
    own.usesOffsets
      ? { ...own, values: own.values.map((value, row) => (row < rows ? real.inputs[i].values[row] : value)) }
      : own,
  );
  const columns = altered.ahead?.columns.map((own, i) => ({
    ...own,
    values: own.values.map((value, row) =>
      row < rows + horizon ? (real.ahead?.columns[i].values[row] ?? NaN) : value,
    ),
  }));
  return { ...altered, inputs, ahead: altered.ahead && columns && { ...altered.ahead, columns } };
}

/** `dates` are of the rows after the origins, and `outcomes` of those that are forecast. */
type Statements = Map<string, { dates: string[]; outcomes: string[]; series: Float64Array[] }>;

/** What each of the user's predictors and each model said, from the first origin on. */
async function statementsOf(runs: PlannedRun[], store: UnitStore, study: ResolvedStudy): Promise<Statements> {
  const statements: Statements = new Map();
  for (const group of groupBy(runs, ({ series, exercise, horizon }) => [series.name, exercise, horizon])) {
    const [{ series, exercise, split, horizon, namedHorizon, lead = 0 }] = group;
    const first = firstRowOf(group[0]);
    const [dates, outcomes] = [first, first + lead].map((from) => series.dates.slice(from, split.testTo));
    const record = (name: string, said: (Float64Array | undefined)[]): unknown =>
      statements.set(`${series.name}, exercise ${exercise}${atHorizon(namedHorizon)}: ${name}`, {
        dates,
        outcomes,
        series: said.filter((values) => values !== undefined),
      });
    for (const predictor of study.pool.custom) {
      record(`The predictor ${predictor.name}`, [
        forecastCustom(predictor, { series: before(series, split.testTo - 1), first, horizon }, () => undefined),
      ]);
    }
    for (const run of group) {
      const units = (await resultsOf(run, store)) ?? [];
      const { forecasts, positions, variances, bands = [] } = joinOutputs(run, units, reachesOf(run, units));
      record(`The model ${run.entry.label} (seed ${run.seed})`, [
        forecasts,
        positions,
        variances,
        ...bands.map(({ upper }) => upper),
      ]);
    }
  }
  return statements;
}

const testRowsOf = ({ split }: PlannedRun): number => split.testTo - split.testFrom;
const longestOf = (runs: PlannedRun[]): PlannedRun => runs.reduce((a, b) => (testRowsOf(b) > testRowsOf(a) ? b : a));

export async function auditStudy(
  loaded: LoadedStudy,
  runtime: Runtime,
  onProgress?: (progress: StudyProgress) => void,
): Promise<AuditResult> {
  const { catalogue, notes } = loaded;
  const study = settleTargets(loaded);
  const targets = targetsOf(study, catalogue, notes);
  const original = planStudy(study, targets, catalogue, notes);
  const trials = groupBy(original, ({ exercise }) => exercise)
    .map(longestOf)
    .flatMap(({ series, exercise, split }) =>
      [
        ...new Set(
          CUT_SHARES.map((share) => series.dates[split.testFrom + Math.floor(share * (split.testTo - split.testFrom))]),
        ),
      ].map((cut) => {
        const altered = targetsOf(study, catalogue.altered(alteredFrom(cut)), notes);
        const runs = planStudy(
          study,
          altered.map((own, i) => withEarlierInputs(own, targets[i], cut, Math.max(...study.horizon))),
          catalogue,
          notes,
        )
          .filter((run) => run.exercise === exercise)
          // Windows that start after the cut have nothing to show.
          .map((run) => ({
            ...run,
            windows: run.windows.filter(({ testFrom }, i) => i === 0 || run.series.dates[testFrom] <= cut),
          }));
        return { cut, runs };
      }),
    );
  // One after another, so that a predictor that hoards what it has seen meets each version of the data whole.
  const execute = async (runs: PlannedRun[], stage: number): Promise<Statements> => {
    const report = (progress: StudyProgress): void =>
      onProgress?.(stagedProgress(progress, stage, trials.length + 1, startedAt));
    const store = memoryStore();
    await withHelpers(runtime, (helpers) =>
      executeRuns(
        { runs, store, open: (own) => localExecutor(study, runs, helpers, own), onProgress: report },
        runtime,
      ),
    );
    return statementsOf(runs, store, study);
  };
  const startedAt = performance.now();
  const expected = await execute(original, 0);
  const findings = new Map<string, string>();
  for (const [i, { cut, runs }] of trials.entries()) {
    for (const [name, { dates, outcomes, series }] of await execute(runs, i + 1)) {
      const moved = dates.findIndex(
        (date, row) =>
          date <= cut && series.some((values, kind) => !Object.is(values[row], expected.get(name)?.series[kind][row])),
      );
      if (moved >= 0 && !findings.has(name))
        findings.set(
          name,
          `${name} changed its forecast for ${outcomes[moved] ?? `the rows from ${dates[moved]}`} when only the data from ${cut} on was changed.`,
        );
    }
  }
  const suspicions = suspectInputs(original, study.pool);
  const warningsOf = (isLeak: boolean): string[] =>
    suspicions.flatMap(({ warning, isLikelyLeak }) => (isLikelyLeak === isLeak ? warning : []));
  return {
    cuts: trials.map(({ cut }) => cut),
    checked: [...study.models.map(({ label }) => label), ...study.pool.custom.map(({ name }) => name)],
    findings: [...findings.values(), ...warningsOf(true)],
    warnings: warningsOf(false),
  };
}
