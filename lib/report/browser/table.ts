import type { TableCell, NumberCell, RowView, TableView } from '../view';
import { badge, bestMark, button, type Drawn, element, fill, link } from './dom';
import { keepOpen, tableState, type TableState } from './memory';
import { piecesOf, PROSE_LENGTH, textOf } from './paper';

/** Longer tables get a filter, and open on this many rows. */
const FIRST_ROWS = 30;

const isNumber = (cell: TableCell): cell is NumberCell => typeof cell !== 'string' && 'value' in cell;

function drawCell(cell: TableCell): HTMLElement {
  const kind = textOf(cell).length > PROSE_LENGTH ? 'prose' : '';
  if (typeof cell === 'string') return element('td', kind, cell);
  if (!isNumber(cell))
    return element('td', kind, cell.page === undefined ? badge(cell.text) : link(cell.text, cell.page));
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

/** The row, and its parts if it is unfolded. */
function drawRow({ cells, isBest, parts = [] }: RowView, isUnfolded: boolean, onFold: () => void): HTMLElement[] {
  const drawn = cells.map(drawCell);
  const row = fill(element('tr', isBest ? 'best' : ''), drawn);
  const partRows = parts.map((own) => fill(element('tr', 'part'), own.map(drawCell)));
  if (parts.length > 0) {
    const toggle = button('fold', () => {
      const opens = toggle.ariaExpanded === 'false';
      for (const part of partRows.toReversed())
        if (opens) row.after(part);
        else part.remove();
      toggle.ariaExpanded = String(opens);
      onFold();
    });
    toggle.append(textOf(cells[0]));
    toggle.ariaExpanded = String(isUnfolded);
    drawn[0].replaceChildren(toggle);
  }
  if (isBest) drawn[0].append(bestMark());
  return isUnfolded ? [row, ...partRows] : [row];
}

/** Neighbours with one meaning, such as the months, share an entry. */
function drawMeanings(columns: TableView['columns']): HTMLDetailsElement {
  const entries = columns.flatMap(({ title, meaning }, i) => {
    if (columns[i - 1]?.meaning === meaning) return [];
    const last = columns.findLast((other) => other.meaning === meaning)?.title;
    return [element('dt', '', last === title ? title : `${title} to ${last ?? ''}`), element('dd', '', meaning)];
  });
  return element('details', 'meanings', element('summary', '', 'What the columns mean'), element('dl', '', ...entries));
}

/** The rows that pass the filter, in the reader's order. */
function rowsAsked({ columns, rows }: TableView, { sortedBy, isFalling, filter = '' }: TableState): RowView[] {
  const [at, wanted] = [columns.findIndex(({ title }) => title === sortedBy), filter.toLowerCase()];
  const found = rows.filter(({ cells }) =>
    cells.some((cell, i) => (i === 0 || !isNumber(cell)) && textOf(cell).toLowerCase().includes(wanted)),
  );
  return at < 0 ? found : found.sort((a, b) => compareCells(a.cells[at], b.cells[at], isFalling ? -1 : 1));
}

const tableElement = (headers: HTMLElement[], body: HTMLElement): HTMLElement =>
  element('table', '', element('thead', '', fill(element('tr', ''), headers)), body);

/** `key` tells it from the report's other tables. */
export function drawTable(view: TableView, root: HTMLElement, key: string): Drawn {
  const { title, columns, rows } = view;
  const state = tableState(key);
  const isLong = rows.length > FIRST_ROWS;
  const body = element('tbody', '');
  const places = new Map(rows.map((row, place) => [row, place]));
  const change = (changes: TableState): void => {
    Object.assign(state, changes);
    refresh();
  };
  const headerOf = (at: number, content: Node | string): HTMLElement =>
    element(
      'th',
      `${isNumber(rows[0].cells[at]) ? 'number' : ''}${columns[at].title.length > PROSE_LENGTH ? ' long' : ''}`,
      content,
    );

  function drawRows(own: RowView[], pick = (cells: TableCell[]): TableCell[] => cells): HTMLElement[] {
    return own.flatMap((row) => {
      const place = places.get(row) ?? -1;
      const fold = (): void => {
        const { unfolded = [] } = state;
        state.unfolded = unfolded.includes(place) ? unfolded.filter((other) => other !== place) : [...unfolded, place];
      };
      const picked = { ...row, cells: pick(row.cells), parts: row.parts?.map(pick) };
      return drawRow(picked, state.unfolded?.includes(place) ?? false, fold);
    });
  }

  function refresh(): void {
    const found = rowsAsked(view, state);
    const shown = found.filter(
      (row, i) => i < FIRST_ROWS || [state.showsAll, row.isBest, row.isReference].includes(true),
    );
    fill(body, drawRows(shown));
    showAll.hidden = shown.length === found.length;
    showAll.textContent = `Show all ${found.length} rows`;
    const order = state.isFalling ? 'descending' : 'ascending';
    headers.forEach((header, at) => (header.ariaSort = columns[at].title === state.sortedBy ? order : null));
  }

  const headers = columns.map(({ title: sortedBy, meaning }, at) => {
    const sort = (): void => change({ sortedBy, isFalling: state.sortedBy === sortedBy && !state.isFalling });
    return Object.assign(headerOf(at, button('', sort, sortedBy)), { title: meaning });
  });
  // The file may have been written again since, with a table too short to have a filter.
  if (!isLong) state.filter = '';
  const filter = Object.assign(element('input', ''), {
    ...{ type: 'search', placeholder: 'Filter the rows', value: state.filter ?? '' },
    ariaLabel: `Filter the rows of ${title}`,
  });
  filter.addEventListener('input', () => change({ filter: filter.value }));
  const showAll = button('', () => change({ showsAll: true }));
  refresh();

  const scroll = element('div', 'scroll', tableElement(headers, body));
  const printed = element('div', 'printed');
  const tools = isLong ? [element('div', 'tools', filter, showAll)] : [];
  root.append(...tools, scroll, printed, keepOpen(key, drawMeanings(columns)));
  if (state.top !== undefined) scroll.scrollTo(state.left ?? 0, state.top);
  scroll.addEventListener('scroll', () => Object.assign(state, { top: scroll.scrollTop, left: scroll.scrollLeft }));
  return {
    forPrint() {
      const found = rowsAsked(view, state);
      const pieces = piecesOf(view).map((own) =>
        tableElement(
          own.map((at) => headerOf(at, columns[at].title)),
          fill(
            element('tbody', ''),
            drawRows(found, (cells) => own.map((at) => cells[at])),
          ),
        ),
      );
      fill(printed, pieces);
    },
    forScreen: () => printed.replaceChildren(),
  };
}
