// Trains and runs the addon's non-linear learners on lags of a series.
import { InputError } from '../../core/errors';
import { deriveSeed } from '../../core/hash';
import { outcomesOf } from '../../data/outcomes';
import { impliedChanges, type InputColumn, type Series } from '../../data/series';
import {
  applyLearners,
  describeFormula,
  type Examples,
  learn,
  type Nonlinear,
  type NonlinearType,
  type NonlinearSpec,
  recur,
} from '../../native/learners';
import { sum } from '../../stats/moments';
import { scaled, scaledMatrix, standardScale, unscaled } from '../../stats/scaling';
import { type LagTerm, lagTerms, presentIn, termName, termValues } from '../lags';
import type { ScoredPredictor, FitRows, ForecastRows, LearnerPredictor } from './predictor';

/** One point of a family's small search. */
export interface LearnerChoice extends Partial<
  Pick<NonlinearSpec, 'population' | 'rounds' | 'learningRate' | 'momentum'>
> {
  name: string;
  lags: number;
  size: number;
  parameters: Record<string, number>;
}

/** What all the choices of one search share. */
export interface LearnerOptions extends Pick<LearnerPredictor, 'emphasis'> {
  columns?: InputColumn[];
  chooseBy?: 'error' | 'return';
}

/** The last rows of a fit stop its training and choose among its choices. */
const HELD_OUT_SHARE = 0.2;

/** The addon's own limit. */
const MOST_PRODUCTS = 1_000_000;

/** A higher-order network has a weight for every product of up to `size` inputs. `series` counts the target too. */
export function requireFewProducts(type: NonlinearType, lags: number, size: number, series = 1): void {
  if (type !== 'honn') return;
  let products = 1;
  for (let order = 1; order <= size; order++) products = (products * (lags * series + order)) / order;
  if (products <= MOST_PRODUCTS) return;
  const columns = series > 1 ? ` on ${series} columns` : '';
  throw new InputError(
    'ERR_TOO_LARGE',
    `honn with lags ${lags} and size ${size}${columns} has ${products} products of inputs; the limit is ${MOST_PRODUCTS}. Lower lags or size.`,
  );
}

const termsOf = (columns: InputColumn[], lags: number): LagTerm[] => lagTerms([undefined, ...columns], lags);

type Scales = Pick<LearnerPredictor, 'scales' | 'outcomeScale' | 'emphasis'>;

function examplesOf(
  { series, origin, horizon }: Pick<FitRows, 'series' | 'origin' | 'horizon'>,
  rows: number,
  terms: LagTerm[],
  { scales, outcomeScale = scales[0], emphasis = 1 }: Scales,
): Examples {
  const x = scaledMatrix(
    terms.map((term) => termValues(term, series, origin)),
    terms.map(({ lag }, i) => {
      const { centre, spread } = scales[i % scales.length];
      return { centre, spread: spread * emphasis ** ((lag - 1) / 2) };
    }),
    rows,
  );
  return { x, y: scaled(outcomesOf(series, horizon).subarray(origin), outcomeScale), gap: horizon - 1 };
}

/** Products of inputs explode on an outlier, so a forecast may leave the fitted range by its width at most. */
function limitsOf(values: Float64Array): [number, number] {
  const [low, high] = [values.reduce((a, b) => Math.min(a, b)), values.reduce((a, b) => Math.max(a, b))];
  return [low - (high - low), high + (high - low)];
}

/** In the series' own units, with the standardising spelt out. */
function formulaOf(
  learner: Nonlinear,
  terms: LagTerm[],
  { scales, outcomeScale = scales[0] }: Scales,
  series: Series,
): string {
  const short = (value: number): string => String(Number(value.toPrecision(6)));
  const plus = (value: number): string => `${value < 0 ? '-' : '+'} ${short(Math.abs(value))}`;
  const names = terms.map((term, i) => {
    const { centre, spread } = scales[i % scales.length];
    return `((${termName(term, series)} ${plus(-centre)}) / ${short(spread)})`;
  });
  const { offset, slope, expression } = describeFormula(learner, names);
  const { centre, spread } = outcomeScale;
  return `${short(centre + spread * offset)} ${plus(spread * slope)} * ${expression}`;
}

/** Minus what following each learner's direction would have gained on the last `heldOut` outcomes, before costs. */
async function tradingLosses(members: LearnerPredictor[], heldOut: number, rows: FitRows): Promise<number[]> {
  const { series, horizon } = rows;
  const outcomes = outcomesOf(series, horizon);
  const first = outcomes.length - heldOut;
  const changes = impliedChanges(series, outcomes.subarray(first), first);
  return (await forecastLearners(members, { ...rows, first })).map((forecasts) => {
    const calls = impliedChanges(series, forecasts.subarray(0, heldOut), first);
    return -sum(calls.map((call, row) => Math.sign(call) * changes[row]));
  });
}

export async function fitLearners(
  type: NonlinearType,
  choices: LearnerChoice[],
  { columns: others = [], chooseBy, emphasis }: LearnerOptions,
  rows: FitRows,
): Promise<ScoredPredictor[]> {
  const { series, origin, horizon, seed, runtime } = rows;
  const target = outcomesOf(series, horizon).subarray(origin);
  const mostLags = Math.max(...choices.map(({ lags }) => lags));
  const columns = presentIn(series, others, origin - mostLags).filter(({ column }) => column !== series.name);
  const scales = [
    series.values.subarray(origin),
    ...columns.map((input) => termValues({ input, lag: 1 }, series, origin)),
  ].map(standardScale);
  for (const { lags, size } of choices) requireFewProducts(type, lags, size, scales.length);
  const scaling = {
    scales,
    ...(horizon > 1 && { outcomeScale: standardScale(target) }),
    ...(emphasis && { emphasis }),
  };
  const heldOut = Math.ceil(HELD_OUT_SHARE * (target.length - (horizon - 1)));
  const terms = termsOf(columns, mostLags);
  const specs = choices.map(({ lags, size, population = 0, rounds = 0, learningRate = 0, momentum = 0 }) => ({
    type,
    inputs: lags * scales.length,
    size,
    heldOut,
    population,
    rounds,
    learningRate,
    momentum,
    seed: deriveSeed(seed, type, lags, size),
  }));
  const learned = await learn(specs, examplesOf(rows, target.length, terms, scaling), runtime);
  const limits = limitsOf(target);
  const members = learned.map(({ learner }): LearnerPredictor => ({
    kind: 'learner',
    learner,
    columns,
    ...scaling,
    limits,
  }));
  const scores =
    chooseBy === 'return' ? await tradingLosses(members, heldOut, rows) : learned.map(({ score }) => score);
  return learned.map(({ learner }, i) => ({
    predictor: { name: choices[i].name, ...members[i] },
    score: scores[i],
    parameters: {
      ...choices[i].parameters,
      ...(emphasis && { emphasis }),
      ...((type === 'gp' || type === 'gep') && { formula: formulaOf(learner, terms, scaling, series) }),
    },
  }));
}

/** What a row's forecast reads beside that row's own inputs. */
export function recallOf(type: NonlinearType): 'rows' | 'state' | 'nothing' {
  return type === 'knn' ? 'rows' : type === 'rnn' || type === 'rnn-sigmoid' ? 'state' : 'nothing';
}

/** A recurrent network as it stood before `row`. */
interface Recalled {
  row: number;
  memory: Float64Array;
}

/** The predictors must read the same columns, recall alike, and have been fitted on the same rows. */
export async function forecastLearners(
  members: LearnerPredictor[],
  { series, origin, first, horizon, runtime, memory }: ForecastRows,
): Promise<Float64Array[]> {
  const [{ columns, scales, outcomeScale = scales[0], limits }] = members;
  const learners = members.map(({ learner }) => learner);
  const terms = termsOf(columns, Math.max(...learners.map(({ inputs }) => inputs)) / scales.length);
  const end = series.values.length + 1;
  const examplesFrom = (row: number): Examples =>
    examplesOf({ series, origin: row, horizon }, end - row, terms, members[0]);

  function goOn(network: Nonlinear): Float64Array {
    const recalled = memory?.get(network) as Recalled | undefined;
    const known = recalled?.row === first ? recalled : undefined;
    const run = recur(network, examplesFrom(known ? first : origin).x, known?.memory);
    memory?.set(network, { row: end, memory: run.memory });
    return run.outputs.subarray(first - end);
  }

  const recall = recallOf(learners[0].type);
  const start = recall === 'nothing' ? first : origin;
  const outputs =
    recall === 'state' && memory
      ? learners.map(goOn)
      : await applyLearners(learners, examplesFrom(start), first - start, runtime);
  return outputs.map((output) =>
    unscaled(output, outcomeScale).map((value) => Math.min(limits[1], Math.max(limits[0], value))),
  );
}
