// What a search has found so far.
import { isSmaller } from '../core/arrays';
import { undominated } from '../native/optimizer';
import type { Cube } from './space';

/** A point that was scored. With several objectives, `value` is a list. */
export interface ScoredPoint<Point, Value = number> {
  x: Point;
  value: Value;
}

/** The best value fell to `value` at this evaluation, counted from 1. */
export interface Improvement {
  evaluations: number;
  value: number;
}

/** One number, or one for each objective. */
export type Value = number | number[];

export class Findings {
  nans = 0;
  /** Of the trials, if they are kept. */
  readonly places: Float64Array[] = [];
  readonly values: Value[] = [];
  bestPlace?: Float64Array;
  private bestValue = NaN;
  private evaluations = 0;
  private readonly improvements: Improvement[] = [];

  constructor(
    private readonly cube: Cube,
    private readonly objectives: number,
    readonly keepsTrials: boolean,
  ) {}

  /** Returns whether it is the best so far. */
  add(place: Float64Array, value: Value): boolean {
    this.evaluations++;
    if (this.keepsTrials) {
      this.places.push(place);
      this.values.push(value);
    }
    if (typeof value === 'number' ? Number.isNaN(value) : value.includes(NaN)) this.nans++;
    if (typeof value !== 'number' || (this.bestPlace && !isSmaller(value, this.bestValue))) return false;
    [this.bestPlace, this.bestValue] = [place, value];
    if (!Number.isNaN(value)) this.improvements.push({ evaluations: this.evaluations, value });
    return true;
  }

  get best(): ScoredPoint<unknown> | undefined {
    return this.bestPlace && { x: this.cube.pointAt(this.bestPlace), value: this.bestValue };
  }

  get history(): Improvement[] {
    return this.improvements.map((own) => ({ ...own }));
  }

  get trials(): ScoredPoint<unknown, Value>[] {
    return this.places.map((_, trial) => this.trialAt(trial));
  }

  get front(): ScoredPoint<unknown, Value>[] {
    return this.frontAfter(this.evaluations);
  }

  frontAfter(evaluations: number): ScoredPoint<unknown, Value>[] {
    const losses = new Float64Array(this.values.slice(0, evaluations).flat());
    return Array.from(undominated(losses, this.objectives), (trial) => this.trialAt(trial));
  }

  private trialAt(trial: number): ScoredPoint<unknown, Value> {
    const value = this.values[trial];
    return { x: this.cube.pointAt(this.places[trial]), value: typeof value === 'number' ? value : [...value] };
  }
}
