import type { TableCell, NumberCell, RowView, TableView } from '../view';
import { badge, bestMark, button, element, fill, link } from './dom';

const PROSE_LENGTH = 28;
/** Longer tables get a filter, and open on this many rows. */
const FIRST_ROWS = 30;

const isNumber = (cell: TableCell): cell is NumberCell => typeof cell !== 'string' && 'value' in cell;
const textOf = (cell: TableCell): string => (typeof cell === 'string' ? cell : cell.text);

function drawCell(cell: TableCell): HTMLElement {
  if (typeof cell === 'string') return element('td', cell.length > PROSE_LENGTH ? 'prose' : '', cell);
  if (!isNumber(cell))
    return element('td', '', cell.page === undefined ? badge(cell.text) : link(cell.text, cell.page));
  const made = element('td', cell.bar === undefined ? 'number' : 'number bar', cell.text);
  if (cell.hint) made.title = cell.hint;
  if (cell.bar !== undefined) made.style.setProperty('--share', `${100 * cell.bar}%`);
  return made;
}

/** Missing values go last in either direction. */
function compareCells(a: TableCell, b: TableCell, direction: number): number {
  if (!isNumber(a) || !isNumber(b)) return direction * textOf(a).localeCompare(textOf(b), 'en', { numeric: true });
  return a.value === null || b.value === null
    ? Number(a.value === null) - Number(b.value === null)
    : direction * (a.value - b.value);
}

function drawRow({ cells, isBest, parts }: RowView): HTMLElement {
  const drawn = cells.map(drawCell);
  const row = fill(element('tr', isBest ? 'best' : ''), drawn);
  if (parts) {
    let opened: HTMLElement[] = [];
    const toggle = button('fold', () => {
      for (const part of opened) part.remove();
      opened = opened.length > 0 ? [] : parts.map((own) => fill(element('tr', 'part'), own.map(drawCell)));
      for (const part of opened.toReversed()) row.after(part);
      toggle.ariaExpanded = String(opened.length > 0);
    });
    toggle.append(textOf(cells[0]));
    toggle.ariaExpanded = 'false';
    drawn[0].replaceChildren(toggle);
  }
  if (isBest) drawn[0].append(bestMark());
  return row;
}

/** Neighbours with one meaning, such as the months, share an entry. */
function drawMeanings(columns: TableView['columns']): HTMLElement {
  const entries = columns.flatMap(({ title, meaning }, i) => {
    if (columns[i - 1]?.meaning === meaning) return [];
    const last = columns.findLast((other) => other.meaning === meaning)?.title;
    return [element('dt', '', last === title ? title : `${title} to ${last ?? ''}`), element('dd', '', meaning)];
  });
  return element('details', 'meanings', element('summary', '', 'What the columns mean'), element('dl', '', ...entries));
}

export function drawTable({ title, columns, rows }: TableView): HTMLElement {
  const body = element('tbody', '');
  const filter = Object.assign(element('input', ''), { type: 'search', placeholder: 'Filter the rows' });
  let [sorted, limit] = [rows, FIRST_ROWS];
  const showAll = button('', () => {
    limit = Infinity;
    refresh();
  });

  function refresh(): void {
    const wanted = filter.value.toLowerCase();
    const found = sorted.filter(({ cells }) =>
      cells.some((cell, i) => (i === 0 || !isNumber(cell)) && textOf(cell).toLowerCase().includes(wanted)),
    );
    const shown = found.filter(({ isBest, isReference }, i) => i < limit || isBest || isReference);
    fill(body, shown.map(drawRow));
    showAll.hidden = shown.length === found.length;
    showAll.textContent = `Show all ${found.length} rows`;
  }

  const headers = columns.map((column, at) => {
    const sort = (): void => {
      const direction = header.ariaSort === 'ascending' ? -1 : 1;
      for (const other of headers) other.ariaSort = null;
      header.ariaSort = direction > 0 ? 'ascending' : 'descending';
      sorted = rows.toSorted((a, b) => compareCells(a.cells[at], b.cells[at], direction));
      refresh();
    };
    const header = element('th', isNumber(rows[0].cells[at]) ? 'number' : '', button('', sort, column.title));
    header.title = column.meaning;
    return header;
  });
  filter.ariaLabel = `Filter the rows of ${title}`;
  filter.addEventListener('input', refresh);
  refresh();
  const table = element('table', '', element('thead', '', fill(element('tr', ''), headers)), body);
  const tools = rows.length > FIRST_ROWS ? [element('div', 'tools', filter, showAll)] : [];
  return element('div', '', ...tools, element('div', 'scroll', table), drawMeanings(columns));
}
