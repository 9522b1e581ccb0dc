// Rows that sum up others. `Total` and `Average` are also ordinary categories, so the word alone proves nothing.
import { groupBy } from '../../core/arrays';
import { type Cell, cellsOf, type Grid, range } from './grid';
import { readNumeral } from './numerals';
import type { ColumnKind } from './rows';

const TOTAL =
  /^((grand |sub-? ?)?totals?( .{1,30})?|.{1,30} (sub)?total|sum|(gesamt|zwischen)?summe|(ins)?gesamt(ergebnis)?|totaal|totale|somme|suma|razem|итого|всего|toplam|[合总總小][计計]|합계|average|avg|mean|mittelwert|durchschnitt|moyenne|promedio)[:.]?$/i;
const SUM_TOLERANCE = 0.002;
/** Elsewhere a label is looked for in the first cells only, which spares a pass over the whole file. */
const [LAST_ROWS, FIRST_CELLS] = [5, 2];

const isLabel = (cell: Cell): boolean => typeof cell === 'string' && cell.length > 1 && cell > '9' && TOTAL.test(cell);

/** Whether the row's number in that column is the sum of those in `above`. */
function sumsUp(grid: Grid, row: number, column: number, above: Int32Array): boolean {
  const valueAt = (own: number): number => readNumeral(grid.cell(own, column))?.value ?? 0;
  const sum = above.reduce((total, own) => total + valueAt(own), 0);
  return above.length > 1 && sum !== 0 && Math.abs(valueAt(row) / sum - 1) < SUM_TOLERANCE;
}

/**
 * Those of `rows` that are labelled as a total and are unlike the data. Where the rows have dates, such a row has none.
 * Elsewhere its label stands among numbers, or it lacks all other text, or it sums the rows above.
 */
export function totalsAmong(
  grid: Grid,
  rows: Int32Array,
  kinds: ColumnKind[],
  isDated?: (row: number) => boolean,
): number[] {
  const labelled: { place: number; column: number }[] = [];
  rows.forEach((row, place) => {
    const width = place < rows.length - LAST_ROWS ? Math.min(FIRST_CELLS, kinds.length) : kinds.length;
    for (let column = 0; column < width; column++) {
      if (!isLabel(grid.cell(row, column))) continue;
      labelled.push({ place, column });
      break;
    }
  });
  if (isDated) return labelled.map(({ place }) => rows[place]).filter((row) => !isDated(row));

  const places = new Set(labelled.map(({ place }) => place));
  function isUnlikeData({ place, column }: (typeof labelled)[number]): boolean {
    if (kinds[column] !== 'text') return true;
    const row = rows[place];
    const texts = cellsOf(grid, row).filter((_, own) => own !== column && ['text', 'date'].includes(kinds[own]));
    const isCategory = /^(av|mean|mittel|durch|moy|prom)/i.test(String(grid.cell(row, column)));
    if (texts.length > Number(isCategory) && texts.every((cell) => cell === '')) return true;
    let from = place;
    while (from > 0 && !places.has(from - 1)) from--;
    const isGrand = place >= rows.length - LAST_ROWS && from > 0;
    const spans = [
      rows.subarray(from, place),
      ...(isGrand ? [rows.filter((_, own) => own < place && !places.has(own))] : []),
    ];
    const numbers = range(0, kinds.length).filter((own) => kinds[own] === 'number' && grid.cell(row, own) !== '');
    return spans.some(
      (above) => numbers.filter((own) => sumsUp(grid, row, own, above)).length >= Math.max(1, numbers.length / 2),
    );
  }
  return groupBy(labelled, ({ place, column }) => grid.cell(rows[place], column))
    .filter((alike) => alike.every(isUnlikeData))
    .flatMap((alike) => alike.map(({ place }) => rows[place]))
    .sort((a, b) => a - b);
}
