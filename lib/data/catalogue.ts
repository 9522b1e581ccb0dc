import { basename } from 'node:path';
import { groupBy } from '../core/arrays';
import { InputError, locate } from '../core/errors';
import { suggest } from '../core/wording';
import { type ClockSpan, clocksByName } from './timing/clock';
import { matcherOf } from './glob-matcher';
import { type GlobMatch, isPattern } from './globs';
import { fieldOf } from './read/headings';
import { type DataSource, readSource } from './source';

export interface Column {
  name: string;
  /** The file or table it came from. */
  source: string;
  dates: string[];
  values: Float64Array;
  clock?: ClockSpan[];
  /** Whether its file has opening prices. */
  isOfBars?: boolean;
}

/** Names the column's file in any error of `work`. */
export function within<Result>({ source }: Column, work: () => Result): Result {
  try {
    return work();
  } catch (error) {
    throw locate(error, source);
  }
}

/** A column without its missing rows, as a forecaster keeps it. */
export interface Track extends Omit<Column, 'source' | 'isOfBars'> {
  /** Tells apart the files that the columns came from. Absent for the target's. */
  file?: number;
}

/** Every series of a study's data, by the name that the study uses. */
export class Catalogue {
  private readonly byName: Map<string, Column[]>;

  constructor(
    private readonly columns: Column[],
    private readonly standIns: Map<string, string[]>,
    private readonly notes: Set<string>,
    /** What the globs stand for, where the names here must not decide it. */
    private readonly globs?: GlobMatch[],
  ) {
    this.byName = new Map(groupBy(columns, ({ name }) => name).map((group) => [group[0].name, group]));
  }

  static async read(
    { data, standIns = {} }: { data: DataSource[]; standIns?: Record<string, string[]> },
    notes: Set<string>,
    { place, mayBeEmpty, planned }: { place?: string; mayBeEmpty?: Set<DataSource>; planned?: string[] } = {},
  ): Promise<Catalogue> {
    const columns: Column[] = [];
    for (const [index, entry] of data.entries()) {
      const content = await readSource(entry, place ?? `study.data[${index}]`, planned).catch((error: unknown) => {
        if (!mayBeEmpty?.has(entry) || !(error instanceof InputError) || error.code !== 'ERR_TOO_FEW_ROWS') throw error;
        notes.add(`Left out a file. ${error.message}`);
      });
      if (!content) continue;
      const { source, dates, clock, series, notes: remarks } = content;
      for (const remark of remarks) notes.add(`${basename(source)}: ${remark}`);
      const clockOf = clocksByName(clock);
      const isOfBars = [...series.keys()].some((name) => name.endsWith('.open') || fieldOf(name) === 'open');
      for (const [name, values] of series)
        columns.push({ name, source, dates, values, clock: clockOf(name), isOfBars });
    }
    return new Catalogue(columns, new Map(Object.entries(standIns)), notes);
  }

  altered(alter: (column: Column) => Column): Catalogue {
    return new Catalogue(this.columns.map(alter), this.standIns, this.notes, this.globs);
  }

  /** The series that a glob stands for, which may be none. Undefined for a plain name, or the exact name of a series. */
  matching(pattern: string): string[] | undefined {
    if (!isPattern(pattern) || this.find(pattern)) return undefined;
    if (this.globs) return this.globs.find((glob) => glob.pattern === pattern)?.columns ?? [];
    const matches = matcherOf(pattern);
    const main = this.mainNames().filter(matches);
    return [...new Set(main.length > 0 ? main : this.allNames().filter(matches))];
  }

  /** Of a file of price fields, only the instruments: not their fields, nor the file's own headers. */
  mainNames(): string[] {
    return groupBy(this.columns, ({ source }) => source).flatMap((own) => {
      const names = new Set(own.map(({ name }) => name));
      const instruments = [...names].filter((name) => names.has(`${name}.close`));
      return instruments.length > 0 ? instruments : [...names];
    });
  }

  allNames(): string[] {
    return [...this.byName.keys()];
  }

  /** The series of that name, or else its first stand-in that the data has. */
  find(name: string): Column | undefined {
    for (const candidate of [name, ...(this.standIns.get(name) ?? [])]) {
      const found = this.named(candidate);
      if (found && candidate !== name)
        this.notes.add(`The data has no ${name}; ${candidate} of ${basename(found.source)} stands in for it.`);
      if (found) return { ...found, name };
    }
    return undefined;
  }

  private named(name: string): Column | undefined {
    const found = this.byName.get(name) ?? [];
    if (found.length < 2) return found.at(0);
    throw new InputError(
      'ERR_DUPLICATE_NAME',
      `${found[0].source} and ${found[1].source} both have a series named ${name}. Rename one.`,
    );
  }

  /** Like `matching`, but a glob must match. */
  requireMatching(pattern: string, place: string): string[] | undefined {
    const found = this.matching(pattern);
    if (found?.length !== 0) return found;
    throw new InputError(
      'ERR_UNKNOWN_NAME',
      `${place}: no series matches "${pattern}". ${suggest(pattern, this.mainNames())}`,
    );
  }

  /** `place` is the part of the study that asks for it. */
  get(name: string, place: string): Column {
    const found = this.find(name);
    if (found) return found;
    throw new InputError(
      'ERR_UNKNOWN_NAME',
      `${place} names "${name}", which is no column of the data. ${suggest(name, this.allNames())}`,
    );
  }
}
