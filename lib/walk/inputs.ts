// The other columns that a study's models read, joined to a target's rows by when each value was known.
import { groupBy } from '../core/arrays';
import { count, listed } from '../core/wording';
import { alignInput, isSlowerThan } from '../data/timing/align';
import { type Column, within } from '../data/catalogue';
import { type Join, joinOf } from '../data/timing/join';
import { isFieldOf } from '../data/instrument';
import type { AlignedInput, InputColumn, Observations, StudyTransform } from '../data/series';
import type { Timing } from '../data/timing/timing';

/** A column without its missing rows, and when each of the others was known. */
export interface Observed {
  column: Column;
  observed: Observations;
  timing: Timing;
  /** Equal for columns with the same timing. */
  timingId: number;
}

export interface Wanted {
  input: InputColumn;
  column: Column;
  /** The glob that matched it. */
  pattern?: string;
  /** Whether every model that reads it gives a publication lag, even of 0. */
  hasStatedLag: boolean;
}

const MOST_NAMED = 20;

/** The target itself, or a field of its bar. None of these is known after the close. */
export const isOwnColumn = (column: string, target: string): boolean => column === target || isFieldOf(column, target);

function noteEnd({ column, observed }: Observed, target: Observations, notes: Set<string>): void {
  const [end, needed] = [observed.dates.at(-1), target.dates.at(-2)];
  const isCut =
    end && needed && end < needed && !column.dates.some((date, row) => date > end && !Number.isNaN(column.values[row]));
  if (isCut) notes.add(`${column.name} ends on ${end}; later rows repeat its last value.`);
}

type SharedJoin = Join & { isSlower: boolean; sharesClock: boolean };

function aligned(
  { input, column, observed, pattern, hasStatedLag }: Wanted & Observed,
  { rows, isSlower, isSettled, isStated, sharesClock, usesOffsets }: SharedJoin,
  targetTransform: StudyTransform,
): AlignedInput {
  const { transform = targetTransform, publicationLag = 0 } = input;
  const published = rows.map((row) => row - publicationLag);
  const { values, firstRow } = within(column, () =>
    alignInput(observed, { rows: published, isSlower, transform, isLenient: pattern !== undefined }),
  );
  // Many vendors stamp a bar with its open.
  const isBelieved = isSettled && (sharesClock || !column.isOfBars);
  const isInDoubt = !isBelieved && !hasStatedLag && !isStated;
  return { input, values, ...(pattern !== undefined && { glob: { pattern, firstRow } }), isInDoubt, usesOffsets };
}

function noteRules(rules: { name: string; rule: string }[], notes: Set<string>): void {
  for (const group of groupBy(rules, ({ rule }) => rule)) {
    const names = listed([...new Set(group.map(({ name }) => name))], MOST_NAMED);
    notes.add(`A value of ${names} counts as known ${group[0].rule}.`);
  }
}

/**
 * Gives each target its inputs. Targets with the same timing share them, or a wide panel would be held once for each
 * of its columns.
 */
export function inputJoiner(
  wanted: (Wanted & Observed)[],
  study: { targets: string[] },
  notes: Set<string>,
): (target: Observed, transform: StudyTransform) => AlignedInput[] {
  const joins = new Map<string, SharedJoin>();
  const made = new Map<string, AlignedInput>();
  return (target, transform) => {
    const rules: { name: string; rule: string }[] = [];
    const inputs = wanted.map((own, index) => {
      const { input, column, observed, timing } = own;
      const sharesClock = timing.times !== undefined && column.source === target.column.source;
      const pair = [own.timingId, target.timingId, sharesClock].join();
      const earlier = made.get(`${index},${pair},${transform}`);
      if (earlier) return earlier;
      const join = joins.get(pair) ?? {
        ...joinOf(timing, target.timing, sharesClock),
        sharesClock,
        isSlower: isSlowerThan(observed.dates, target.observed.dates),
      };
      joins.set(pair, join);

      noteEnd(own, target.observed, notes);
      if (join.readsToPeriodEnd)
        notes.add(
          `${target.column.name} is dated on the 1st, which is taken to name a whole period, so ${column.name} is read at each period's end.`,
        );
      const lag = input.publicationLag ? `, and is published ${count(input.publicationLag, 'row')} later` : '';
      const readers = sharesClock ? [target.column.name] : study.targets;
      if (!readers.every((name) => isOwnColumn(column.name, name)))
        rules.push({ name: column.name, rule: join.rule + lag });
      const result = aligned(own, join, transform);
      made.set(`${index},${pair},${transform}`, result);
      return result;
    });
    noteRules(rules, notes);
    return inputs;
  };
}
