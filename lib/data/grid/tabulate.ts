// From dated rows to a Table, which has a column for each series.
import { pickValues } from '../../core/arrays';
import { requireDistinct } from '../../core/wording';
import { namesValue } from '../read/headings';
import { requireSize } from '../read/limits';
import type { Table } from '../table';
import { type ClockSpan, type RowClocks, toClock } from '../timing/clock';
import type { DatedRows } from './dated-rows';

/** One for the table, or one for each of its series if they differ. */
function clockOf(clocks: RowClocks, owners: Int32Array[], { dates, labels }: DatedRows): ClockSpan[] | undefined {
  const bySeries = owners.map((own, id) => {
    const rows = Uint32Array.from(own.filter((row) => row >= 0));
    const known = dates.filter((_, slot) => own[slot] >= 0);
    return {
      series: labels?.names[id],
      spans: toClock(known, {
        times: pickValues(clocks.times, rows),
        offsets: pickValues(clocks.offsets, rows),
        shifts: clocks.shifts && pickValues(clocks.shifts, rows),
      }),
    };
  });
  if (new Set(bySeries.map(({ spans }) => JSON.stringify(spans))).size === 1) return bySeries[0].spans;
  return bySeries.flatMap(({ series, spans = [] }) => spans.map((span) => ({ ...span, series })));
}

/** The table's column for a header of the file, and the series with the number `id`. */
export function columnName({ labels, numbers }: DatedRows, header: string, id: number): string {
  if (!labels) return header;
  const isSole =
    numbers.length === 1 || (namesValue(header) && numbers.filter((other) => namesValue(other.header)).length === 1);
  return isSole ? labels.names[id] : `${labels.names[id]}.${header}`;
}

export function tabulate(rows: DatedRows): Table {
  const { dates, times, slots, labels, numbers, clocks, ticker, notes, grid } = rows;
  const series = labels?.names.length ?? 1;
  requireSize(grid.source, dates.length, series * numbers.length);
  // For each series and date, the first row that holds it.
  const owners = Array.from({ length: series }, () => new Int32Array(dates.length).fill(-1));
  for (let i = slots.length - 1; i >= 0; i--) owners[labels?.ids[i] ?? 0][slots[i]] = i;
  const columns = owners.flatMap((own, id) =>
    numbers.map(({ header, values }): [string, Float64Array] => [
      columnName(rows, header, id),
      times.map((_, slot) => (own[slot] < 0 ? NaN : values[own[slot]])),
    ]),
  );
  const names = columns.map(([name]) => name);
  requireDistinct(names, grid.source, 'Rename one of the series.');
  const clock = rows.isFiscal ? [{ from: dates[0], isFiscal: true }] : clocks && clockOf(clocks, owners, rows);
  return { dates, columns: Object.fromEntries(columns), ...(ticker && { ticker }), ...(clock && { clock }), notes };
}
