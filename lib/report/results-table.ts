import Table from 'cli-table3';
import { count } from '../core/wording';
import type { RunResult, StudySummary } from '../study/results';

type Figure = number | null | undefined;

const shown = (value: Figure, format: (known: number) => string): string =>
  typeof value === 'number' ? format(value) : '-';
const percent = (value: Figure, digits: number): string => shown(value, (known) => `${(100 * known).toFixed(digits)}%`);

const COLUMNS: Record<string, (run: RunResult) => string> = {
  RMSE: ({ accuracy }) => shown(accuracy.rmse, (rmse) => rmse.toPrecision(4)),
  'vs zero': ({ accuracy: { rmse, zeroRmse } }) =>
    shown(zeroRmse > 0 ? rmse : null, (known) => (known / zeroRmse).toFixed(3)),
  Hits: ({ accuracy }) => percent(accuracy.hitRate, 1),
  Return: ({ trading }) => percent(trading?.annualisedReturn, 2),
  IR: ({ trading }) => shown(trading?.informationRatio, (ratio) => ratio.toFixed(2)),
  Drawdown: ({ trading }) => percent(trading?.maxDrawdown, 1),
  Trades: ({ trading }) => shown(trading?.trades, String),
};

const LEGEND =
  'vs zero: RMSE over that of forecasting no change; below 1 is better.\n' +
  'Return is per year, after costs. No figure here has been tested against luck.';

function formatGroup(runs: RunResult[]): string {
  const hasSeeds = runs.some(({ seed }) => seed !== runs[0].seed);
  const table = new Table({
    head: ['Model', ...Object.keys(COLUMNS)],
    colAligns: ['left', ...Object.keys(COLUMNS).map(() => 'right' as const)],
    style: { head: [], border: [], compact: true },
  });
  for (const run of runs) {
    table.push([
      hasSeeds ? `${run.model}, seed ${run.seed}` : run.model,
      ...Object.values(COLUMNS).map((cell) => cell(run)),
    ]);
  }
  const [{ target, exercise, rows, windows }] = runs;
  const dates = `${windows[0].test[0]} to ${windows[windows.length - 1].test[1]}`;
  return `${target}, exercise ${exercise}: ${count(rows, 'forecast')}, ${dates}\n${table.toString()}`;
}

/** One table per target and exercise, then the notes. */
export function formatResults({ runs, notes }: StudySummary): string {
  const groups = new Map<string, RunResult[]>();
  for (const run of runs) {
    const key = JSON.stringify([run.target, run.exercise]);
    groups.set(key, [...(groups.get(key) ?? []), run]);
  }
  const footer = [LEGEND, ...notes.map((note) => `Note: ${note}`)].join('\n');
  return [...Array.from(groups.values(), formatGroup), footer].join('\n\n');
}
