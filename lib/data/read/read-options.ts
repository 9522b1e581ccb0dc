import type { z } from 'zod';
import { byShape, integer, listOf, oneOf, options, satisfying, text } from '../../core/schema';
import { iconv } from '../libraries';

/** Overrides for what the reader would work out from the content. docs/data.md describes each. */
export interface ReadOptions {
  /** Of text, such as `windows-1250`. */
  encoding?: string;
  /** Between cells: one character, `tab`, or `space` for any run of blanks. */
  separator?: string;
  /** The decimal mark. The other one then marks thousands. */
  decimal?: '.' | ',';
  /** More spellings of a missing value, such as `-999`. */
  missing?: readonly (string | number)[];
  /** A workbook's sheet, by name or counted from 1. */
  sheet?: string | number;
  /** A file in a zip archive, or the path to a table in JSON or XML. */
  entry?: string;
  /** The line of the headers, counted from 1. 0 if there is none. */
  header?: number;
  /** Names for all of the file's columns, in place of its headers. */
  names?: readonly string[];
  /** Rows before this line are left out. */
  firstLine?: number;
  /** Rows after this line are left out. */
  lastLine?: number;
  /** By header, or counted from 1. */
  dateColumn?: string | number;
  /** The order of day, month and year, or what kind of number a date is. */
  dateFormat?: 'dmy' | 'mdy' | 'ymd' | 'excel' | 'excel-1904' | 'unix' | 'unix-ms' | 'unix-us' | 'unix-ns';
  /** The earliest year that two digits can mean. Default 1950. */
  firstYear?: number;
  /** The clock on which to read epoch times and times with an offset, such as `Europe/Berlin` or `UTC`. */
  timeZone?: string;
  /** In long form, the column or columns that name each row's series: by header, or counted from 1. 0 if there is none. */
  seriesColumn?: string | number | readonly (string | number)[];
  /** Read only these columns of numbers. */
  only?: readonly string[];
  /** The default column, which is an instrument's price. Default: `y`, else the adjusted close, else the close. */
  column?: string;
  /** The instrument's name in a study. */
  ticker?: string;
  /** `previous` repeats a column's last value where one is missing. Default: missing stays missing. */
  fill?: 'previous';
  /** `fred-md` transforms each column by the code in the row `Transform:`. Default: that row is left out. */
  codes?: 'fred-md';
}

/** Text for which `construct` neither throws nor gives false. */
function acceptedBy(expectation: string, construct: (name: string) => unknown): z.ZodType<string, string> {
  return satisfying(expectation, (value) => {
    try {
      return typeof value === 'string' && Boolean(construct(value));
    } catch {
      return false;
    }
  });
}

function nameOrNumber(least: number): z.ZodType<string | number, string | number> {
  return satisfying(
    `a name, or a whole number from ${least}`,
    (value) => text.safeParse(value).success || integer(least).safeParse(value).success,
  );
}

export const timeZoneSchema = acceptedBy(
  'a time zone, such as Europe/Berlin or UTC',
  (timeZone) => new Intl.DateTimeFormat('en', { timeZone }),
);

export const readShape = {
  encoding: acceptedBy('an encoding, such as utf-8 or windows-1250', (name) => iconv().encodingExists(name)).optional(),
  separator: satisfying<string>(
    'one character other than a digit or a quote, or tab or space',
    (value) => typeof value === 'string' && /^([^\d"\r\n]|tab|space|\\t)$/.test(value),
  ).optional(),
  decimal: satisfying<'.' | ','>("'.' or ','", (value) => value === '.' || value === ',').optional(),
  missing: listOf(
    satisfying<string | number>('text or a number', (value) => typeof value === 'string' || Number.isFinite(value)),
  ).optional(),
  sheet: nameOrNumber(1).optional(),
  entry: text.optional(),
  header: integer(0).optional(),
  names: listOf(text).optional(),
  firstLine: integer(1).optional(),
  lastLine: integer(1).optional(),
  dateColumn: nameOrNumber(1).optional(),
  dateFormat: oneOf(['dmy', 'mdy', 'ymd', 'excel', 'excel-1904', 'unix', 'unix-ms', 'unix-us', 'unix-ns']).optional(),
  firstYear: integer(1000, 9900).optional(),
  timeZone: timeZoneSchema.optional(),
  seriesColumn: byShape<NonNullable<ReadOptions['seriesColumn']>>((value) =>
    Array.isArray(value) ? listOf(nameOrNumber(1)) : nameOrNumber(0),
  ).optional(),
  only: listOf(text).optional(),
  column: text.optional(),
  ticker: text.optional(),
  fill: oneOf(['previous']).optional(),
  codes: oneOf(['fred-md']).optional(),
};

export const readSchema: z.ZodType<ReadOptions> = options(readShape);

export function flagOf(key: string): string {
  return `--${key.replace(/[A-Z]/g, (capital) => `-${capital.toLowerCase()}`)}`;
}

/** An option as a message names it, for the API, the study file and the command line at once. */
export function setting(key: keyof ReadOptions): string {
  return `${key} (${flagOf(key)})`;
}
