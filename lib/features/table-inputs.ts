// Which columns of a table become inputs, and of what kind. All of it is learnt from the training rows.
import { count, listed, show } from '../core/wording';
import { inOneSpelling } from '../data/grid/spellings';
import { namesFrameIndex, namesIndex } from '../data/read/headings';
import type { DateStyle } from '../data/read/plain-dates';
import { quantile } from '../stats/moments';
import { partsOf } from './date-features';
import { type Cells, isDate, isText, type NumberInput, type TableInput } from './table-features';

export interface TableColumn {
  name: string;
  cells: Cells;
  /** Present if the cells are dates. */
  dates?: DateStyle;
}

/** So many categories always get a feature each, and up to `most` do if they have enough rows each. */
const ONE_EACH = { always: 8, most: 30, rows: 20 };
/** A column in which fewer of the rows share their text with another only names them. */
const SHARED_SHARE = 0.1;
/** From this many on, being missing may itself say something. */
const MARKED_MISSING = 5;

/** The reason completes "Left out columns that". */
type Learnt<Input = TableInput> = Input | { name: string; reason: string };

function learnValues(name: string, values: Float64Array): Learnt<NumberInput> {
  const known = values.filter((value) => !Number.isNaN(value));
  const marksMissing = values.length - known.length >= MARKED_MISSING;
  if (known.length === 0) return { name, reason: 'are empty' };
  if (!marksMissing && known.every((value) => value === known[0])) return { name, reason: 'never vary' };
  return { name, fill: quantile(known, 0.5), marksMissing };
}

function learnNumbers(name: string, values: Float64Array): Learnt {
  const learnt = learnValues(name, values);
  const known = values.filter((value) => !Number.isNaN(value));
  const namesRows = (namesIndex(name) && !/^x$/i.test(name)) || /([\W_](id|Id|ID)|[a-z]I[dD])$/.test(name);
  if ('reason' in learnt || !namesRows || !known.every(Number.isInteger)) return learnt;
  return namesFrameIndex(name) || new Set(known).size === known.length
    ? { name, reason: 'only name the rows' }
    : learnt;
}

function learnDates(name: string, days: Float64Array, dates: DateStyle): Learnt {
  const learnt = learnValues(name, days);
  return 'reason' in learnt ? learnt : { ...learnt, dates, parts: partsOf(days.filter((own) => !Number.isNaN(own))) };
}

/** Each cell in the commonest spelling of its category, with a note if that changes any. */
export function categoriesIn(name: string, texts: string[], notes: Set<string>): string[] {
  const { cells, joined } = inOneSpelling(texts);
  if (joined)
    notes.add(
      `In ${name}, other spellings of a category count as the same, such as ${joined.map(show).join(' and ')}.`,
    );
  return cells;
}

function learnText(name: string, texts: string[], meanCount: number): Learnt {
  const counts = new Map<string, number>();
  for (const cell of texts) counts.set(cell, (counts.get(cell) ?? 0) + 1);
  if (counts.size === 1) return { name, reason: 'never vary' };
  const all = [...counts].sort(([a, ofA], [b, ofB]) => ofB - ofA || (a < b ? -1 : 1)).map(([cell]) => cell);
  // A feature for a category of one row could only learn that row by heart.
  const repeated = all.filter((cell) => counts.get(cell) !== 1);
  const sharing = texts.length - (all.length - repeated.length);
  if (sharing < SHARED_SHARE * texts.length) return { name, reason: 'only name the rows' };
  const { always, most, rows } = ONE_EACH;
  if (repeated.length <= Math.max(always, Math.min(most, sharing / rows))) return { name, categories: repeated };
  const places = Float64Array.from(all.keys());
  return { name, categories: all, values: new Array<Float64Array>(meanCount).fill(places), unknown: -1 };
}

function notesOnKinds(inputs: TableInput[]): string[] {
  const texts = (hasValues: boolean): string[] =>
    inputs.flatMap((input) =>
      isText(input) && 'values' in input === hasValues ? `${input.name} (${input.categories.length})` : [],
    );
  const dates = inputs.flatMap((input) => (isDate(input) ? `${input.name} (${input.parts.join(', ')})` : []));
  const kinds: [string, string[]][] = [
    ['Columns of text are encoded with one input for each common category', texts(false)],
    ["Columns of many categories are encoded by each category's mean target, fitted within each fold", texts(true)],
    [`${count(dates.length, 'column')} of dates became inputs`, dates],
  ];
  return kinds.flatMap(([kind, names]) => (names.length > 0 ? `${kind}: ${listed(names)}.` : []));
}

/** A column of many categories gets `meanCount` features. They hold each category's number, until the tuner has its means. */
export function learnInputs(columns: TableColumn[], meanCount: number, notes: Set<string>): (TableInput | undefined)[] {
  const learnt = columns.map(({ name, cells, dates }) => {
    if (Array.isArray(cells)) return learnText(name, categoriesIn(name, cells, notes), meanCount);
    return dates ? learnDates(name, cells, dates) : learnNumbers(name, cells);
  });
  const unused = learnt.filter((own) => 'reason' in own);
  for (const reason of new Set(unused.map((own) => own.reason)))
    notes.add(
      `Left out columns that ${reason}: ${listed(unused.filter((own) => own.reason === reason).map(({ name }) => name))}.`,
    );
  const inputs = learnt.map((own) => ('reason' in own ? undefined : own));
  for (const note of notesOnKinds(inputs.filter((input) => input !== undefined))) notes.add(note);
  return inputs;
}
