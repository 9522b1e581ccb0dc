// The search loop, a round at a time. It stands between the optimiser and whatever scores its points, and holds back
// those that are known already, break a constraint or lie past the budget.
import { isSmaller } from '../core/arrays';
import { InputError } from '../core/errors';
import { deriveSeed } from '../core/hash';
import { pace } from '../core/pace';
import { count, show } from '../core/wording';
import type { Optimizer } from '../native/optimizer';
import type { InstructionSet } from '../native/runtime';
import { type AlgorithmSettings, createOptimizer } from './algorithms';
import { Findings, type Value } from './findings';
import type { Cube } from './space';
import { type Limits, type StopReason, Tally } from './tally';
import { violationOf } from './values';

export interface LoopPlan<Point = unknown> extends Limits {
  cube: Cube<Point>;
  algorithm: AlgorithmSettings;
  population: number;
  seed: number;
  /** That of the first optimiser. By default it is derived from `seed`, like those of any that replace it. */
  firstSeed?: number;
  objectives: number;
  constraints: ((x: unknown) => unknown)[];
  /** Whether a repeated point is scored again. */
  noisy: boolean;
  keepsTrials: boolean;
  instructionSet: InstructionSet;
}

/** Those of a round. An abort leaves gaps. */
export type RoundValues = (Value | undefined)[];

/** The value of a point. Its repeats share it. */
interface SharedValue {
  value: Value;
}

interface Round {
  /** To be scored. */
  places: Float64Array[];
  entries: SharedValue[];
  /** One for each point of the optimiser's. Absent if the points came from elsewhere. */
  asked?: SharedValue[];
}

/** Above any real loss, so that a point that breaks a constraint ranks behind those that keep them. */
const INFEASIBLE = 1e300;
/** An optimiser that brings nothing new for so many rounds is replaced. */
const MOST_IDLE_ROUNDS = 30;
/** A search gives up after so many coordinates, or points, of which none could be scored. */
const MOST_IN_VAIN = { coordinates: 2e6, points: 1e5 };
/** The herds and the swarm plan for the number of generations. */
const USUAL_GENERATIONS = 100;

export class SearchLoop<Point = unknown> {
  readonly findings: Findings;
  readonly tally: Tally;
  stoppedBy?: StopReason;
  private round?: Round;
  private readonly known?: Map<string, SharedValue>;
  private current?: { optimizer: Optimizer; generations: number; least: number; idle: number };
  private optimizers = 0;
  private inVain = 0;
  private feasible?: Float64Array;
  private nearest?: { place: Float64Array; violation: number };

  constructor(
    readonly plan: LoopPlan<Point>,
    generations = 0,
  ) {
    this.findings = new Findings(plan.cube, plan.objectives, plan.keepsTrials || plan.objectives > 1);
    this.tally = new Tally(plan, generations);
    if (!plan.noisy) this.known = new Map();
  }

  /** The places that await their values. */
  get pending(): Float64Array[] | undefined {
    return this.round?.places;
  }

  /** Opens a round, which may have nothing to score. */
  ask(): Float64Array[] {
    const mostInVain = Math.min(MOST_IN_VAIN.points, MOST_IN_VAIN.coordinates / this.plan.cube.axes.length);
    const asked: SharedValue[] = [];
    const round: Round = { places: [], entries: [], asked };
    const keys: string[] = [];
    try {
      for (const place of (this.current ??= this.begin()).optimizer.ask())
        if (round.places.length < this.tally.room) asked.push(this.entryAt(place, round, keys));
    } catch (error) {
      // A constraint failed. The optimiser cannot ask again, but what was found is kept.
      for (const key of keys) this.known?.delete(key);
      this.release();
      throw error;
    }
    this.inVain = round.places.length > 0 ? 0 : this.inVain + asked.length;
    if (this.inVain >= mostInVain) this.stoppedBy = 'exhausted';
    return (this.round = round).places;
  }

  /** Opens a round of points that no optimiser of this search asked for. */
  offer(places: Float64Array[]): void {
    const entries = places.map(() => ({ value: NaN }));
    places.forEach((place, i) => this.known?.set(this.plan.cube.keyAt(place), entries[i]));
    this.round = { places, entries };
  }

  /** Closes the round, and returns whether that ended a generation. A search that is cut short may leave values out. */
  tell(values: RoundValues): boolean {
    const { round, tally, findings } = this;
    if (!round) return false;
    this.round = undefined;
    for (let i = 0; i < values.length; i++) {
      const value = values[i];
      if (value !== undefined) tally.count(1, findings.add(round.places[i], (round.entries[i].value = value)));
    }
    const isOver = tally.room <= 0 || this.stoppedBy !== undefined || this.known?.size === this.plan.cube.size;
    const hasEnded = isOver || (round.asked !== undefined && this.teach(round.asked, round.places.length));
    const reason = hasEnded ? tally.endGeneration() : undefined;
    this.stoppedBy ??= reason ?? (isOver ? 'exhausted' : undefined);
    if (this.stoppedBy) this.release();
    return hasEnded;
  }

  /** Runs to the end, or until an abort. `score` need not give a promise, which costs more than a cheap objective. */
  async run(
    score: (places: Float64Array[]) => RoundValues | Promise<RoundValues>,
    signal: AbortSignal | undefined,
    onGeneration?: () => void,
  ): Promise<StopReason> {
    try {
      await pace();
      while (!this.stoppedBy && !signal?.aborted) {
        const scored = score(this.ask());
        const values = Array.isArray(scored) ? scored : await scored;
        const isWhole = !values.includes(undefined);
        if (!isWhole) this.stop('abort');
        if (this.tell(values) && this.tally.evaluations > 0 && isWhole) onGeneration?.();
        await pace();
      }
    } finally {
      this.release();
    }
    return (this.stoppedBy ??= 'abort');
  }

  /** For a search that has stopped. */
  requireFeasible(subject = 'The search', remedy = 'Loosen them, or give a start that keeps them.'): void {
    if (this.tally.evaluations > 0 || !this.nearest) return;
    const { place, violation } = this.nearest;
    const within = this.stoppedBy === 'generations' ? ` in its ${count(this.tally.generations, 'generation')}` : '';
    throw new InputError(
      'ERR_INVALID_VALUE',
      `${subject} found no feasible point${within}. The nearest, ${show(this.plan.cube.pointAt(place))}, breaks the constraints by ${violation}. ${remedy}`,
    );
  }

  stop(reason: StopReason): void {
    this.stoppedBy = reason;
    this.release();
  }

  release(): void {
    this.current?.optimizer.release();
    this.current = undefined;
  }

  private entryAt(place: Float64Array, round: Round, keys: string[]): SharedValue {
    const { constraints, objectives } = this.plan;
    const key = this.known && this.plan.cube.keyAt(place);
    const earlier = key === undefined ? undefined : this.known?.get(key);
    if (earlier) return earlier;
    const violation =
      constraints.length > 0
        ? violationOf(
            constraints,
            () => this.plan.cube.pointAt(place),
            () => 1 + this.distanceFromFeasible(place),
          )
        : 0;
    if (violation > 0) {
      if (!this.nearest || violation < this.nearest.violation) this.nearest = { place, violation };
      const loss = INFEASIBLE * (1 + Math.log1p(violation));
      return { value: objectives > 1 ? new Array<number>(objectives).fill(loss) : loss };
    }
    this.feasible ??= place;
    const entry = { value: NaN };
    round.places.push(place);
    round.entries.push(entry);
    if (key !== undefined) this.known?.set(keys[keys.push(key) - 1], entry);
    return entry;
  }

  /** It leads an optimiser back, where a constraint says no more than false. */
  private distanceFromFeasible(place: Float64Array): number {
    const anchor = this.findings.bestPlace ?? this.feasible;
    return anchor ? anchor.reduce((total, at, i) => total + (at - place[i]) ** 2, 0) : 0;
  }

  /** Returns whether the optimiser ended a generation. */
  private teach(asked: SharedValue[], scored: number): boolean {
    const { current } = this;
    if (!current) return false;
    const losses: number[] = [];
    let isIdle = scored === 0;
    for (const { value } of asked) {
      if (typeof value === 'number') losses.push(value);
      else losses.push(...value);
      const last = losses[losses.length - 1];
      if (isSmaller(last, current.least)) [current.least, isIdle] = [last, false];
    }
    if (scored > 0) current.least = NaN;
    const before = current.generations;
    current.generations = current.optimizer.tell(losses);
    current.idle = isIdle ? current.idle + 1 : 0;
    if (current.idle >= MOST_IDLE_ROUNDS) this.release();
    return current.generations > before;
  }

  private begin(): NonNullable<SearchLoop['current']> {
    const { plan, tally } = this;
    const { algorithm, cube, population, objectives, seed, firstSeed = deriveSeed(seed) } = plan;
    const planned = Math.min(plan.generations ?? Infinity, Math.ceil((plan.evaluations ?? Infinity) / population));
    const number = this.optimizers++;
    const optimizer = createOptimizer(
      algorithm,
      cube,
      {
        ...{ population, objectives, generations: planned < Infinity ? planned : USUAL_GENERATIONS },
        seed: number === 0 && tally.evaluations === 0 ? firstSeed : deriveSeed(seed, number, tally.evaluations),
        start: number === 0 ? (this.findings.bestPlace ?? cube.start) : undefined,
      },
      plan.instructionSet,
    );
    return { optimizer, generations: 0, least: NaN, idle: 0 };
  }
}
