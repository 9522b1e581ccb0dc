// Separated text, and which separator it has.
import { isDateText } from '../grid/dates/date-text';
import { filledWidth, type Grid, range } from '../grid/grid';
import { isNumeral, readQuantity, withoutFlag } from '../grid/numerals';
import { LIMITS } from '../read/limits';
import { setting } from '../read/read-options';
import { split } from './split';

/** In order of preference. */
const SEPARATORS = new Map([
  ['\t', 'tabs'],
  [';', 'semicolons'],
  ['|', 'bars'],
  [',', 'commas'],
  [' ', 'spaces'],
]);
const SPELLINGS: Partial<Record<string, string>> = { tab: '\t', '\\t': '\t', space: ' ' };
const SAMPLE = { characters: 2 ** 21, rows: 200, columns: 40 };

/** How much of the text falls into dates and numbers. The wrong separator cuts them up, or leaves them joined. */
function sense(sample: string, separator: string): number {
  const { grid } = split(sample, separator, '', LIMITS.preamble + SAMPLE.rows);
  let characters = 0;
  for (let row = Math.max(0, grid.rows - SAMPLE.rows); row < grid.rows; row++) {
    const cells = range(0, Math.min(grid.width(row), SAMPLE.columns)).map((column) =>
      String(withoutFlag(grid.cell(row, column))),
    );
    const sound = cells.filter(
      (cell) => isNumeral(cell) || isDateText(cell) || (separator !== ' ' && readQuantity(cell)),
    );
    // Any text has spaces, so they must part two values to count.
    if (cells.length > 1 && (separator !== ' ' || sound.length > 1)) characters += sound.join('').length;
  }
  return characters;
}

function guessSeparator(text: string): string {
  const sample = text.slice(0, SAMPLE.characters);
  const present = [...SEPARATORS.keys()].filter((separator) => sample.includes(separator));
  if (present.length < 2) return present.at(0) ?? ',';
  const senses = present.map((separator) => sense(sample, separator));
  return present[senses.indexOf(Math.max(...senses))];
}

/**
 * A spreadsheet that expects semicolons puts each line of a comma-separated file into one cell, and saves it in quotes
 * or with semicolons after it. Undefined for any other text.
 */
function unwrapped(text: string, source: string): string | undefined {
  const [first] = text.slice(0, 1000).split(/[\r\n]/, 1);
  if (!first.includes(',') || !/^("([^"]|"")*"|[^;]*;);*$/.test(first)) return undefined;
  const { grid, fault } = split(text, ';', source);
  const lines: string[] = [];
  for (let row = 0; row < grid.rows; row++) {
    const line = String(grid.cell(row, 0));
    if (filledWidth(grid, row) > 1) return undefined;
    lines[grid.numberOf(row) - 1] = line;
  }
  return fault ? undefined : lines.join('\n');
}

export function csvGrid(whole: string, source: string, given?: string): Grid {
  // Excel's own way to name the separator. Its line stays, empty, so that the others keep their numbers.
  const hint = /^"?sep=([^\d"\r\n])"?[,;\t]*(?=[\r\n])/i.exec(whole);
  const inner = given === undefined && !hint ? unwrapped(whole, source) : undefined;
  const text = inner ?? whole.slice(hint?.[0].length);
  const known = given === undefined ? hint?.[1] : (SPELLINGS[given] ?? given);
  const separator = known ?? guessSeparator(text);
  const { grid, fault } = split(text, separator, source);
  if (fault) throw fault;
  if (inner !== undefined)
    grid.notes.unshift('A spreadsheet saved each line as one cell, so the cells are split again.');
  if (!known && separator !== ',')
    grid.notes.unshift(
      `Cells are separated by ${SEPARATORS.get(separator) ?? ''}. If they are not, set ${setting('separator')}.`,
    );
  return grid;
}
