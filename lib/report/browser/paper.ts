// Paper does not scroll, so a wide table is printed in pieces that each repeat its first column.
import type { TableCell, TableView } from '../view';

/** A longer text wraps. */
export const PROSE_LENGTH = 28;
/** Of the printed font, across A4 within margins of an inch. Letter is wider. */
const LINE_LENGTH = 88;
const PADDING = 1.5;
const MARK_LENGTH = 5;

export const textOf = (cell: TableCell): string => (typeof cell === 'string' ? cell : cell.text);

/** The places of each piece's columns. */
export function piecesOf({ columns, rows }: TableView): number[][] {
  const lengths = columns.map(({ title }, at) => {
    const texts = [title, ...rows.map(({ cells }) => textOf(cells[at]))];
    return (
      PADDING +
      Math.min(
        PROSE_LENGTH,
        texts.reduce((most, { length }) => Math.max(most, length), 0),
      )
    );
  });
  const pieces = [[0]];
  for (let at = 1; at < columns.length; at++) {
    const last = pieces[pieces.length - 1];
    if (last.reduce((total, own) => total + lengths[own], MARK_LENGTH + lengths[at]) > LINE_LENGTH)
      pieces.push([0, at]);
    else last.push(at);
  }
  return pieces;
}
