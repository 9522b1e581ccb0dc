// The entries of a study's `data`, and the series that each one offers.
import { basename, parse as parsePath } from 'node:path';
import type { z } from 'zod';
import { byShape, isRecord, options, satisfying, text } from '../core/schema';
import type { ClockSpan } from './timing/clock';
import { targetCandidates } from './default-target';
import { openGrid } from './formats/open';
import { unpack } from './formats/unpack';
import { namedSeries } from './instrument';
import { fieldOf } from './read/headings';
import { type ReadOptions, readShape } from './read/read-options';
import { readGrid, type ReadTable } from './read/read-table';
import { toTable } from './table';

/** A file of a study's data, with overrides for the reader's guesses. */
export interface DataFile extends ReadOptions {
  /** The path. */
  file: string;
}

/** A path, a file with options, or a table that is not yet checked. */
export type DataSource = string | DataFile | Record<string, unknown>;

export function isDataFile(value: unknown): value is DataFile {
  return isRecord(value) && typeof value.file === 'string' && !('dates' in value);
}

const fileSchema = options({ file: text, ...readShape });
const pathOrTable = satisfying<DataSource>(
  'a path or a table',
  (value) => isRecord(value) || (typeof value === 'string' && value !== ''),
);

export const sourceSchema: z.ZodType<DataSource> = byShape<DataSource>((value) =>
  isRecord(value) && 'file' in value && !('dates' in value) ? fileSchema : pathOrTable,
);

/** The entry with its path changed. Anything without a path is left for the schema to judge. */
export function withPath(entry: unknown, change: (path: string) => string): unknown {
  if (isDataFile(entry)) return { ...entry, file: change(entry.file) };
  return typeof entry === 'string' ? change(entry) : entry;
}

/** The entry with more options, which win over its own. */
export function withOptions(entry: unknown, more: ReadOptions): unknown {
  if (Object.keys(more).length === 0) return entry;
  if (isDataFile(entry)) return { ...entry, ...more };
  return typeof entry === 'string' ? { file: entry, ...more } : entry;
}

/** As results record it: a file goes by its name. */
export function describeSource(entry: DataSource): unknown {
  return typeof entry === 'string' || isDataFile(entry) ? withPath(entry, basename) : '(table)';
}

export interface SourceContent {
  /** The file's path, or else `place`. */
  source: string;
  dates: string[];
  clock?: ClockSpan[];
  /** By the names that a study uses. */
  series: Map<string, Float64Array>;
  /** The name of the one in the default column. */
  defaultSeries: string;
  /** Its header. */
  defaultColumn: string;
  /** The columns that may be the target. With several, the default is only the first. */
  candidates: string[];
  /** Whether that column is a close or the like, or was named as an instrument. */
  isHeadedAsPrice: boolean;
  notes: string[];
}

async function readEntry(given: Exclude<DataSource, string>, place: string, planned?: string[]): Promise<ReadTable> {
  if (!isDataFile(given)) {
    const table = toTable(given, place);
    const candidates = table.defaultColumn === undefined ? targetCandidates(table.columns) : [table.defaultColumn];
    return { table, candidates, defaultColumn: candidates.at(0) ?? Object.keys(table.columns)[0] };
  }
  const { file, ...readOptions } = given;
  const read = readGrid(await openGrid(await unpack(file, given.entry), readOptions), readOptions, {
    isReviewed: false,
    planned,
  });
  // A name that the user gives is for the default column, even if that is no close.
  if (given.ticker !== undefined) read.table.defaultColumn = read.defaultColumn;
  return read;
}

/** `planned` are the columns that are known ahead. */
export async function readSource(entry: DataSource, place: string, planned?: string[]): Promise<SourceContent> {
  const given = typeof entry === 'string' ? { file: entry } : entry;
  const file = isDataFile(given) ? given.file : undefined;
  const { table, candidates, defaultColumn: column } = await readEntry(given, place, planned);
  const notes = [...table.notes];
  const series = namedSeries(table, table.ticker ?? (file && stemOf(file)), (message) => notes.push(message));
  const instrument = [...series].find(
    ([name, values]) => values === table.columns[column] && !Object.hasOwn(table.columns, name),
  );
  return {
    source: file ?? place,
    dates: table.dates,
    clock: table.clock,
    series,
    defaultSeries: instrument?.[0] ?? column,
    defaultColumn: column,
    candidates,
    isHeadedAsPrice: instrument !== undefined || ['last', 'open', 'high', 'low'].includes(fieldOf(column) ?? ''),
    notes,
  };
}

/** `prices.csv.gz` is `prices`. */
export function stemOf(file: string): string {
  return parsePath(file.replace(/(?<=\.(csv|tsv|txt|jsonl?|xml))\.gz$/i, '')).name;
}
