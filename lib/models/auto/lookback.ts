// How far `auto` looks back. It follows from the dates and the number of rows, never from the values.
import type { z } from 'zod';
import { integer, listOf, oneOf, options } from '../../core/schema';
import { timeOf } from '../../data/dates';
import { type Season, seasonOf } from '../../data/season';

const seasonSchema = options({ period: integer(2, 2 ** 31), slots: oneOf(['month', 'weekday', 'hour']) });

export const lookbackSchema = options({
  lags: integer(1, 100),
  /** Of the trailing means. */
  spans: listOf(integer(1, 1000), 10),
  season: seasonSchema.optional(),
});

export type Lookback = z.output<typeof lookbackSchema>;

const MOST_LAGS = 12;
const SPANS = [3, 9, 27, 81];
/** A slow mean that the rows hold few times over fits their accidents. */
const ROWS_PER_SPAN = 12;
/** After this many rows, the slowest mean has forgotten where it began. */
export const WARM_UP = 500;

export const SLOT_COUNTS = { month: 12, weekday: 7, hour: 24 };

/** `dates` are those of the fitting rows. */
export function lookbackFor(dates: string[]): Lookback {
  const rows = dates.length;
  const season = seasonOf(dates);
  return {
    lags: Math.min(MOST_LAGS, Math.ceil(rows / 5)),
    spans: SPANS.filter((span, i) => i === 0 || span * ROWS_PER_SPAN <= rows),
    ...(season.period > 1 && rows >= 2 * season.period && { season }),
  };
}

/** How many of the base's lags and means the SVRs may read too. */
export const ownInputs = ({ lags, spans }: Lookback): { lags: number; means: number } => ({
  lags: Math.min(6, lags),
  means: Math.min(3, spans.length),
});

/** How many inputs each other column offers. */
export const viewCount = ({ spans }: Lookback): number => 5 + spans.length;

/** The row at which filters start, so that they have settled by `row`. */
export function originFor(row: number, { season }: Lookback): number {
  return Math.max(0, row - WARM_UP - 2 * (season?.period ?? 0));
}

/** The first rows of the data lack their lags. They are not fitted, unless that would cost over a quarter of the rows. */
export function firstFittedRow(from: number, to: number, { lags, season }: Lookback): number {
  const reach = 1 + Math.max(lags, 1 + (season?.period ?? 0));
  return Math.max(from, Math.min(reach, from + Math.floor((to - from) / 4)));
}

/** The month, weekday or hour of a date, from 0. */
export function slotOf(date: string, { slots }: Season): number {
  if (slots === 'weekday') return new Date(timeOf(date)).getUTCDay();
  return slots === 'month' ? Number(date.slice(5, 7)) - 1 : Number(date.slice(11, 13));
}
