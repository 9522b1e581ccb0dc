// The reader's options as flags, for every command that reads data.
import { type Command, Option } from 'commander';
import { parse } from '../core/schema';
import { flagOf, type ReadOptions, readShape } from '../data/read/read-options';

type Key = keyof ReadOptions;

const asText = (given: string): unknown => given;
export const asNumber = (given: string): unknown => (/^\d+$/.test(given) ? Number(given) : given);
export const asList = (given: string): string[] => given.split(',').map((item) => item.trim());

const FLAGS: Record<Key, [value: string, help: string, convert?: (given: string) => unknown]> = {
  encoding: ['name', 'such as windows-1250'],
  separator: ['character', 'between cells; also tab or space'],
  decimal: ['mark', '. or ,'],
  missing: ['list', 'more spellings of missing, such as --missing=-999,n.v.', asList],
  sheet: ['name', "a workbook's sheet, or its number"],
  entry: ['name', 'a file in a zip, or the path to a table in JSON or XML'],
  header: ['line', 'the line of the headers; 0 for none', asNumber],
  names: ['list', 'names for all columns, such as date,bid,ask', asList],
  firstLine: ['line', 'leave out the rows before it', asNumber],
  lastLine: ['line', 'leave out the rows after it', asNumber],
  dateColumn: ['name', 'the column of dates, or its number'],
  dateFormat: ['format', 'dmy, mdy, ymd, excel, excel-1904, unix, unix-ms, unix-us or unix-ns'],
  firstYear: ['year', 'the earliest year that two digits can mean (default: 1950)', asNumber],
  timeZone: ['name', 'the clock for epoch times and times with an offset, such as Europe/Berlin'],
  seriesColumn: [
    'list',
    'in long form, the columns that name the series, such as store,item; 0 for none',
    (given) => (given === '0' ? 0 : given),
  ],
  only: ['list', 'read only these columns of numbers', asList],
  column: ['name', 'the price, in place of the adjusted close'],
  ticker: ['name', "the instrument's name"],
  fill: ['how', 'previous: repeat the last value where one is missing'],
  codes: ['kind', 'fred-md: transform each column by its code in the row "Transform:"'],
};
const KEYS = Object.keys(FLAGS) as Key[];

const GRID_KEYS: Key[] = ['encoding', 'separator', 'decimal', 'missing', 'sheet', 'entry', 'header'];

/** Those that apply to a file of forecasts. */
export const DIALECT_KEYS: Key[] = [...GRID_KEYS, 'lastLine', 'dateFormat', 'firstYear', 'timeZone'];

/** Those that apply to a table without dates. */
export const PLAIN_KEYS: Key[] = [...GRID_KEYS, 'names', 'firstLine', 'lastLine', 'dateFormat', 'firstYear'];

export function withReadFlags(command: Command, keys = KEYS): Command {
  for (const key of keys) {
    const [value, help, convert = asText] = FLAGS[key];
    const option = new Option(`${flagOf(key)} <${value}>`, help).helpGroup("Overrides for the reader's guesses:");
    command.addOption(option.argParser((given) => parse<unknown>(readShape[key], convert(given), flagOf(key))));
  }
  return command;
}

/** The read options among a command's flags. */
export function readOptionsOf(flags: ReadOptions): ReadOptions {
  return Object.fromEntries(KEYS.flatMap((key) => (flags[key] === undefined ? [] : [[key, flags[key]]])));
}
