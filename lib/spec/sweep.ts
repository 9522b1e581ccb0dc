// Entries of a study that stand for many.
import { z } from 'zod';
import { sequence } from '../core/arrays';
import { InputError } from '../core/errors';
import { byShape, expecting, isRecord, listOf, options, parse, seed } from '../core/schema';
import { fingerprintOf, isUserCode } from './functions';

const MOST_SEEDS = 1_000_000;
const MOST_COMBINATIONS = 10_000;

export const seedsSchema = byShape<number[]>((value) =>
  isRecord(value)
    ? options({ from: seed, to: seed })
        .refine(
          ({ from, to }) => from <= to && to - from < MOST_SEEDS,
          expecting(`a range of 1 to ${MOST_SEEDS} seeds`),
        )
        .transform(({ from, to }) => sequence(from, to))
    : listOf(seed),
);

const sweepSchema = z.record(z.string(), listOf(z.unknown()), expecting('lists of values by setting'));

function spelt(value: unknown): string {
  if (typeof value === 'function') {
    const isNamed = !['', 'default', 'exports'].includes(value.name);
    return isNamed ? value.name : fingerprintOf(String(value)).slice(0, 6);
  }
  if (isUserCode(value)) return value.name;
  if (value instanceof Date) return value.toJSON().slice(0, 10);
  if (Array.isArray(value)) return `[${value.map(spelt).join(' ')}]`;
  if (!isRecord(value)) return String(value);
  return `{${Object.entries(value)
    .map(([key, inner]) => `${key}=${spelt(inner)}`)
    .join(' ')}}`;
}

/**
 * One entry per combination of the values under `sweep`, the last key changing fastest. `resolve` checks an entry
 * whose name is then to be followed by `suffix`, such as " population=20".
 */
export function expandSweep<Resolved>(
  entry: Record<string, unknown>,
  place: string,
  resolve: (entry: Record<string, unknown>, suffix: () => string) => Resolved,
): Resolved[] {
  const { sweep = {}, ...fixed } = entry;
  const axes = Object.entries(parse(sweepSchema, sweep, `${place}.sweep`));
  const size = axes.reduce((product, [, values]) => product * values.length, 1);
  if (size > MOST_COMBINATIONS)
    throw new InputError('ERR_TOO_LARGE', `${place}.sweep has ${size} combinations; the limit is ${MOST_COMBINATIONS}`);
  const combinations = axes.reduce<[string, unknown][][]>(
    (partial, [key, values]) => partial.flatMap((chosen) => values.map((value) => chosen.concat([[key, value]]))),
    [[]],
  );
  // The suffix is spelt only for values that have passed their checks.
  return combinations.map((chosen) =>
    resolve({ ...fixed, ...Object.fromEntries(chosen) }, () =>
      chosen.map(([key, value]) => ` ${key}=${spelt(value)}`).join(''),
    ),
  );
}
