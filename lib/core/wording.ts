import { inspect } from 'node:util';
import { closest, distance } from 'fastest-levenshtein';
import { InputError } from './errors';

/** A value as an error message shows it: on one line, and short. */
export function show(value: unknown): string {
  const text = inspect(value, {
    depth: 1,
    maxArrayLength: 6,
    maxStringLength: 60,
    breakLength: Infinity,
    compact: true,
  });
  return text.length > 100 ? `${text.slice(0, 100)}…` : text;
}

export function invalid(place: string, expectation: string, value: unknown): InputError {
  return new InputError('ERR_INVALID_VALUE', `${place} must be ${expectation}, got ${show(value)}`);
}

/** The nearest known name if `name` looks like a slip, otherwise the choices. */
export function suggest(name: string, known: readonly string[]): string {
  if (known.length === 0) return 'There are none.';
  const typed = name.slice(0, 100).toLowerCase();
  const lowered = known.map((choice) => choice.toLowerCase());
  const nearest = closest(typed, lowered);
  const isNear =
    distance(typed, nearest) <= Math.max(2, nearest.length / 3) || (typed.length > 2 && nearest.startsWith(typed));
  if (isNear) return `Did you mean "${known[lowered.indexOf(nearest)]}"?`;
  return `Choose from ${known.slice(0, 50).join(', ')}${known.length > 50 ? ', …' : '.'}`;
}

export function count(amount: number, noun: string): string {
  return `${amount} ${noun}${amount === 1 ? '' : 's'}`;
}

export function listed(names: readonly (string | number)[], most = 12): string {
  return `${names.slice(0, most).join(', ')}${names.length > most ? ` and ${names.length - most} more` : ''}`;
}

export function requireDistinct(names: readonly (string | number)[], place: string, remedy = 'Remove one.'): void {
  const seen = new Set<string | number>();
  for (const name of names) {
    if (seen.has(name)) throw new InputError('ERR_DUPLICATE_NAME', `${place} has ${show(name)} twice. ${remedy}`);
    seen.add(name);
  }
}

export function duration(seconds: number): string {
  const whole = Math.round(seconds);
  if (whole < 60) return `${whole}s`;
  const minutes = Math.floor(whole / 60);
  return minutes < 60 ? `${minutes}m ${whole % 60}s` : `${Math.floor(minutes / 60)}h ${minutes % 60}m`;
}

/** A file's text must not move a terminal's cursor or change its colours. */
export const printable = (line: string): string => line.replace(/\p{Cc}/gu, ' ');

/** A note as a terminal shows it. Some call themselves warnings. */
export function labelled(note: string): string {
  return note.startsWith('Warning:') ? note : `Note: ${note}`;
}

/** A share as a number of per cent, without the digits that rounding adds: 0.975 gives 97.5. */
export const percent = (share: number): number => Number((100 * share).toPrecision(12));

/** Follows the name of a target or an exercise. */
export const atHorizon = (horizon: number | undefined, first?: number): string =>
  horizon ? (first ? `, horizons ${first} to ${horizon}` : `, horizon ${horizon}`) : '';
