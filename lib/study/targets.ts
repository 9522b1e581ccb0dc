import { basename } from 'node:path';
import { InputError, locate } from '../core/errors';
import { count, suggest } from '../core/wording';
import { readTable } from '../data/read-table';
import { type Observations, type Series, toSeries } from '../data/series';
import { type Table, toTable } from '../data/table';
import type { ResolvedStudy } from './schema';

interface Source {
  label: string;
  table: Table;
}

async function readSources(data: ResolvedStudy['data'], notes: Set<string>): Promise<Source[]> {
  const sources: Source[] = [];
  for (const [index, entry] of data.entries()) {
    const label = typeof entry === 'string' ? entry : `study.data[${index}]`;
    const table = typeof entry === 'string' ? await readTable(entry) : toTable(entry, label);
    for (const note of table.notes) notes.add(`${basename(label)}: ${note}`);
    sources.push({ label, table });
  }
  return sources;
}

function sourceOf(name: string, sources: Source[]): Source {
  const holders = sources.filter(({ table }) => Object.hasOwn(table.columns, name));
  if (holders.length === 1) return holders[0];
  if (holders.length > 1) {
    throw new InputError(
      'ERR_DUPLICATE_NAME',
      `${holders[0].label} and ${holders[1].label} both have a series named ${name}. Rename one.`,
    );
  }
  const known = sources.flatMap(({ table }) => Object.keys(table.columns));
  throw new InputError(
    'ERR_UNKNOWN_NAME',
    `study.targets names "${name}", which is no column of the data. ${suggest(name, known)}`,
  );
}

/** A date without a value is no row of that series: the next change spans the gap. */
function observe(name: string, { dates, columns }: Table, lastDate: string, notes: Set<string>): Observations {
  const column = columns[name];
  const rows = [...dates.keys()].filter((row) => dates[row] <= lastDate && !Number.isNaN(column[row]));
  const gaps = rows.length === 0 ? 0 : rows[rows.length - 1] - rows[0] + 1 - rows.length;
  if (gaps > 0) notes.add(`${name}: skipped ${count(gaps, 'date')} without a value.`);
  return { name, dates: rows.map((row) => dates[row]), levels: Float64Array.from(rows, (row) => column[row]) };
}

/** Reads the data and gives each target's series, up to the study's last test date. */
export async function loadTargets(study: ResolvedStudy, notes: Set<string>): Promise<Series[]> {
  const sources = await readSources(study.data, notes);
  const lastDate = study.exercises.map(({ test }) => test[1]).reduce((a, b) => (a > b ? a : b));
  return study.targets.map((name) => {
    const { label, table } = sourceOf(name, sources);
    try {
      return toSeries(observe(name, table, lastDate, notes), study.transform);
    } catch (error) {
      throw locate(error, label);
    }
  });
}
