// How the columns of a table become the x that a learner reads.
import { z } from 'zod';
import { columnsToMatrix, type FlatMatrix, pick, pickValues, requireRoomFor } from '../core/arrays';
import { byShape, finite, finiteDoubles, flag, integer, isRecord, listOf, oneOf, options, text } from '../core/schema';
import { count, listed, show } from '../core/wording';
import { finderIn } from '../data/grid/spellings';
import type { PlainTable } from '../data/read/plain-table';
import { dateFeatures, datePartSchema, widthOfParts } from './date-features';

/** `marksMissing` adds a feature that is 1 where the value was filled in. */
const numberSchema = options({ name: text, fill: finite, marksMissing: flag });
/** Its values are days since 1970. */
const dateSchema = numberSchema.extend({
  dates: options({ order: oneOf(['dmy', 'mdy', 'ymd']).optional(), firstYear: integer(1000, 9900).optional() }),
  parts: listOf(datePartSchema, 4),
});
/** Each category is a feature that is 1 or 0. Empty text is the category of missing cells. */
const textSchema = options({ name: text, categories: listOf(z.string()) });
/** Each of `values` is a feature, with a value for each category. Any other text is `unknown` in all. */
const codedSchema = textSchema
  .extend({ values: listOf(finiteDoubles), unknown: finite })
  .refine(
    ({ values, categories }) => values.every(({ length }) => length === categories.length),
    'must have a value for each category',
  );

export type NumberInput = z.output<typeof numberSchema>;
type DateInput = z.output<typeof dateSchema>;
type TextInput = z.output<typeof textSchema> | z.output<typeof codedSchema>;
export type TableInput = NumberInput | DateInput | TextInput;

export const tableInputSchema = byShape<TableInput>((value) => {
  const has = (key: string): boolean => isRecord(value) && key in value;
  if (has('categories')) return has('values') ? codedSchema : textSchema;
  return has('dates') ? dateSchema : numberSchema;
});

/** A column's cells: numbers or dates with NaN for missing ones, or text. */
export type Cells = Float64Array | string[];

export const isText = (input: TableInput): input is TextInput => 'categories' in input;
export const isDate = (input: TableInput): input is DateInput => 'dates' in input;

export function widthOf(input: TableInput): number {
  if (isText(input)) return ('values' in input ? input.values : input.categories).length;
  return (isDate(input) ? widthOfParts(input.parts) : 1) + Number(input.marksMissing);
}

/** The columns of numbers are read together, since one may show the decimal mark of another. */
export function cellsAt(table: PlainTable, columns: number[], asText: boolean[]): Cells[] {
  const numbers = table.numbersAt(columns.filter((_, i) => !asText[i])).reverse();
  return columns.map((column, i) => (asText[i] ? undefined : numbers.pop()) ?? table.textsAt(column));
}

export const onRows = (cells: Cells, rows: number[]): Cells =>
  Array.isArray(cells) ? pick(cells, rows) : pickValues(cells, rows);

function numberFeatures(input: NumberInput | DateInput, values: Float64Array): Float64Array[] {
  const filled = values.map((value) => (Number.isNaN(value) ? input.fill : value));
  const features = isDate(input) ? dateFeatures(input.parts, filled) : [filled];
  return input.marksMissing ? [...features, values.map((value) => Number(Number.isNaN(value)))] : features;
}

/** A table is encoded in many blocks, and an input may have many categories. */
const finders = new WeakMap<TextInput, ReturnType<typeof finderIn>>();

function finderOf(input: TextInput): ReturnType<typeof finderIn> {
  const find = finders.get(input) ?? finderIn(input.categories);
  finders.set(input, find);
  return find;
}

function textFeatures(input: TextInput, texts: string[]): Float64Array[] {
  const [{ categories }, find] = [input, finderOf(input)];
  if ('values' in input) {
    const places = texts.map(find);
    return input.values.map((own) =>
      Float64Array.from(places, (place) => (place === undefined ? input.unknown : own[place])),
    );
  }
  const features = categories.map(() => new Float64Array(texts.length));
  texts.forEach((cell, row) => {
    const place = find(cell);
    if (place !== undefined) features[place][row] = 1;
  });
  return features;
}

/** How many cells of an input are of some kind, and the first of them. */
export interface Tally {
  rows: number;
  first?: string;
}

/** For each input, the cells that `featuresOf` cannot take as they are. They are added to those of `earlier` rows. */
export function oddCellsIn(inputs: TableInput[], cells: Cells[], earlier: Tally[] = []): Tally[] {
  return inputs.map((input, i) => {
    const [own, find] = [cells[i], isText(input) && finderOf(input)];
    const odd = Array.isArray(own) ? own.filter((cell) => find && find(cell) === undefined) : own.filter(Number.isNaN);
    const { rows = 0, first = Array.isArray(odd) ? odd.at(0) : undefined } = earlier.at(i) ?? {};
    return { rows: rows + odd.length, first };
  });
}

export function notesOnOddCells(inputs: TableInput[], tallies: Tally[]): string[] {
  const odd = tallies.map((tally, i) => ({ ...tally, name: inputs[i].name })).filter(({ rows }) => rows > 0);
  const filled = odd.filter(({ first }) => first === undefined).map(({ name, rows }) => `${name} (${rows})`);
  const rare = odd.flatMap(({ name, rows, first }) =>
    first === undefined
      ? []
      : `In ${count(rows, 'row')}, ${name} has a rare or new value, such as ${show(first)}, which counts as none of its categories.`,
  );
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
