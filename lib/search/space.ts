// A search space is a value: named parameters, each with its own range. The optimisers see only a unit cube, and a
// place in that cube stands for a point of the space.
import { sequence } from '../core/arrays';
import type { Axis, GeneticSettings } from '../native/optimizer';

/** Both ends are included. */
export type Range = readonly [low: number, high: number];

/** With `bits`, a genetic algorithm holds the value as that many bits instead of as a real gene. */
type Numeric = { real: Range; bits?: number } | { log: Range } | { int: Range };

/** A parameter that takes one coordinate. */
export type Scalar = Numeric | { choice: readonly unknown[] };

/** Some of the numbers below `subset`: at least one, and no more than `most`. A space has one such at most. */
interface Subset {
  subset: number;
  most?: number;
}

export type Parameter = Scalar | Subset;

type ParameterFor<Value> = [Value] extends [Uint32Array]
  ? Subset
  : { choice: readonly Value[] } | (number extends Value ? Numeric : never);

/** The space of the points of type `Point`. */
export type Space<Point> = { [Name in keyof Point]: ParameterFor<NonNullable<Point[Name]>> };

/** A space as an optimiser lays it out: a switch for each number of the subset, then a coordinate per parameter. */
export interface Cube<Point = unknown> extends Pick<GeneticSettings, 'switches' | 'maxSwitchesOn' | 'valueBits'> {
  axes: Axis[];
  /** How many distinct points it has. */
  size: number;
  /** A new object on every call, since its receiver may change it. */
  pointAt: (place: Float64Array) => Point;
  /** Equal for the places of one point. */
  keyAt: (place: Float64Array) => string;
  /** The place of the point to try first. */
  start?: Float64Array;
}

const REAL: Axis = { cells: 0, isChoice: false };

const parametersOf = (space: object): [string, Parameter][] => Object.entries(space as Record<string, Parameter>);

/** A choice is a range of its entries' numbers. */
export const endsOf = (own: Scalar): Range =>
  'choice' in own ? [0, own.choice.length - 1] : 'real' in own ? own.real : 'log' in own ? own.log : own.int;

function sizeOf(own: Scalar): number {
  const [low, high] = endsOf(own);
  return low < high && ('real' in own || 'log' in own) ? Infinity : high - low + 1;
}

const axisOf = (own: Scalar): Axis =>
  'choice' in own || 'int' in own ? { cells: sizeOf(own), isChoice: 'choice' in own } : REAL;

const within = (range: Range, value: number): number => Math.min(range[1], Math.max(range[0], value));

/** `at` is from 0 to 1. */
function numberAt(own: Scalar, at: number): number {
  // Weighing the ends cannot overflow as high - low can; the clamp undoes rounding.
  if ('real' in own) return within(own.real, own.real[0] * (1 - at) + own.real[1] * at);
  if ('log' in own) return within(own.log, own.log[0] ** (1 - at) * own.log[1] ** at);
  const size = sizeOf(own);
  return endsOf(own)[0] + Math.min(size - 1, Math.floor(at * size));
}

function placeOf(own: Scalar, number: number): number {
  const range = endsOf(own);
  if (sizeOf(own) < Infinity) return (number - range[0] + 0.5) / sizeOf(own);
  const [low, high, value] = [...range, number].map((end) => ('log' in own ? Math.log(end) : end / 2));
  return within([0, 1], (value - low) / (high - low)) || 0;
}

export const valueOf = (own: Scalar, number: number): unknown => ('choice' in own ? own.choice[number] : number);

/** A number is on from one half up. The largest coordinates win if that gives none, or more than `most`. */
function switchedOn(switches: Float64Array, most = Infinity): Uint32Array {
  const on: number[] = [];
  for (let i = 0; i < switches.length; i++) if (switches[i] >= 0.5) on.push(i);
  if (on.length > 0 && on.length <= most) return Uint32Array.from(on);
  const ranked = [...switches.keys()].sort((a, b) => switches[b] - switches[a]);
  return Uint32Array.from(ranked.slice(0, on.length === 0 ? 1 : most)).sort();
}

/** The cube whose points are a number for each of the scalars. */
function cubeOfNumbers(scalars: Scalar[], startNumbers?: number[]): Cube<number[]> {
  const start = startNumbers && Float64Array.from(scalars, (own, i) => placeOf(own, startNumbers[i]));
  function pointAt(place: Float64Array): number[] {
    // The way through the cube would round the user's own numbers.
    if (startNumbers && start?.every((at, i) => at === place[i])) return [...startNumbers];
    return scalars.map((own, i) => numberAt(own, place[i]));
  }
  return {
    ...{ switches: 0, maxSwitchesOn: 0, axes: scalars.map(axisOf), pointAt, start },
    valueBits: scalars.map((own) => ('real' in own ? (own.bits ?? 0) : 0)),
    size: scalars.reduce((product, own) => product * sizeOf(own), 1),
    keyAt: (place) => pointAt(place).join(),
  };
}

/** A box is a space of real parameters without names. */
export function cubeOfBox(bounds: readonly Range[], start?: number[]): Cube<number[]> {
  return cubeOfNumbers(
    bounds.map((real) => ({ real })),
    start,
  );
}

/** `start` has a number for each parameter, of a space that has no subset. */
export function cubeOf<Point>(space: Space<Point>, start?: number[]): Cube<Point> {
  const parameters = parametersOf(space);
  const subset = parameters.map(([, own]) => own).find((own) => 'subset' in own);
  const numbers = cubeOfNumbers(
    parameters.flatMap(([, own]) => ('subset' in own ? [] : [own])),
    start,
  );
  const switches = subset?.subset ?? 0;
  const chosenAt = (place: Float64Array): Uint32Array => switchedOn(place.subarray(0, switches), subset?.most);
  function pointAt(place: Float64Array): Point {
    const point: Record<string, unknown> = {};
    const values = numbers.pointAt(subset ? place.subarray(switches) : place);
    let next = 0;
    for (const [name, own] of parameters)
      point[name] = 'subset' in own ? chosenAt(place) : valueOf(own, values[next++]);
    return point as Point;
  }
  if (!subset) return { ...numbers, pointAt };
  return {
    ...{ switches, maxSwitchesOn: subset.most ?? 0, valueBits: numbers.valueBits, size: Infinity, pointAt },
    axes: [...new Array<Axis>(switches).fill(REAL), ...numbers.axes],
    keyAt: (place) => `${chosenAt(place).join()};${numbers.keyAt(place.subarray(switches))}`,
  };
}

function gridValues(parameter: Parameter, size: number): readonly unknown[] {
  if ('subset' in parameter) return [Uint32Array.from(sequence(0, parameter.subset - 1))];
  if ('choice' in parameter) return parameter.choice;
  // A range of one value makes steps coincide.
  return [...new Set(sequence(0, size - 1).map((step) => numberAt(parameter, step / (size - 1))))];
}

/** Every combination of each choice and `size` even steps of each range, the last changing fastest. A subset is whole. */
export function gridOf<Point>(space: Space<Point>, size: number): Point[] {
  return parametersOf(space).reduce<object[]>(
    (points, [name, parameter]) => {
      const values = gridValues(parameter, size);
      return points.flatMap((point) => values.map((value) => ({ ...point, [name]: value })));
    },
    [{}],
  ) as Point[];
}
