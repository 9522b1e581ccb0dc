// Splits separated text. It keeps only where each cell starts: a string per cell would take ten times the file's size.
import { InputError } from '../../core/errors';
import { emptyRowsNote, type Grid } from '../grid/grid';
import { LIMITS, tooLarge } from '../read/limits';

const [TAB, LF, CR, SPACE, QUOTE] = ['\t', '\n', '\r', ' ', '"'].map((character) => character.charCodeAt(0));

class IntList {
  /** Of two bytes each, until a value needs four. */
  items: Uint16Array | Int32Array = new Uint16Array(1024);
  length = 0;
  private largest = 0xffff;

  /** `growth` is how many times as long the list is likely to get. Outgrown copies would stay in memory for a while. */
  push(value: number, growth = 2): void {
    if (this.length === this.items.length || value > this.largest) {
      if (value > this.largest) this.largest = Infinity;
      const size = Math.max(1024, 2 * this.length, Math.min(LIMITS.cells, Math.ceil(growth * this.length) || 0));
      const larger = this.largest < Infinity ? new Uint16Array(size) : new Int32Array(size);
      larger.set(this.items.subarray(0, this.length));
      this.items = larger;
    }
    this.items[this.length++] = value;
  }
}

/** Just after the quote that closes the one at `open`, or -1. */
function afterQuotes(text: string, open: number): number {
  let at = text.indexOf('"', open + 1);
  while (at >= 0 && text.charCodeAt(at + 1) === QUOTE) at = text.indexOf('"', at + 2);
  return at < 0 ? -1 : at + 1;
}

function lineBreaks(text: string, from: number, to: number): number {
  let breaks = 0;
  for (let at = from; at < to; at++) {
    const code = text.charCodeAt(at);
    if (code === LF || (code === CR && text.charCodeAt(at + 1) !== LF)) breaks++;
  }
  return breaks;
}

function unquoted(cell: string): string {
  // `="0123"` keeps a spreadsheet from taking the cell for a number.
  const open = cell.charCodeAt(1) === QUOTE && cell.startsWith('=') ? 1 : 0;
  if (cell.charCodeAt(open) !== QUOTE || afterQuotes(cell, open) !== cell.length) return cell;
  const inner = cell.slice(open + 1, -1);
  return (inner.includes('"') ? inner.replaceAll('""', '"') : inner).trim();
}

/**
 * The rows that are not empty, as far as the first fault. A space as separator means any run of blanks.
 * Only `mostRows` rows are read, for a look at the start.
 */
export function split(
  text: string,
  separator: string,
  source: string,
  mostRows = Infinity,
): { grid: Grid; fault?: InputError } {
  const mark = separator.charCodeAt(0);
  const secondMark = mark === SPACE ? TAB : mark;
  const isBlank = (code: number): boolean => code === SPACE || (code === TAB && mark !== TAB);
  // A row of n cells has n + 1 bounds, counted from its start. Each cell ends one character before the next bound.
  const [bounds, firstBounds, rowStarts, lines] = [new IntList(), new IntList(), new IntList(), new IntList()];
  const emptyRows: number[] = [];
  let [at, line, empty, emptyAtEnd] = [0, 1, 0, 0];

  function readRow(): InputError | undefined {
    const firstBound = bounds.length;
    const [firstLine, start] = [line, at];
    let hasContent = false;
    let code: number;
    do {
      bounds.push(at - start, mostRows < Infinity ? 2 : (1.2 * text.length) / at);
      if (bounds.length - firstBound > LIMITS.columns) return tooLarge(source, LIMITS.columns, 'columns');
      while (isBlank(text.charCodeAt(at))) at++;
      if (text.charCodeAt(at) === QUOTE) {
        const open = at;
        at = afterQuotes(text, open);
        const breaks = lineBreaks(text, open, at);
        // Text after the closing quote is kept as it stands, unless a stray quote has swallowed whole lines.
        if (at < 0 || (breaks > 0 && !['', separator, '\r', '\n', ' '].includes(text.charAt(at))))
          return new InputError('ERR_BAD_FILE', `${source} is not valid CSV: the quote on line ${line} is not closed`);
        line += breaks;
        hasContent ||= at - open > 2;
      }
      const rest = at;
      while (
        at < text.length &&
        (code = text.charCodeAt(at)) !== mark &&
        code !== LF &&
        code !== CR &&
        code !== secondMark
      )
        at++;
      hasContent ||= at > rest && text.slice(rest, at).trim() !== '';
      code = text.charCodeAt(at++);
    } while (code === mark || code === secondMark);
    bounds.push(at - start);
    if (code === CR && text.charCodeAt(at) === LF) at++;
    line++;
    if (!hasContent) {
      const boundsAbove = lines.length > 0 ? firstBound - firstBounds.items[lines.length - 1] : 0;
      if (bounds.length - firstBound > 2 || boundsAbove === 2) emptyRows.push(lines.length);
      bounds.length = firstBound;
      emptyAtEnd++;
      return undefined;
    }
    empty += emptyAtEnd;
    emptyAtEnd = 0;
    if (lines.length === LIMITS.rows) return tooLarge(source, LIMITS.rows, 'rows');
    if (bounds.length - lines.length > LIMITS.cells) return tooLarge(source, LIMITS.cells, 'cells');
    lines.push(firstLine);
    rowStarts.push(start);
    firstBounds.push(bounds.length);
    return undefined;
  }

  firstBounds.push(0);
  let fault: InputError | undefined;
  while (!fault && at < text.length && lines.length < mostRows) {
    fault = emptyAtEnd + empty > LIMITS.rows ? tooLarge(source, LIMITS.rows, 'empty rows') : readRow();
  }
  const [offsets, firsts, starts] = [bounds.items, firstBounds.items, rowStarts.items];
  const grid: Grid = {
    source,
    rows: lines.length,
    width: (row) => firsts[row + 1] - firsts[row] - 1,
    cell(row, column) {
      const bound = firsts[row] + column;
      if (column < 0 || !(bound + 1 < firsts[row + 1])) return '';
      return unquoted(text.slice(starts[row] + offsets[bound], starts[row] + offsets[bound + 1] - 1).trim());
    },
    unit: 'line',
    numberOf: (row) => lines.items[row],
    emptyRows,
    notes: emptyRowsNote(empty),
    separator,
  };
  return { grid, fault };
}
