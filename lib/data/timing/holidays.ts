// Holidays as a column whose coming values are known.
import type Library from 'date-holidays' with { 'resolution-mode': 'import' };
import { distance } from 'fastest-levenshtein';
import { z } from 'zod';
import { InputError } from '../../core/errors';
import { byShape, listOrEmpty, satisfying } from '../../core/schema';
import { listed, show } from '../../core/wording';
import { DAY_MS, isStamp, timeOf, usualGap } from '../dates';
import { holidayRules } from '../libraries';
import { periodsOf } from './periods';

/** A country such as `DE`, a region such as `DE-BY`, or dates as `YYYY-MM-DD`. */
export type Holidays = string | readonly string[];

/** For each of some ascending times, how many holidays fall in the period of its row: 1 or 0 for a day or an hour. */
export type HolidayCounter = (times: Float64Array) => Float64Array;

// Some YAML readers turn a bare date into a Date.
const daySchema = z.preprocess(
  (value) => (value instanceof Date && !Number.isNaN(value.getTime()) ? value.toISOString().slice(0, 10) : value),
  satisfying<string>('a date as YYYY-MM-DD', (value) => isStamp(value) && value.length === 10),
);

export const holidaysSchema: z.ZodType<Holidays> = byShape<Holidays>((value) =>
  Array.isArray(value)
    ? listOrEmpty(daySchema)
    : satisfying<string>('a country, such as DE, or a list of dates', (own) => typeof own === 'string' && own !== ''),
);

/** The library's rules mean little outside these years, and its lunar calendars are slow. */
const [FIRST_YEAR, LAST_YEAR] = [1900, 2200];
const NEAREST = 5;
const OTHER_CODES = new Map([['UK', 'GB']]);

const dayOf = (time: number): number => Math.floor(time / DAY_MS);

/** The code of a place that is given by its code or its name. */
function codeAmong(places: Record<string, string>, given: string, refusal: string): string {
  const typed = given.slice(0, 60).toUpperCase();
  const apart = (code: string, name: string): number =>
    typed.length > 2 && name !== typed && name.startsWith(typed)
      ? 0.5
      : Math.min(distance(typed, code) + Number(code[0] !== typed[0]) / 4, distance(typed, name));
  const ranked = Object.entries(places)
    .map(([code, name]) => ({ code, name, apart: apart(code, name.toUpperCase()) }))
    .sort((a, b) => a.apart - b.apart);
  if (ranked.at(0)?.apart === 0) return ranked[0].code;
  const nearest = ranked.slice(0, NEAREST).map(({ code, name }) => `${code} (${name})`);
  const remedy = nearest.length > 0 ? `The nearest are ${listed(nearest)}.` : 'Give the country alone.';
  throw new InputError('ERR_UNKNOWN_NAME', `${refusal} ${show(given)}. ${remedy}`);
}

function rulesOf(given: string, place: string): Library {
  const Rules = holidayRules();
  const [, name, region] = (/^(\w\w)[-_.](.+)$/.exec(given) ?? [given, given]) as (string | undefined)[];
  const typed = OTHER_CODES.get(String(name).toUpperCase()) ?? String(name);
  const country = codeAmong(new Rules().getCountries('en'), typed, `${place} names the unknown country`);
  const regions = { ...new Rules().getStates(country, 'en') };
  const state = region && codeAmong(regions, region, `${place}: ${country} has no region`);
  return new Rules({ country, state }, { timezone: 'UTC', types: ['public', 'bank'] });
}

/** Gives the holidays of a year, as days since 1970. A part of a day counts as that day. */
function byYear(rules: Library): (year: number) => number[] {
  const years = new Map<number, number[]>();
  return (year) => {
    const days =
      years.get(year) ??
      rules.getHolidays(year).flatMap(({ date, start, end }) => {
        const length = Math.ceil((end.getTime() - start.getTime()) / DAY_MS);
        return Array.from({ length }, (_, day) => dayOf(timeOf(date.slice(0, 10))) + day);
      });
    years.set(year, days);
    return days;
  };
}

function counterOf(daysOf: (year: number) => number[]): HolidayCounter {
  return (times) => {
    const [first, last] = [times[0], times[times.length - 1]].map((time) => new Date(time).getUTCFullYear());
    const holidays = new Set<number>();
    // A holiday or a row's period may reach into the next year.
    for (let year = Math.max(FIRST_YEAR, first - 1); year <= Math.min(LAST_YEAR, last + 1); year++)
      for (const day of daysOf(year)) holidays.add(day);
    const step = usualGap(times);
    if (step < 5 * DAY_MS) return times.map((time) => Number(holidays.has(dayOf(time))));
    const ends = periodsOf(times, undefined).lastDays.map(dayOf);
    return ends.map((end, row) => {
      const before = ends[row - 1] > end - (1.5 * step) / DAY_MS ? ends[row - 1] : end - Math.round(step / DAY_MS);
      let found = 0;
      for (let day = before + 1; day <= end; day++) found += Number(holidays.has(day));
      return found;
    });
  };
}

const byPlace = new Map<string, HolidayCounter>();

/** `place` names the setting in an error. */
export function holidayCounter(holidays: Holidays, place: string): HolidayCounter {
  if (typeof holidays !== 'string')
    return counterOf((year) =>
      holidays.filter((date) => date.startsWith(`${year}-`)).map((date) => dayOf(timeOf(date))),
    );
  const key = holidays.toUpperCase();
  const counter = byPlace.get(key) ?? counterOf(byYear(rulesOf(holidays, place)));
  byPlace.set(key, counter);
  return counter;
}
