// Evolves the SVRs of `auto` through the tuner, and judges how far their mean can be trusted.
import { concatenate, sequence } from '../../core/arrays';
import type { InputColumn } from '../../data/series';
import type { Space } from '../../search/space';
import { finiteOrNull } from '../../stats/test-result';
import { type SvrCandidate, svrLearner } from '../../tuning/learners/svr';
import { blockFolds } from '../../tuning/splitter';
import { tune } from '../../tuning/tune';
import type { SearchSummary } from '../choice';
import type { FitContext } from '../model';
import {
  type BaseForecasts,
  baseOn,
  fitFold,
  inputsOn,
  summarySize,
  surprisesOn,
  svrSamples,
  withSurprises,
} from './design';
import { ownInputs } from './lookback';
import type { Target } from './target';
import { partOf, type Sample } from './sample';

export interface Budget {
  population: number;
  generations: number;
  /** An exact budget, in place of `generations`. */
  evaluations?: number;
  folds: number;
}

/** How many inputs a candidate takes from the front of each group, and its SVR's parameters. */
interface Point {
  lags: number;
  means: number;
  components: number;
  componentLags: number;
  screened: number;
  C: number;
  /** Gamma times the number of inputs. */
  width: number;
  nu: number;
}

/** A count that is listed twice is drawn twice as often. */
const SPACE: Space<Point> = {
  lags: { choice: [0, 0, 1, 1, 2, 3, 4, 6] },
  means: { choice: [0, 0, 1, 2, 3] },
  components: { choice: [0, 0, 1, 2, 4, 6, 8] },
  componentLags: { choice: [1, 1, 2] },
  screened: { choice: [0, 1, 2, 3, 4, 6, 8, 12, 16] },
  C: { log: [1 / 16, 4] },
  width: { log: [1 / 16, 1.5] },
  nu: { real: [0.3, 0.9] },
};

const BREEDING = { tournament: 2, crossover: 'blend', crossoverRate: 0.9, mutationRate: 0.25 } as const;
/** The errors are about 1 in size and many fits are averaged, so a loose fit is as good. */
export const looseSvr = svrLearner({ shared: { tolerance: 0.01 } });
/** Where the signal is strong, even the better half has poor trials. A member's loss is within this of the best. */
const WORST_MEMBER = 1.1;
/** Errors of more volatilities than this count by their size and not by its square, as in Huber's loss. */
const OUTLYING = 2;

function candidateAt(point: Point, target: Target, columns: number): SvrCandidate {
  const [own, summary] = [ownInputs(target.lookback), summarySize(target, columns)];
  const groups = [
    [point.lags, own.lags],
    [point.means, own.means],
    [point.components, summary.components],
    [point.componentLags === 2 ? point.components : 0, summary.components],
    [point.screened, summary.screened],
  ];
  const features: number[] = [];
  let start = 0;
  for (const [wanted, size] of groups) {
    features.push(...sequence(start, start + Math.min(wanted, size) - 1));
    start += size;
  }
  if (features.length === 0) features.push(0);
  return { features: Uint32Array.from(features), C: point.C, gamma: point.width / features.length, nu: point.nu };
}

/** Huber's, weighted. */
function lossOf(predictions: Float64Array, surprises: Float64Array, weights: Float64Array): number {
  let total = 0;
  for (let row = 0; row < surprises.length; row++) {
    const error = Math.abs(surprises[row] - predictions[row]);
    total += weights[row] * (error < OUTLYING ? error * error : OUTLYING * (2 * error - OUTLYING));
  }
  return total;
}

/** James and Stein's factor, from the t statistic of the out-of-fold agreement between predictions and surprises. */
function trustIn(predicted: Float64Array, surprises: Float64Array, weights: Float64Array, horizon: number): number {
  let [total, squares] = [0, 0];
  for (let row = 0; row < surprises.length; row++) {
    const agreement = weights[row] * predicted[row] * Math.min(OUTLYING, Math.max(-OUTLYING, surprises[row]));
    total += agreement;
    squares += agreement ** 2;
  }
  squares *= horizon; // So many neighbouring rows share their shocks.
  return total > Math.sqrt(squares) ? 1 - squares / total ** 2 : 0;
}

/** A fold loses the rows whose outcomes overlap its block on either side, and must keep more than it loses. */
export function canSearch({ rows }: Sample, { folds }: Budget, horizon: number): boolean {
  return rows.length - Math.ceil(rows.length / folds) > 4 * (horizon - 1);
}

export interface Found {
  candidates: SvrCandidate[];
  trust: number;
  summary: SearchSummary;
  /** Of the base and the trusted SVRs together, on each row of the sample. */
  outOfFold: BaseForecasts;
}

export async function searchMembers(
  target: Target,
  columns: InputColumn[],
  sample: Sample,
  { population, generations, evaluations, folds }: Budget,
  context: FitContext,
): Promise<Found> {
  const { horizon, runtime, seed } = context;
  const rows = sample.rows.length;
  // The blocks are in time order, so the folds' surprises line up with the sample.
  const byFold: (BaseForecasts & { surprises: Float64Array })[] = [];
  const all = (kind: keyof (typeof byFold)[number]): Float64Array => concatenate(byFold.map((own) => own[kind]));
  let joined: Float64Array | undefined;
  const surprises = (): Float64Array => (joined ??= all('surprises'));

  const { trials, history, counts, stoppedBy } = await tune(
    {
      // Each fold makes its own inputs and its own target.
      ...{ x: { rows, columns: 0, data: new Float64Array(0) }, y: new Float64Array(rows) },
      ...{ learner: looseSvr, splitter: blockFolds(Math.min(folds, rows), horizon - 1) },
      async prepareFold(_, { train, test }) {
        const [known, held] = [partOf(sample, train), partOf(sample, test).rows];
        const run = await fitFold(target, columns, known, runtime);
        byFold.push({ ...baseOn(run, target, held), surprises: surprisesOn(run, held) });
        return { ...svrSamples(run, known), queries: inputsOn(run, held) };
      },
      space: SPACE,
      candidateAt: (point) => candidateAt(point, target, columns.length),
      scorer: ({ predictions }) => ({ loss: lossOf(predictions, surprises(), sample.recency) }),
    },
    {
      ...{ algorithm: { name: 'ga', ...BREEDING }, population, generations, evaluations, seed },
      keep: Math.min(32, Math.ceil((evaluations ?? population * generations) / 2)),
      onGeneration: (done) =>
        context.progress(evaluations ? done.evaluations / evaluations : done.generation / generations),
    },
    runtime,
  );

  const members = trials.filter(({ loss }) => loss <= WORST_MEMBER * trials[0].loss);
  const baseLoss = lossOf(new Float64Array(rows), surprises(), sample.recency);
  const gain = (loss: number): number | null => finiteOrNull(1 - loss / baseLoss);
  const predicted = new Float64Array(rows);
  for (const { predictions } of members)
    for (let row = 0; row < rows; row++) predicted[row] += predictions[row] / members.length;
  const trust = trustIn(predicted, surprises(), sample.recency, horizon);
  const base = { forecasts: all('forecasts'), volatility: all('volatility') };
  return {
    candidates: members.map(({ candidate }) => candidate),
    trust,
    outOfFold: {
      ...base,
      forecasts: withSurprises(
        base,
        predicted.map((own) => trust * own),
      ),
    },
    summary: { ...counts, fitness: gain(trials[0].loss), history: history.map(gain), stoppedBy },
  };
}
