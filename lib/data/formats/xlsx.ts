import { types } from 'node:util';
import { zipSync } from 'fflate';
import { InputError, messageOf } from '../../core/errors';
import { suggest } from '../../core/wording';
import { DAY_MS } from '../dates';
import { holdsDates } from '../grid/dates/find-dates';
import { cellsOf, type Grid, gridOfRows, looseName, range } from '../grid/grid';
import { excelReader } from '../libraries';
import { LIMITS, requireSize, tooLarge } from '../read/limits';
import { setting } from '../read/read-options';

const REFERENCE = /<(?:\w+:)?(?:c|row)\s(?:[^<>]{0,500}?\s)?r\s*=\s*["']([^"'<>]*)/g;
const DATE_CELL = /(\st="d"[^<>]{0,500}><v>[\d-]{10}T[\d:.]+)(?=<)/g;
/** The attribute is an XML boolean, of which the library knows only the spelling `1`. */
const FROM_1904 = /(<(?:\w+:)?workbookPr\s[^<>]{0,2000}?\bdate1904\s*=\s*)["']\s*(?:true|1)\s*["']/;
/** The library knows only sheets of cells, so it gets an empty one for a chart. */
const EMPTY_SHEET = '<worksheet><sheetData/></worksheet>';
const OTHER_SHEET = /(?<=relationships\/)(?:chart|dialog)sheet(?=["'])/g;
const SHEET = /<(?:\w+:)?sheet\s[^<>]{0,2000}>/g;
/** The library's dates for the serial numbers 1 to 59 are a day before Excel's, which counts a 29 February 1900. */
const EARLY_DAYS = { from: Date.UTC(1899, 11, 31), to: Date.UTC(1900, 1, 28) };

const HEADER_ROWS = 20;

interface Calendar {
  isFrom1904: boolean;
  /** LibreOffice counts no 29 February 1900, and dates that are stored as text need no count. */
  hasLeapDay: boolean;
}

/** The library fills in every cell up to the farthest, so one stray cell could use up the memory. */
function cellsOfPart(xml: string, source: string): number {
  let [rows, columns] = [0, 0];
  for (const [, reference] of xml.matchAll(REFERENCE)) {
    const match = /^([A-Z]{0,9})(\d+)$/.exec(reference);
    if (!match) throw new InputError('ERR_BAD_FILE', `${source} is not a valid workbook: a cell has no proper address`);
    rows = Math.max(rows, Number(match[2]));
    columns = Math.max(
      columns,
      Buffer.from(match[1]).reduce((column, letter) => 26 * column + letter - 64, 0),
    );
  }
  requireSize(source, rows, columns, LIMITS.values);
  return rows * Math.max(columns, 1);
}

/** A workbook's times have no zone, and are rounded in their last digits. */
function withDatesAsText(rows: unknown[][], { isFrom1904, hasLeapDay }: Calendar): unknown[][] {
  // A time of day alone is a part of day 0. Among other dates, that day is a date like them.
  const dayZero = isFrom1904 ? Date.UTC(1904, 0, 1) : Date.UTC(1899, 11, 30);
  const isClock = (value: Date): boolean => value.getTime() >= dayZero && value.getTime() < dayZero + DAY_MS;
  const dated = new Set<number>();
  for (const row of rows) row.forEach((value, column) => types.isDate(value) && !isClock(value) && dated.add(column));
  return rows.map((row) =>
    row.map((value, column) => {
      if (!types.isDate(value)) return value;
      const time = 1000 * Math.round(value.getTime() / 1000);
      const isEarly = hasLeapDay && time >= EARLY_DAYS.from && time < EARLY_DAYS.to;
      const date = new Date(time + (isEarly ? DAY_MS : 0));
      return Number.isNaN(date.getTime())
        ? 'an impossible date'
        : date.toISOString().slice(dated.has(column) ? 0 : 11, -5);
    }),
  );
}

async function readSheets(parts: Map<string, Buffer>, source: string): Promise<{ sheet: string; data: unknown[][] }[]> {
  const checked: Record<string, Uint8Array> = {};
  let cells = 0;
  for (const [name, bytes] of parts) {
    if (name.endsWith('calcChain.xml')) continue;
    const xml = /^xl\/(chart|dialog)sheets\/[^/]+$/.test(name) ? EMPTY_SHEET : bytes.toString();
    cells += cellsOfPart(xml, source);
    if (cells > LIMITS.values) throw tooLarge(source, LIMITS.values, 'cells');
    // Without the Z the library would read these on the machine's clock.
    checked[name] = Buffer.from(
      xml.replace(DATE_CELL, '$1Z').replace(FROM_1904, '$1"1"').replace(OTHER_SHEET, 'worksheet'),
    );
  }
  try {
    // Packed again, so that the library unpacks nothing that we have not measured.
    return await excelReader()(new Blob([zipSync(checked, { level: 0 })]));
  } catch (cause) {
    throw new InputError('ERR_BAD_FILE', `${source} is not a valid workbook: ${messageOf(cause)}`, { cause });
  }
}

function holdsHeader(grid: Grid, headers: string[]): boolean {
  const wanted = new Set(headers.map(looseName));
  return range(0, Math.min(grid.rows, HEADER_ROWS)).some((row) =>
    cellsOf(grid, row).some((cell) => wanted.has(looseName(String(cell)))),
  );
}

/** The given sheet. Else, of the visible ones, the longest that has one of `headers`, or the first that has dates. */
export async function xlsxGrid(
  parts: Map<string, Buffer>,
  source: string,
  wanted: string | number | undefined,
  headers: string[],
): Promise<Grid> {
  const sheets = await readSheets(parts, source);
  if (sheets.length === 0) throw new InputError('ERR_BAD_FILE', `${source} has no sheets`);
  const names = sheets.map(({ sheet }) => sheet);
  const workbook = parts.get('xl/workbook.xml')?.toString() ?? '';
  const isFrom1904 = FROM_1904.test(workbook);
  const hasLeapDay =
    !workbook.includes('appName="Calc"') && ![...parts.values()].some((part) => part.includes(' t="d"'));
  function gridAt(index: number): Grid {
    const rows = withDatesAsText(sheets[index].data, { isFrom1904, hasLeapDay });
    return { ...gridOfRows(sheets.length > 1 ? `${source} (${names[index]})` : source, rows, 1), isFrom1904 };
  }
  if (wanted !== undefined) {
    const index = typeof wanted === 'string' && names.includes(wanted) ? names.indexOf(wanted) : Number(wanted) - 1;
    if (index in names) return gridAt(index);
    throw new InputError('ERR_UNKNOWN_NAME', `${source} has no sheet "${wanted}". ${suggest(String(wanted), names)}`);
  }
  if (sheets.length === 1) return gridAt(0);
  const isHidden = Array.from(workbook.matchAll(SHEET), ([tag]) => /\sstate\s*=\s*["'](veryH|h)idden/.test(tag));
  const filled = [...names.keys()].filter((i) => sheets[i].data.length > 0);
  const visible = filled.some((i) => !isHidden[i]) ? filled.filter((i) => !isHidden[i]) : filled;
  const byLength = visible.toSorted((a, b) => sheets[b].data.length - sheets[a].data.length);
  const named = headers.length > 0 ? byLength.find((i) => holdsHeader(gridAt(i), headers)) : undefined;
  const index = named ?? visible.find((i) => holdsDates(gridAt(i))) ?? visible.at(0) ?? 0;
  const grid = gridAt(index);
  grid.notes.unshift(`Read the sheet ${names[index]} of ${names.join(', ')}. For another, set ${setting('sheet')}.`);
  return grid;
}
