// A table with periods across its columns, as statistical offices write it, becomes a list of observations.
import { listed } from '../../../core/wording';
import { requireSize } from '../../read/limits';
import { type ReadOptions, setting } from '../../read/read-options';
import { countOf } from '../dates/date-numbers';
import {
  type Cell,
  cellsOf,
  columnNamed,
  columnsNamed,
  filledWidth,
  type Grid,
  range,
  type Reading,
  rowName,
} from '../grid';
import { isMissing, isNumeral, withoutFlag } from '../numerals';
import { endOf, givenHeaderRow, noRows, noteLeftOut, requireWidth, rowAt, startsComment } from '../rows';
import { datesAcross, findPeriodHeader, type PeriodHeader } from './period-header';
import { yearOf } from './periods';

const HEADERS = ['date', 'series', 'value'];

/** The rows that hold values, as far as the header of another section. */
function valueRows(reading: Reading, { row: top, columns, yearColumn, periodAt }: PeriodHeader): number[] {
  const { grid, options } = reading;
  const start = Math.max(top + 1, rowAt(grid, options.firstLine ?? 0));
  const isHeader = (row: number): boolean =>
    yearColumn === undefined
      ? grid.cell(row, 0) === grid.cell(top, 0) && datesAcross(grid, row) !== undefined
      : filledWidth(grid, row - 1) === 1 && grid.cell(row, columns[0]) === grid.cell(top, columns[0]);
  const end = range(start, endOf(reading)).find(isHeader) ?? endOf(reading);
  const holdsValues = (row: number): boolean =>
    !startsComment(grid.cell(row, 0)) &&
    columns.some((column) => isNumeral(withoutFlag(grid.cell(row, column)))) &&
    // A row such as `Average` has no year, while one such as `2O19` is data gone wrong.
    (yearColumn === undefined ||
      periodAt(row, columns[0]) !== '' ||
      /^\S*\d\S*$|^$/.test(String(grid.cell(row, yearColumn))));
  const rows = range(start, end).filter(holdsValues);
  const kept = new Set(rows);
  noteLeftOut(
    reading,
    range(0, top).filter((row) => row < top - 1 || !columns.some((column) => yearOf(grid.cell(row, column)))),
    'above the table',
  );
  noteLeftOut(reading, range(top + 1, Math.min(start, end)), 'before firstLine');
  noteLeftOut(
    reading,
    range(start, end).filter((row) => !kept.has(row)),
    'without dated values',
  );
  noteLeftOut(reading, range(end, grid.rows), 'below the table');
  for (const row of rows) {
    // The year in progress lacks its last months.
    const isUnfinished =
      yearColumn !== undefined && (row === rows.at(-1) || (row === rows[0] && grid.separator !== ' '));
    if (!isUnfinished || grid.width(row) > grid.width(top))
      requireWidth(
        grid,
        row,
        Math.max(filledWidth(grid, top), Math.min(grid.width(row), grid.width(top))),
        'the header',
      );
  }
  return rows;
}

/** Each row's series, by as few labels as tell the rows apart. */
function seriesNames({ grid, options }: Reading, header: PeriodHeader, rows: number[]): string[] {
  const textsAt = (column: number): string[] => rows.map((row) => String(grid.cell(row, column)));
  const headers = cellsOf(grid, header.row).map(String);
  const labels = header.labelColumns
    .flatMap((column) => {
      // Eurostat packs several labels into a cell, under a header like `freq,unit,geo\TIME_PERIOD`.
      if (!/,.*\\/.test(headers[column]) || rows.length === 1) return [textsAt(column)];
      const parts = textsAt(column).map((text) => text.split(','));
      return headers[column].split(',').map((_, i) => parts.map((own) => own.at(i) ?? ''));
    })
    .filter((texts) => texts.some(Boolean))
    .sort((a, b) => Number(a.every(isNumeral)) - Number(b.every(isNumeral)));
  const joined = (chosen: string[][]): string[] =>
    rows.map(
      (_, i) =>
        chosen
          .map((texts) => texts[i])
          .filter(Boolean)
          .join('.') || 'value',
    );
  if (options.seriesColumn) return joined(columnsNamed(headers, options.seriesColumn, grid.source).map(textsAt));
  const distinct = (chosen: string[][]): number =>
    new Set(joined(chosen).map((name, i) => `${header.periodAt(rows[i], header.columns[0])} ${name}`)).size;
  const words = labels.filter((texts) => !texts.every(isNumeral));
  const sole = words.find((texts) => !texts.includes('') && distinct([texts]) === rows.length);
  // Among years that are all different, a label that changes is a remark.
  if (sole && (distinct([]) < rows.length || new Set(sole).size === 1)) return sole;
  return joined(
    labels.reduce<string[][]>(
      (chosen, texts) => (distinct([...chosen, texts]) > distinct(chosen) ? [...chosen, texts] : chosen),
      [],
    ),
  );
}

/** Options that speak of the file's own columns keep the table as it stands. */
function standsAsItIs({ grid, options }: Reading, { row, columns }: PeriodHeader): boolean {
  const headers = new Set(columns.map((column) => String(grid.cell(row, column)).toLowerCase()));
  return [options.column ?? [], options.only ?? []].flat().some((name) => headers.has(name.toLowerCase()));
}

/** A grid of dates, series and values, with the options to read it by. Undefined for a table of any other shape. */
export function unpivot(grid: Grid, options: ReadOptions): { grid: Grid; options: ReadOptions } | undefined {
  if (grid.rows < 2 || options.header === 0 || (options.dateColumn ?? options.names ?? countOf(options.dateFormat)))
    return undefined;
  const notes = [...grid.notes];
  const reading: Reading = { grid, options, note: (message) => notes.push(message) };
  const header = findPeriodHeader(grid, givenHeaderRow(reading));
  if (!header || standsAsItIs(reading, header)) return undefined;
  const { row: top, columns, labelColumns, yearColumn, periodAt } = header;
  const rows = valueRows(reading, header);
  if (rows.length === 0) throw noRows(grid);
  requireSize(grid.source, rows.length * columns.length, HEADERS.length);
  const names = seriesNames(reading, header, rows);
  const distinct = [...new Set(names)];
  const wanted = options.only?.map((name) => distinct[columnNamed(distinct, name, grid.source)]);

  // Each observation is known by its place among the values, counted row by row.
  const seriesOf = (place: number): number => Math.floor(place / columns.length);
  const sourceOf = (place: number): [number, number] => [rows[seriesOf(place)], columns[place % columns.length]];
  const valueOf = (place: number): Cell => grid.cell(...sourceOf(place));
  const all = range(0, rows.length * columns.length).filter(
    (place) => wanted?.includes(names[seriesOf(place)]) ?? true,
  );
  const periodOf = (place: number): Cell => periodAt(...sourceOf(place));
  // The months that fill up a first or last year are no part of the series.
  const known =
    yearColumn === undefined
      ? []
      : all
          .filter((place) => !isMissing(valueOf(place)))
          .map(periodOf)
          .sort();
  const isPadding = (place: number): boolean => periodOf(place) < known[0] || periodOf(place) > known[known.length - 1];
  const places = known.length === 0 ? all : all.filter((place) => !isPadding(place));

  const used = new Set([...columns, ...labelColumns, yearColumn]);
  const unused = cellsOf(grid, top).filter((cell, column) => cell !== '' && !used.has(column));
  reading.note(
    `The periods run across the columns of ${rowName(grid, top)}, so the table is read row by row.` +
      (yearColumn === undefined ? '' : ` For a yearly series of each column, set ${setting('dateColumn')}.`),
  );
  if (unused.length > 0) reading.note(`Left out the columns beside those periods: ${listed(unused)}.`);
  if (places.some((place) => withoutFlag(valueOf(place)) !== valueOf(place)))
    reading.note('Flags after values, such as p for provisional, are left out.');
  return {
    grid: {
      ...grid,
      rows: places.length + 1,
      width: () => HEADERS.length,
      cell(row, column) {
        if (row === 0) return HEADERS[column];
        const place = places[row - 1];
        if (column > 0) return column === 1 ? names[seriesOf(place)] : withoutFlag(valueOf(place));
        return periodOf(place) || String(grid.cell(sourceOf(place)[0], yearColumn ?? 0));
      },
      numberOf: (row) => grid.numberOf(row === 0 ? top : rows[seriesOf(places[row - 1])]),
      originOf: (row) => String(grid.cell(top, sourceOf(places[row - 1])[1])),
      zoneOf: undefined,
      isNamed: true,
      notes,
    },
    options: { ...options, dateColumn: 1, seriesColumn: 2, only: ['value'], firstLine: undefined, lastLine: undefined },
  };
}
