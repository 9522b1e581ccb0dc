// How the columns of a table without dates become the x that an SVR reads. All of it is learnt from the training rows.
import { z } from 'zod';
import { columnsToMatrix, type FlatMatrix, pick, pickValues, requireRoomFor } from '../core/arrays';
import { byShape, finite, flag, isRecord, listOf, options, text } from '../core/schema';
import { count, listed, show } from '../core/wording';
import { isDateText } from '../data/grid/dates/date-text';
import { finderIn, inOneSpelling } from '../data/grid/spellings';
import { namesFrameIndex, namesIndex } from '../data/read/headings';
import type { PlainTable } from '../data/read/plain-table';
import { quantile } from '../stats/moments';

/** `marksMissing` adds a feature that is 1 where the value was filled in. */
const numberSchema = options({ name: text, fill: finite, marksMissing: flag });
/** Each category is a feature that is 1 or 0. Empty text is the category of missing cells. */
const textSchema = options({ name: text, categories: listOf(z.string()) });

export type NumberInput = z.output<typeof numberSchema>;
type TextInput = z.output<typeof textSchema>;
export type TableInput = NumberInput | TextInput;

export const tableInputSchema = byShape<TableInput>((value) =>
  isRecord(value) && 'categories' in value ? textSchema : numberSchema,
);

/** A column's cells: numbers with NaN for missing ones, or text. */
export type Cells = Float64Array | string[];

const MOST_CATEGORIES = 30;
/** From this many on, being missing may itself say something. */
const MARKED_MISSING = 5;

export const isText = (input: TableInput): input is TextInput => 'categories' in input;

export const widthOf = (input: TableInput): number =>
  isText(input) ? input.categories.length : 1 + Number(input.marksMissing);

/** The columns of numbers are read together, since one may show the decimal mark of another. */
export function cellsAt(table: PlainTable, columns: number[], asText: boolean[]): Cells[] {
  const numbers = table.numbersAt(columns.filter((_, i) => !asText[i])).reverse();
  return columns.map((column, i) => (asText[i] ? undefined : numbers.pop()) ?? table.textsAt(column));
}

export const onRows = (cells: Cells, rows: number[]): Cells =>
  Array.isArray(cells) ? pick(cells, rows) : pickValues(cells, rows);

/** The reason completes "Left out columns that". */
type Learnt = TableInput | { name: string; reason: string };

function learnNumbers(name: string, values: Float64Array): Learnt {
  const known = values.filter((value) => !Number.isNaN(value));
  const marksMissing = values.length - known.length >= MARKED_MISSING;
  if (known.length === 0) return { name, reason: 'are empty' };
  if (!marksMissing && known.every((value) => value === known[0])) return { name, reason: 'never vary' };
  const namesRows = (namesIndex(name) && !/^x$/i.test(name)) || /([\W_](id|Id|ID)|[a-z]I[dD])$/.test(name);
  if (namesRows && known.every(Number.isInteger) && (namesFrameIndex(name) || new Set(known).size === known.length))
    return { name, reason: 'only name the rows' };
  return { name, fill: quantile(known, 0.5), marksMissing };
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

function learnText(name: string, texts: string[], isStated: boolean): Learnt {
  const counts = new Map<string, number>();
  for (const cell of texts) counts.set(cell, (counts.get(cell) ?? 0) + 1);
  if (counts.size === 1) return { name, reason: 'never vary' };
  if (!isStated && [...counts.keys()].every((cell) => cell === '' || isDateText(cell)))
    return { name, reason: 'hold dates' };
  // A category of one row could only learn that row by heart.
  const repeated = [...counts]
    .filter(([, rows]) => rows > 1)
    .sort(([a, ofA], [b, ofB]) => ofB - ofA || (a < b ? -1 : 1));
  if (repeated.length === 0) return { name, reason: 'only name the rows' };
  return { name, categories: repeated.slice(0, MOST_CATEGORIES).map(([cell]) => cell) };
}

/** `isStated` says that the user called the column text. */
export function learnInputs(
  columns: { name: string; cells: Cells; isStated: boolean }[],
  notes: Set<string>,
): (TableInput | undefined)[] {
  const learnt = columns.map(({ name, cells, isStated }) =>
    Array.isArray(cells) ? learnText(name, categoriesIn(name, cells, notes), isStated) : learnNumbers(name, cells),
  );
  const unused = learnt.filter((own) => 'reason' in own);
  for (const reason of new Set(unused.map((own) => own.reason)))
    notes.add(
      `Left out columns that ${reason}: ${listed(unused.filter((own) => own.reason === reason).map(({ name }) => name))}.`,
    );
  const inputs = learnt.map((own) => ('reason' in own ? undefined : own));
  const texts = inputs.flatMap((input) =>
    input && isText(input) ? [`${input.name} (${input.categories.length})`] : [],
  );
  if (texts.length > 0)
    notes.add(`Columns of text are encoded with one input for each common category: ${listed(texts)}.`);
  return inputs;
}

function numberFeatures({ fill, marksMissing }: NumberInput, values: Float64Array): Float64Array[] {
  const filled = values.map((value) => (Number.isNaN(value) ? fill : value));
  return marksMissing ? [filled, values.map((value) => Number(Number.isNaN(value)))] : [filled];
}

function textFeatures({ categories }: TextInput, texts: string[]): Float64Array[] {
  const find = finderIn(categories);
  const features = categories.map(() => new Float64Array(texts.length));
  texts.forEach((cell, row) => {
    const place = find(cell);
    if (place !== undefined) features[place][row] = 1;
  });
  return features;
}

/** What `featuresOf` makes of the cells that it cannot take as they are. */
export function notesOnCells(inputs: TableInput[], cells: Cells[]): string[] {
  const filled = inputs.flatMap(({ name }, i) => {
    const missing = Array.isArray(cells[i]) ? 0 : cells[i].filter(Number.isNaN).length;
    return missing > 0 ? [`${name} (${missing})`] : [];
  });
  const rare = inputs.flatMap((input, i) => {
    const find = isText(input) && finderIn(input.categories);
    const others = find ? (cells[i] as string[]).filter((cell) => find(cell) === undefined) : [];
    if (others.length === 0) return [];
    return `In ${count(others.length, 'row')}, ${input.name} has a rare or new value, such as ${show(others[0])}, which counts as none of its categories.`;
  });
  if (filled.length === 0) return rare;
  return [`Missing cells are filled with their column's median in the training rows: ${listed(filled)}.`, ...rare];
}

/** `cells` holds one column for each input, of its kind. */
export function featuresOf(inputs: TableInput[], cells: Cells[]): FlatMatrix {
  requireRoomFor(2 * cells[0].length * inputs.reduce((width, input) => width + widthOf(input), 0), 'The encoded table');
  return columnsToMatrix(
    inputs.flatMap((input, i) =>
      isText(input) ? textFeatures(input, cells[i] as string[]) : numberFeatures(input, cells[i] as Float64Array),
    ),
  );
}
