// A column of dates in a table whose rows need none. They may come in any order, repeat and be missing.
import { count, show } from '../../core/wording';
import { DAY_MS } from '../dates';
import { columnDateReader, isCompactDate, isDateText } from '../grid/dates/date-text';
import { FIRST_YEAR, guessOrder, WrittenDates } from '../grid/dates/day-order';
import type { Reading, Strip } from '../grid/grid';
import { isMissing } from '../grid/numerals';
import { setting } from './read-options';

/** What only the whole column can tell, and so is kept for later files. */
export interface DateStyle {
  order?: 'dmy' | 'mdy' | 'ymd';
  firstYear?: number;
}

export interface PlainDates {
  /** In days since 1970, on the clock that the cells are written in. NaN where a cell holds no date. */
  days: Float64Array;
  style: DateStyle;
}

/** Up to this share of a column of dates may be something else. */
const GARBLED_SHARE = 0.05;

export function holdsDates(texts: string[]): boolean {
  const known = texts.filter((cell) => !isMissing(cell));
  let spare = GARBLED_SHARE * known.length;
  return known.length > 0 && (known.every(isCompactDate) || known.every((cell) => isDateText(cell) || --spare >= 0));
}

/** `texts` are the strip's cells. */
export function readPlainDates(texts: string[], strip: Strip, reading: Reading, earlier: DateStyle = {}): PlainDates {
  const { dateFormat, firstYear = earlier.firstYear } = reading.options;
  const [read, written, clocks] = [columnDateReader(), new WrittenDates(texts.length), new Float64Array(texts.length)];
  for (const [row, text] of texts.entries()) {
    const date = read(text);
    if (date) written.set(row, date);
    clocks[row] = date?.clock?.milliseconds ?? 0;
  }
  let order = (['dmy', 'mdy', 'ymd'] as const).find((own) => own === dateFormat) ?? earlier.order;
  if (!order && written.isOpen.includes(1)) {
    order = guessOrder(written, strip, reading);
    reading.note(`The dates in ${strip.header} are read as ${order}. If they are not, set ${setting('dateFormat')}.`);
  }
  const days = written
    .midnights(order ?? 'dmy', firstYear ?? FIRST_YEAR)
    .map((time, row) => (time + clocks[row]) / DAY_MS);
  const garbled = texts.filter((text, row) => Number.isNaN(days[row]) && !isMissing(text));
  if (garbled.length > 0)
    reading.note(
      `In ${count(garbled.length, 'row')}, ${strip.header} holds no date, such as ${show(garbled[0])}, and counts as missing.`,
    );
  return { days, style: { order, firstYear } };
}
