// The stored form of a search: its options, and every point with its value. One seed gives one answer, so playing the
// values back restores the optimiser exactly. A change here is a new version, with a migration.
import { types } from 'node:util';
import { z } from 'zod';
import { concatenate, sequence } from '../core/arrays';
import { InputError, locate } from '../core/errors';
import { expecting, integer, numbers, oneOf, options, parse, satisfying } from '../core/schema';
import { type Format, seal, unseal } from '../core/sealed';
import { count } from '../core/wording';
import { type InstructionSet, instructionSetSchema, pinnedTo } from '../native/runtime';
import type { Value } from './findings';
import type { SearchLoop } from './loop';
import { loopFor, searchSchema, type SearchSettings, settingsOf } from './options';
import { valueOf } from './space';
import { toSpace } from './user-space';

/** A search as plain JSON, with a checksum. Its content is not for reading or editing. */
export interface SavedSearch {
  format: 'krillcast-search';
  formatVersion: 1;
  sha256: string;
  content: unknown;
}

const SEARCH_FORMAT: Format<'krillcast-search', 1> = { name: 'krillcast-search', version: 1 };

/** The first points of a search whose values could not be played back, and the generations that they took. */
interface Inheritance {
  points: number;
  generations: number;
}

export interface OpenSearch {
  settings: SearchSettings;
  loop: SearchLoop;
  inherited?: Inheritance;
  notes: string[];
}

const doubles = satisfying<Float64Array>('packed numbers', types.isFloat64Array);
const contentSchema = options({
  options: searchSchema
    .omit({ space: true, start: true, constraints: true })
    .extend({ instructionSet: instructionSetSchema }),
  space: z.array(z.tuple([z.string(), z.unknown()]), expecting('a list')).optional(),
  start: numbers.optional(),
  constraints: integer(0),
  /** Those that were scored, then those that await their values. */
  places: doubles.refine((places) => places.every((at) => at >= 0 && at <= 1), 'must lie from 0 to 1'),
  values: doubles,
  generations: integer(0),
  stoppedBy: oneOf(['evaluations', 'generations', 'patience', 'exhausted']).optional(),
  inherited: options({ points: integer(0), generations: integer(0) }).optional(),
});

export function sealSearch({ settings, loop, inherited }: OpenSearch): SavedSearch {
  const { findings, tally, stoppedBy, pending = [] } = loop;
  const { space, start, constraints, ...plain } = settings;
  return seal(SEARCH_FORMAT, {
    ...{ options: plain, start, constraints: constraints.length },
    // A list keeps its order in a database, as an object's keys may not.
    space: space && Object.entries(space),
    places: concatenate([...findings.places, ...pending]),
    values: new Float64Array(findings.values.flat()),
    ...{ generations: tally.generations, stoppedBy, inherited },
  });
}

/** Skips the rounds that have nothing to score. It gives no points only when the search has stopped. */
export function nextPlaces(loop: SearchLoop): Float64Array[] {
  while (!loop.pending && !loop.stoppedBy) if (loop.ask().length === 0) loop.tell([]);
  return loop.pending ?? [];
}

const isSamePlace = (a: Float64Array, b?: Float64Array): boolean => a.every((at, i) => at === b?.[i]);

/** Undefined if the optimiser asks for other points than it did. */
function playBack(
  settings: SearchSettings,
  places: Float64Array[],
  values: Value[],
  inherited?: Inheritance,
): SearchLoop | undefined {
  const loop = loopFor(settings, true, inherited?.generations);
  const given = inherited?.points ?? 0;
  for (let done = 0; done < places.length;) {
    if (done < given) loop.offer(places.slice(done, done < values.length ? Math.min(given, values.length) : given));
    const asked = nextPlaces(loop);
    const end = done + asked.length;
    const isTorn = done < values.length && end > values.length;
    if (asked.length === 0 || isTorn || !asked.every((place, i) => isSamePlace(place, places.at(done + i)))) {
      loop.release();
      return undefined;
    }
    if (done < values.length) loop.tell(values.slice(done, end));
    done = end;
  }
  return loop;
}

interface Loading {
  constraints: SearchSettings['constraints'];
  instructionSet?: InstructionSet;
}

function pointOf(start: number[], space: unknown): unknown {
  const parameters = Object.entries(toSpace(space, 'space'));
  return Object.fromEntries(parameters.map(([name, own], i) => [name, valueOf(own, start[i])]));
}

function settingsIn(content: z.output<typeof contentSchema>, given: Loading): SearchSettings {
  const { constraints } = given;
  const { instructionSet } = pinnedTo(content.options.instructionSet, given);
  const space = content.space && Object.fromEntries(content.space);
  const start = content.start && space ? pointOf(content.start, space) : content.start;
  return settingsOf({ ...content.options, space, start, constraints, instructionSet }, 'options');
}

const CANNOT_PLAY_BACK =
  'The search does not retrace its saved steps here, as its constraints, the CPU or the version of krillcast differ. It keeps every value, and goes on afresh from its best point.';

export function unsealSearch(saved: unknown, given: Loading, place: string): OpenSearch {
  const content = parse(contentSchema, unseal(SEARCH_FORMAT, saved, place), `${place}: content`);
  if (content.constraints !== given.constraints.length) {
    throw new InputError(
      'ERR_LENGTH_MISMATCH',
      `${place} had ${count(content.constraints, 'constraint')}, and options.constraints has ${given.constraints.length}. Functions are not saved, so give the same ones again.`,
    );
  }
  let settings: SearchSettings;
  try {
    settings = settingsIn(content, given);
  } catch (error) {
    throw locate(error, place);
  }
  const { objectives, evaluations = Infinity } = settings;
  const width = (content.space ?? settings.bounds ?? []).length;
  const [points, scored] = [content.places.length / width, content.values.length / objectives];
  const damaged = new InputError('ERR_BAD_FILE', `${place} is damaged: its points and values do not match.`);
  if (!Number.isInteger(points) || !Number.isInteger(scored) || scored > points || points > evaluations) throw damaged;
  const places = sequence(0, points - 1).map((i) => content.places.subarray(i * width, (i + 1) * width));
  const values = sequence(0, scored - 1).map((i) =>
    objectives > 1 ? [...content.values.subarray(i * objectives, (i + 1) * objectives)] : content.values[i],
  );

  const retraced = playBack(settings, places, values, content.inherited);
  const inherited = retraced ? content.inherited : { points, generations: content.generations };
  const loop = retraced ?? playBack(settings, places, values, inherited);
  if (!loop) throw damaged;
  if (content.stoppedBy && !loop.pending) loop.stop(content.stoppedBy);
  loop.tally.generations = content.stoppedBy ? content.generations : loop.tally.generations;
  return { settings, loop, inherited, notes: retraced ? [] : [CANNOT_PLAY_BACK] };
}
