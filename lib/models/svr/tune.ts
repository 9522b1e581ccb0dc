// The search for an SVR's parameters and, if asked, its inputs.
import { indexOfSmallest, sequence } from '../../core/arrays';
import { createOptimizer } from '../../search/algorithms';
import { runSearch } from '../../search/search';
import { finiteOrNull } from '../../stats/test-result';
import { allFeatures } from '../../svm/settings';
import { resolveFitness } from '../../trading/fitness';
import type { SearchSummary } from '../choice';
import type { FitContext } from '../model';
import { type Encoding, switchedOn } from './encoding';
import { type FitnessChoice, fitnessesOf, type Tuning } from './tuning';
import type { SvrCandidate, Validate } from './validator';

export interface SearchSpace {
  inputs: number;
  encoding: Encoding;
  validate: Validate;
}

interface Trial {
  candidate: SvrCandidate;
  /** Minus the fitness. */
  loss: number;
  /** What `settleWithin` applies to. */
  underlyingLoss: number;
  annualisedReturn: number;
}

type Winner = Trial & Pick<SearchSummary, 'history'>;
type Tally = Omit<SearchSummary, 'fitness' | 'history'>;

function isSettled(trials: Trial[], best: Trial, within: number): boolean {
  const meanLoss = trials.reduce((total, trial) => total + trial.underlyingLoss, 0) / trials.length;
  return within > 0 && meanLoss - best.underlyingLoss < within * Math.abs(best.underlyingLoss);
}

function gridOf(size: number, { encoding, inputs }: SearchSpace): Float64Array[] {
  const steps = sequence(0, size - 1).map((step) => step / (size - 1));
  const points = encoding.valueBits.reduce<number[][]>(
    (made) => made.flatMap((point) => steps.map((step) => [...point, step])),
    [[]],
  );
  // A range of one value makes points coincide.
  const distinct = new Map(
    points
      .map((point) => Float64Array.from(point))
      .map((point) => [JSON.stringify(encoding.parameters(point, inputs)), point]),
  );
  return [...distinct.values()];
}

async function searchWith(
  choice: FitnessChoice,
  space: SearchSpace,
  tuning: Tuning,
  context: FitContext,
  tally: Tally,
): Promise<Winner> {
  const { inputs, encoding } = space;
  const { search, generations, patience, maxInputs } = tuning;
  const fitness = resolveFitness(choice);
  const switches = tuning.selectInputs ? inputs : 0;

  async function score(points: Float64Array[]): Promise<Trial[]> {
    const candidates = points.map((point) => {
      const features = switches > 0 ? switchedOn(point.subarray(0, switches), maxInputs) : allFeatures(inputs);
      return { features, ...encoding.parameters(point.subarray(switches), features.length) };
    });
    tally.evaluations += points.length;
    return (await space.validate(candidates)).map(({ measures, converged }, i) => {
      if (!measures) tally.overflowed++;
      else if (!converged) tally.unconverged++;
      const loss = measures ? -fitness.score(measures) : NaN;
      const underlyingLoss = measures && fitness.error ? measures[fitness.error] : loss;
      return { candidate: candidates[i], loss, underlyingLoss, annualisedReturn: measures?.annualisedReturn ?? NaN };
    });
  }

  if (search === 'grid') {
    const trials = await score(gridOf(tuning.gridSize, space));
    tally.generations++;
    return { ...trials[indexOfSmallest(trials.map(({ loss }) => loss))], history: [] };
  }
  const optimizer = createOptimizer(
    search,
    {
      switches,
      maxSwitchesOn: maxInputs ?? 0,
      valueBits: encoding.valueBits,
      population: tuning.population,
      generations,
      tournament: 0,
      crossover: 'one-point',
      crossoverRate: tuning.crossover,
      mutationRate: tuning.mutation,
      herd: tuning.herd,
      seed: context.seed,
    },
    context.runtime.instructionSet,
  );
  const history: (number | null)[] = [];
  const { best, generation } = await runSearch(optimizer, {
    generations,
    patience,
    signal: context.runtime.signal,
    score,
    hasSettled: (trials, leader) => isSettled(trials, leader, tuning.settleWithin),
    onGeneration(state) {
      history.push(finiteOrNull(-state.best.loss));
      context.progress(Math.max(state.generation / generations, state.stalled / patience));
    },
  });
  tally.generations += generation;
  return { ...best, history };
}

/** Searches once per fitness function, and keeps the winner with the best validation return. */
export async function tuneSvr(
  space: SearchSpace,
  tuning: Tuning,
  context: FitContext,
): Promise<{ winner: SvrCandidate; fitness: FitnessChoice; summary: SearchSummary }> {
  const choices = fitnessesOf(tuning);
  const tally = { generations: 0, evaluations: 0, unconverged: 0, overflowed: 0 };
  const winners: Winner[] = [];
  for (const [done, choice] of choices.entries()) {
    const progress = (share: number): void => context.progress((done + share) / choices.length);
    winners.push(await searchWith(choice, space, tuning, { ...context, progress }, tally));
  }
  const kept = indexOfSmallest(winners.map(({ annualisedReturn }) => -annualisedReturn));
  const { candidate, loss, history } = winners[kept];
  if (Number.isNaN(loss)) context.note('No candidate had a fitness other than NaN, so the first one was used.');
  return {
    winner: candidate,
    fitness: choices[kept],
    summary: { ...tally, fitness: finiteOrNull(-loss), history },
  };
}
