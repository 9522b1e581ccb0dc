// Runs a tuned model on the rows of a table.
import { concatenate, type FlatMatrix } from '../core/arrays';
import { InputError } from '../core/errors';
import { count, listed, suggest } from '../core/wording';
import { DAY_MS } from '../data/dates';
import { looseName, range } from '../data/grid/grid';
import type { PlainTable } from '../data/read/plain-table';
import {
  type Cells,
  cellsAt,
  featuresOf,
  isDate,
  isText,
  notesOnOddCells,
  oddCellsIn,
  onRows,
  type TableInput,
  type Tally,
  widthOf,
} from '../features/table-features';
import { sum } from '../stats/moments';
import type { ModelFile, TableReading } from '../store/model-file';
import { labelsBy, outputsFor } from '../tuning/table/classes';
import type { TableIntervals } from '../tuning/table/intervals';
import { type TunedSvr, workingsOf } from '../tuning/table/model';
import { distanceOutside } from '../tuning/table/ranges';

/** A column's share in moving the predictions. */
export interface ColumnImportance {
  column: string;
  share: number;
}

export type Finder = (name: string) => number | undefined;

/** What a model says of each row of a table. The functions work from the same decision values. */
export interface Answers {
  /** Estimates, or the model's own labels. */
  values: Float64Array;
  decisionValues: Float64Array;
  notes: () => string[];
  probabilities: (from?: number, to?: number) => number[][];
  intervals: (coverage?: number) => TableIntervals;
}

/** The rows are encoded a block at a time, as a category takes a number in each of them. */
const BLOCK_NUMBERS = 2 ** 17;
/** In lengths of the training range. */
const FAR_OUTSIDE = 0.5;

/** Each input with the first of its features. */
function placed(inputs: TableInput[]): [TableInput, number][] {
  let end = 0;
  return inputs.map((input) => [input, (end += widthOf(input)) - widthOf(input)]);
}

/** The largest first. */
export function importanceOf({ tuned, table }: Required<ModelFile>): ColumnImportance[] {
  return placed(table.inputs)
    .map(([input, first]) => ({
      column: input.name,
      share: sum(tuned.importance.subarray(first, first + widthOf(input))),
    }))
    .sort((a, b) => b.share - a.share);
}

/** Columns without a header are named as in tuning, and move up when the file lacks the target. */
function headersFor(
  { target, inputs, read }: TableReading,
  { headers, hasHeaders, notes }: PlainTable,
): readonly string[] {
  if (hasHeaders) return headers;
  const last = Number(/^column(\d+)$/.exec(inputs[inputs.length - 1].name)?.[1] ?? 0);
  const names = read.names ?? range(1, last + 1).map((column) => `column${column}`);
  if (headers.length !== names.length - 1 || !names.includes(target))
    return headers.length === read.names?.length ? names : headers;
  notes.add(`The file has one column fewer than the training file, so it is taken to lack ${target}, the target.`);
  return names.filter((name) => name !== target);
}

export function finderOf(table: PlainTable, reading?: TableReading): Finder {
  const headers = reading ? headersFor(reading, table) : table.headers;
  const [exact, loose] = [headers, headers.map(looseName)].map((names) => new Map(names.map((name, i) => [name, i])));
  return (name) => exact.get(name) ?? loose.get(looseName(name));
}

/** One column of cells for each input, read as in tuning. */
export function cellsFor(
  inputs: TableInput[],
  styles: TableReading['styles'],
  table: PlainTable,
  find: Finder,
): Cells[] {
  for (const { name, ...style } of styles) {
    const column = find(name);
    if (column !== undefined) table.styles.set(column, style);
  }
  const isZero = (input: TableInput): boolean => table.isSparse && /^x\d+$/.test(input.name);
  const absent = inputs.filter((input) => find(input.name) === undefined && !isZero(input)).map(({ name }) => name);
  if (absent.length > 0) {
    const hint = suggest(absent[0], table.headers.filter(Boolean)).replace('Choose from', 'It has');
    throw new InputError('ERR_UNKNOWN_NAME', `${table.source} lacks ${listed(absent)}, which the model reads. ${hint}`);
  }
  const plain = inputs.filter((input) => find(input.name) !== undefined && !isDate(input));
  const cells = cellsAt(
    table,
    plain.flatMap(({ name }) => find(name) ?? []),
    plain.map(isText),
  ).reverse();
  return inputs.map((input) => {
    const column = find(input.name);
    if (column === undefined)
      return isText(input) ? new Array<string>(table.rows).fill('0') : new Float64Array(table.rows);
    return isDate(input) ? table.datesAt(column, input.dates).days : (cells.pop() ?? []);
  });
}

/** For each input, the values far outside its training range. They are added to those of `earlier` rows. */
function farCellsIn(
  tuned: TunedSvr,
  inputs: TableInput[],
  cells: Cells[],
  table: PlainTable,
  earlier: Tally[],
): Tally[] {
  const { ranges } = workingsOf(tuned);
  return placed(inputs).map(([, column], i) => {
    const [values, tally] = [cells[i], earlier.at(i) ?? { rows: 0 }];
    if (!ranges || Array.isArray(values) || !tuned.features.includes(column)) return tally;
    const isFar = (value: number): boolean => distanceOutside(ranges, column, value) > FAR_OUTSIDE;
    const first = values.findIndex(isFar);
    return first < 0
      ? tally
      : { rows: tally.rows + values.filter(isFar).length, first: tally.first ?? table.nameOfRow(first) };
  });
}

function notesOnFarCells(tuned: TunedSvr, inputs: TableInput[], tallies: Tally[]): string[] {
  const { ranges } = workingsOf(tuned);
  return placed(inputs).flatMap(([input, column], i) => {
    const { rows = 0, first } = tallies.at(i) ?? {};
    if (!ranges || first === undefined) return [];
    const [low, high] = [ranges.low[column], ranges.high[column]].map((end) =>
      isDate(input) ? new Date(end * DAY_MS).toJSON().slice(0, 10) : Number(end.toPrecision(6)),
    );
    return `In ${count(rows, 'row')}, first on ${first}, ${input.name} lies far outside the ${low} to ${high} that the model was fitted on. Its predictions there are guesses.`;
  });
}

/** `cellsOf` reads one part of the table at a time, so that a large one is never in memory as numbers. */
export function answersOf(
  tuned: TunedSvr,
  inputs: TableInput[],
  table: PlainTable,
  cellsOf: (part: PlainTable) => Cells[],
): Answers {
  const outputs = tuned.classes ? outputsFor(tuned.classes) : 1;
  const size = Math.ceil(BLOCK_NUMBERS / tuned.importance.length);
  function inBlocks<Result>(
    work: (x: FlatMatrix, from: number) => Result,
    onPart?: (cells: Cells[], part: PlainTable) => void,
  ): Result[] {
    let done = 0;
    return table.parts().flatMap((part) => {
      const cells = cellsOf(part);
      onPart?.(cells, part);
      return range(0, Math.ceil(part.rows / size)).map((block) => {
        const rows = range(block * size, Math.min(part.rows, (block + 1) * size));
        const x = featuresOf(
          inputs,
          cells.map((own) => onRows(own, rows)),
        );
        return work(x, (done += x.rows) - x.rows);
      });
    });
  }
  let [odd, far]: Tally[][] = [[], []];
  const blocks = inBlocks(
    (x) => tuned.decisionValues(x),
    (cells, part) => ([odd, far] = [oddCellsIn(inputs, cells, odd), farCellsIn(tuned, inputs, cells, part, far)]),
  );
  const decisionValues = concatenate(blocks);
  const { probabilitiesOf, intervalsOf } = workingsOf(tuned);
  return {
    decisionValues,
    values: tuned.classes ? labelsBy(decisionValues, tuned.classes) : decisionValues,
    notes: () => [...table.notes, ...notesOnOddCells(inputs, odd), ...notesOnFarCells(tuned, inputs, far)],
    probabilities: (from = 0, to = table.rows) =>
      probabilitiesOf(decisionValues.subarray(from * outputs, to * outputs)),
    intervals(coverage) {
      const parts = inBlocks((x, from) => intervalsOf(x, decisionValues.subarray(from, from + x.rows), coverage));
      return {
        lower: concatenate(parts.map(({ lower }) => lower)),
        upper: concatenate(parts.map(({ upper }) => upper)),
      };
    },
  };
}

/** A label of the model as the table had it. */
export const labelIn = (reading: TableReading | undefined, label: number): string | number | boolean =>
  reading?.labels?.[label] ?? label;
