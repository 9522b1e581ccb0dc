// What `inspect` says of a file.
import { listed } from '../../core/wording';
import { rowsPerYear } from '../dates';
import { isLibsvm, openGrid } from '../formats/open';
import { unpack } from '../formats/unpack';
import { parseLibsvm } from './libsvm';
import { LIMITS } from './limits';
import { type ReadOptions, setting } from './read-options';
import { readGrid } from './read-table';

export interface ColumnOverview {
  name: string;
  /** Of the values that are not missing. */
  count: number;
  first: number | null;
  last: number | null;
}

export interface Overview {
  rows: number;
  /** Null for a file without dates. */
  from: string | null;
  to: string | null;
  defaultColumn: string;
  columns: ColumnOverview[];
  notes: string[];
}

function describe(name: string, values: Float64Array): ColumnOverview {
  const known = values.filter((value) => !Number.isNaN(value));
  return { name, count: known.length, first: known.at(0) ?? null, last: known.at(-1) ?? null };
}

export async function overviewOf(path: string, options: ReadOptions): Promise<Overview> {
  const file = await unpack(path, options.entry);
  if (isLibsvm(file.bytes)) {
    const { x, y, firstIndex } = parseLibsvm(file);
    const features = Array.from({ length: Math.min(x.columns, LIMITS.columns) }, (_, column) =>
      describe(
        `x${column + firstIndex}`,
        y.map((_label, row) => x.data[row * x.columns + column]),
      ),
    );
    const notes = [
      `This is LIBSVM's format, with ${x.columns} features and no dates. Read it with readLibsvm or krillcast tune.`,
    ];
    return { rows: x.rows, from: null, to: null, defaultColumn: 'y', columns: [describe('y', y), ...features], notes };
  }
  const { table, candidates, defaultColumn } = readGrid(await openGrid(file, options), options);
  const { dates, notes } = table;
  if (candidates.length > 1)
    notes.push(
      `No column is known as the close, y or target, so ${listed(candidates, 5)} could each be forecast. To choose, set ${setting('column')}.`,
    );
  const year = rowsPerYear(dates);
  if (year.isCounted) notes.push(`The dates fit no usual calendar, and give ${year.rows} rows a year.`);
  const columns = Object.entries(table.columns).map(([name, values]) => describe(name, values));
  return {
    rows: dates.length,
    from: dates[0],
    to: dates[dates.length - 1],
    defaultColumn,
    columns,
    notes,
  };
}
