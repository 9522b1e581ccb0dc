import Table from 'cli-table3';
import { groupBy } from '../core/arrays';
import { count } from '../core/wording';
import type { Spread } from '../stats/seeds';
import type { RunResult, SeedSummary, StudySummary } from '../study/results';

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

const SEED_LEGEND = 'Mean ± standard deviation over seeds. From four seeds up, the best and the worst are dropped.';

const spread = (value: Spread | null, format: (known: number) => string): string =>
  value ? `${format(value.mean)} ± ${format(value.deviation)}` : '-';

const SEED_COLUMNS: Record<string, (summary: SeedSummary) => string> = {
  Seeds: ({ seeds }) => String(seeds),
  MSE: ({ mse }) => spread(mse, (known) => known.toExponential(2)),
  RMSE: ({ rmse }) => spread(rmse, (known) => known.toPrecision(3)),
  Hits: ({ hitRate }) => spread(hitRate, (known) => percent(known, 1)),
  Return: ({ annualisedReturn }) => spread(annualisedReturn, (known) => percent(known, 2)),
};

function formatTable<Row extends { model: string }>(
  columns: Record<string, (row: Row) => string>,
  rows: Row[],
): string {
  const table = new Table({
    head: ['Model', ...Object.keys(columns)],
    colAligns: ['left', ...Object.keys(columns).map(() => 'right' as const)],
    style: { head: [], border: [], compact: true },
  });
  for (const row of rows) table.push([row.model, ...Object.values(columns).map((cell) => cell(row))]);
  return table.toString();
}

/** One table per target and exercise, then the notes. */
export function formatResults({ runs, overSeeds, notes }: StudySummary): string {
  const tables = groupBy(runs, ({ target, exercise }) => [target, exercise]).map((group) => {
    const [{ target, exercise, rows, windows }] = group;
    const summaries = overSeeds.filter((summary) => summary.target === target && summary.exercise === exercise);
    const title = `${target}, exercise ${exercise}: ${count(rows, 'forecast')}, ${windows[0].test[0]} to ${windows[windows.length - 1].test[1]}`;
    return `${title}\n${summaries.length > 0 ? formatTable(SEED_COLUMNS, summaries) : formatTable(COLUMNS, group)}`;
  });
  return [
    ...tables,
    [overSeeds.length > 0 ? SEED_LEGEND : LEGEND, ...notes.map((note) => `Note: ${note}`)].join('\n'),
  ].join('\n\n');
}
