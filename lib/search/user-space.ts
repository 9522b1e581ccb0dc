// Checks a space and a start as a user writes them.
import { z } from 'zod';
import { isList } from '../core/arrays';
import { InputError } from '../core/errors';
import { expecting, finite, integer, interval, isRecord, listOf, options, parse, positive } from '../core/schema';
import { invalid, show } from '../core/wording';
import { type Cube, cubeOf, cubeOfBox, type Range, endsOf, type Scalar, type Space } from './space';

/** A range is `[low, high]`, with both ends included. A `log` range is searched evenly in its logarithm. */
export type SpaceParameter =
  | { real: readonly number[] }
  | { log: readonly number[] }
  | { int: readonly number[] }
  | { choice: readonly unknown[] };

/** Parameters by name. */
export type SearchSpace = Readonly<Record<string, SpaceParameter>>;

/** One value for each parameter of a space. Without a space, a point is a list of numbers. */
export type PointIn<Space extends SearchSpace> = [Space] extends [never]
  ? number[]
  : { -readonly [Name in keyof Space]: Space[Name] extends { choice: readonly (infer Value)[] } ? Value : number };

export type CheckedSpace = Record<string, Scalar>;

/** What is searched. It has one of the two. */
export interface Extent {
  bounds?: Range[];
  space?: CheckedSpace;
}

const KINDS = {
  real: interval(finite),
  log: interval(positive),
  int: interval(integer(-1e15, 1e15)),
  choice: listOf(z.unknown()),
};
export const parameterSchema = options(KINDS)
  .partial()
  .refine(
    (given) => Object.values(given).filter(Boolean).length === 1,
    expecting('an object with one of the keys real, log, int and choice'),
  )
  .transform(
    ({ real, log, int, choice }): Scalar =>
      (real && { real }) ?? (log && { log }) ?? (int && { int }) ?? { choice: [...new Set(choice)] },
  );

export function toSpace(space: unknown, place: string): CheckedSpace {
  if (!isRecord(space) || Object.keys(space).length === 0 || Object.hasOwn(space, '__proto__'))
    throw invalid(place, 'an object of named parameters, such as { rate: { log: [0.001, 1] } }', space);
  return Object.fromEntries(
    Object.entries(space).map(([name, given]) => [name, parse(parameterSchema, given, `${place}.${name}`)]),
  );
}

function numberOf(own: Scalar, value: unknown, place: string): number {
  if ('choice' in own) {
    if (own.choice.includes(value)) return own.choice.findIndex((choice) => [choice].includes(value));
    throw invalid(place, `one of ${show(own.choice)}`, value);
  }
  const [low, high] = endsOf(own);
  if ('int' in own) return parse(integer(low, high), value, place);
  if (typeof value === 'number' && value >= low && value <= high) return value;
  throw invalid(place, `a number from ${low} to ${high}`, value);
}

/** A number for each parameter. */
export function toStart(given: unknown, { bounds = [], space }: Extent, place: string): number[] {
  if (space) {
    const anyValues = Object.fromEntries(Object.keys(space).map((name) => [name, z.unknown().optional()]));
    const values = parse(options(anyValues), given, place);
    return Object.entries(space).map(([name, own]) => numberOf(own, values[name], `${place}.${name}`));
  }
  if (!isList(given)) throw invalid(place, 'a list of numbers', given);
  if (given.length !== bounds.length)
    throw new InputError(
      'ERR_LENGTH_MISMATCH',
      `${place} has a length of ${given.length}, but the bounds have ${bounds.length}`,
    );
  return bounds.map((real, i) => numberOf({ real }, given[i], `${place}[${i}]`));
}

export function cubeOfExtent({ bounds = [], space }: Extent, start?: number[]): Cube {
  return space ? cubeOf(space as Space<object>, start) : cubeOfBox(bounds, start);
}
