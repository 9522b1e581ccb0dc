import { isDeepStrictEqual } from 'node:util';
import { isList } from '../core/arrays';
import { InputError } from '../core/errors';
import { isPlainJson } from '../core/plain-json';
import { options, parse } from '../core/schema';
import { count, invalid, show } from '../core/wording';
import { type InstructionSet, instructionSetSchema } from '../native/runtime';
import type { Improvement, ScoredPoint, Value } from './findings';
import type { SearchLoop } from './loop';
import {
  type BoxOptions,
  type Constraint,
  constraintsSchema,
  loopFor,
  notesOnUnused,
  searchSchema,
  settingsOf,
  type SpaceOptions,
} from './options';
import { unsealSearch, nextPlaces, type SavedSearch, type OpenSearch, sealSearch } from './saved';
import type { StopReason } from './tally';
import type { PointIn, SearchSpace } from './user-space';
import { toValue } from './values';

/** A search whose points are scored elsewhere. With several objectives, a `Value` is a list. */
export interface Search<Point, Value = number> {
  /** The points to score next. They stay the same until `tell`, and there are none once the search has stopped. */
  ask(): Point[];
  /** One value for each point of the last `ask`, in its order. NaN ranks last, and suits a call that failed. */
  tell(values: ArrayLike<Value>): void;
  /** The same. `points` must be those of the last `ask`, in its order. */
  tell(points: readonly Point[], values: ArrayLike<Value>): void;
  /** Undefined before the first `tell`, and with several objectives. */
  readonly best: ScoredPoint<Point> | undefined;
  /** With several objectives, the scored points that no other beats or equals in all of them. Otherwise the best. */
  readonly front: ScoredPoint<Point, Value>[];
  /** Every point that was scored, in order. */
  readonly trials: ScoredPoint<Point, Value>[];
  /** Each fall of the best value. */
  readonly history: Improvement[];
  readonly evaluations: number;
  readonly generations: number;
  /** How many values were NaN. */
  readonly nans: number;
  /** Undefined while it goes on. */
  readonly stoppedBy: StopReason | undefined;
  /** Names options that have no effect, and says if a saved search could not resume exactly. */
  readonly notes: string[];
  /** Plain data for `loadSearch`. It may be taken between `ask` and `tell`. */
  toJSON(): SavedSearch;
}

const throughJson = (value: unknown): unknown => JSON.parse(JSON.stringify(value ?? null));

function requireAsked({ pending = [], plan }: SearchLoop, points: unknown): void {
  if (!isList(points) || points.length !== pending.length)
    throw invalid('points', `the ${count(pending.length, 'point')} that ask gave`, points);
  pending.forEach((place, i) => {
    const [asked, given] = [plan.cube.pointAt(place), points[i]];
    // The points may have come back as JSON, or as typed arrays.
    const plain = isList(given) ? isList(asked) && given.length === asked.length && Array.from(given) : given;
    if (!isPlainJson(plain) || !isDeepStrictEqual(throughJson(plain), throughJson(asked)))
      throw invalid(`points[${i}]`, `the point that ask gave in that place, ${show(asked)}`, given);
  });
}

function tell(loop: SearchLoop, given: unknown[]): void {
  const { pending, plan, stoppedBy } = loop;
  const hasPoints = given[1] !== undefined;
  const values = given[Number(hasPoints)];
  if (!isList(values)) throw invalid('values', 'a list with a value for each point', values);
  if (!pending && stoppedBy && values.length === 0) return;
  if (!pending)
    throw new InputError(
      'ERR_INVALID_VALUE',
      `No point awaits a value. ${stoppedBy ? 'The search has stopped.' : 'Call ask before each tell.'}`,
    );
  if (values.length !== pending.length)
    throw new InputError(
      'ERR_LENGTH_MISMATCH',
      `tell got ${count(values.length, 'value')}, but ask gave ${count(pending.length, 'point')}`,
    );
  if (hasPoints) requireAsked(loop, given[0]);
  loop.tell(Array.from(values, (value, i) => toValue(value, plan.objectives, () => `values[${i}]`)));
}

function searchOf(state: OpenSearch): Search<unknown, Value> {
  const { settings, loop, notes } = state;
  const { findings, tally, plan } = loop;
  return {
    ask() {
      const places = nextPlaces(loop);
      if (places.length === 0) loop.requireFeasible();
      return places.map((place) => plan.cube.pointAt(place));
    },
    tell: (...given: unknown[]) => tell(loop, given),
    get best() {
      return findings.best;
    },
    get front() {
      return settings.objectives > 1 ? findings.front : [findings.best ?? []].flat();
    },
    get trials() {
      return findings.trials;
    },
    get history() {
      return findings.history;
    },
    get evaluations() {
      return tally.evaluations;
    },
    get generations() {
      return tally.generations;
    },
    get nans() {
      return findings.nans;
    },
    get stoppedBy() {
      return loop.stoppedBy;
    },
    notes,
    toJSON: () => sealSearch(state),
  };
}

/**
 * Starts a search whose points you score yourself. It has no limit unless you set one. Under the same limits, it asks
 * for the points that `minimize` would.
 * @example
 * const search = createSearch({ space: { rate: { log: [1e-4, 1] } }, evaluations: 100 });
 * while (!search.stoppedBy) search.tell(search.ask().map(({ rate }) => Math.abs(rate - 0.01)));
 * search.best; // { x: { rate }, value }
 * @throws `InputError` for a bad option. `ask` throws one if it finds no feasible point.
 */
export function createSearch<const Space extends SearchSpace = never>(
  searchOptions: (BoxOptions | SpaceOptions<Space>) & { objectives?: 1 },
): Search<PointIn<Space>>;
/** With `objectives`, each point is told a list of that many values. */
export function createSearch<const Space extends SearchSpace = never>(
  searchOptions: (BoxOptions | SpaceOptions<Space>) & { objectives: 2 | 3 },
): Search<PointIn<Space>, number[]>;
export function createSearch(searchOptions: unknown): unknown {
  const settings = settingsOf(parse(searchSchema, searchOptions, 'options'), 'options');
  for (const [name, own] of Object.entries(settings.space ?? {})) {
    if ('choice' in own && (!isPlainJson(own.choice) || own.choice.includes(undefined)))
      throw invalid(`options.space.${name}.choice`, 'plain JSON, so that the search can be saved', own.choice);
  }
  return searchOf({ settings, loop: loopFor(settings, true), notes: notesOnUnused(searchOptions, settings) });
}

/** Options of `loadSearch`. */
export interface LoadSearchOptions<Point> {
  /** Those that the search had. Functions are not saved. */
  constraints?: Constraint<Point> | readonly Constraint<Point>[];
  /** Default: the one that the search had, if this CPU runs it. */
  instructionSet?: InstructionSet;
}

const loadSchema = options({ constraints: constraintsSchema, instructionSet: instructionSetSchema.optional() });

/**
 * Resumes a search from its `toJSON()`, or from that as text. It goes on exactly as it would have.
 * @example loadSearch(JSON.stringify(createSearch({ bounds: [[0, 1]] }))).ask()
 * @throws `InputError` when the data is cut, altered or of a later format, or its constraints are not given.
 */
export function loadSearch<Point = unknown, Value = number>(
  saved: SavedSearch | string,
  loadOptions: LoadSearchOptions<Point> = {},
): Search<Point, Value> {
  return searchOf(unsealSearch(saved, parse(loadSchema, loadOptions, 'options'), 'The saved search')) as Search<
    Point,
    Value
  >;
}
