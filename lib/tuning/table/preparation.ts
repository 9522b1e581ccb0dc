// All that is learnt from a set of rows before candidates are fitted on them. Each fold has its own.
import { pick, sequence } from '../../core/arrays';
import type { Runtime } from '../../native/runtime';
import { mean } from '../../stats/moments';
import { type Scale, scaled, standardScale, UNSCALED } from '../../stats/scaling';
import { outputsOf, pickSamples, type Samples } from '../../svm/samples';
import { allFeatures } from '../../svm/settings';
import { effectsOf, svrLearner } from '../learners/svr';
import { rowsFrom } from '../splitter';
import { classesBy } from './classes';
import type { TuneSettings } from './options';
import { sampleOf } from './sampling';
import {
  type ColumnScaling,
  type Inputs,
  MIDDLE_SQUASH,
  scaledInputs,
  scalingsOf,
  SQUASHES,
} from '../ensemble/scaling';
import type { TrainingTable } from './training-table';

interface Input {
  column: number;
  /** One for each of `SQUASHES`. */
  scalings: ColumnScaling[];
  /** How much the column matters to a pilot fit, with a root mean square of 1 over the inputs. */
  relevance: number;
}

export interface Preparation {
  /** The columns to read, in rising order. */
  inputs: Input[];
  /** The columns that never vary. */
  constant: number[];
  target: Scale;
  isScaled: boolean;
}

const PILOT = { C: 4, gammaTimesInputs: 1.5, nu: 0.6, tolerance: 0.01, rounds: 3, mostRows: 3000 };
/** A pilot may overlook a column, so none sinks too far for the search to raise it. */
const LEAST_RELEVANCE = 0.01;

/** Whether the search goes beyond the parameters of `fitSvr`. */
export const evolvesScales = ({ scale, grid }: TuneSettings): boolean => scale && !grid;

/** Brings their root mean square to 1, in place. */
export function toUnitSize(values: Float64Array): Float64Array {
  const size = Math.sqrt(values.reduce((total, value) => total + value ** 2, 0) / values.length);
  for (let i = 0; i < values.length; i++) values[i] = size > 0 ? values[i] / size : 1;
  return values;
}

/** The inputs under each of the squashes, side by side. */
export function inputsUnder({ inputs, isScaled }: Preparation, ...squashes: number[]): Inputs {
  const features = squashes.flatMap(() => inputs.map(({ column }) => column));
  if (!isScaled) return { features };
  return {
    features,
    scalings: squashes.flatMap((squash) => inputs.map(({ scalings }) => scalings[SQUASHES.indexOf(squash)])),
  };
}

export async function preparedSamples(
  { x, y, weights }: Samples,
  preparation: Preparation,
  squashes: number[],
  runtime: Runtime,
): Promise<Samples> {
  return {
    x: await scaledInputs(x, inputsUnder(preparation, ...squashes), runtime),
    y: scaled(y, preparation.target),
    weights,
  };
}

/**
 * Fits a pilot machine, scales each column by its effect on it, and repeats. A search alone would need many more
 * trials to find the few columns that matter among many. Each round also drops the weakest, until `most` are left.
 */
async function rankedInputs(
  samples: Samples,
  start: Preparation,
  type: TrainingTable['type'],
  most: number,
  runtime: Runtime,
): Promise<Input[]> {
  const { inputs } = start;
  const prepared = await preparedSamples(samples, start, [MIDDLE_SQUASH], runtime);
  const typical = samples.weights ? mean(samples.weights) : 1;
  let features = allFeatures(inputs.length);
  let scales: Float64Array = new Float64Array(inputs.length).fill(1);
  for (const round of sequence(1, PILOT.rounds)) {
    const parameters = { ...PILOT, type, C: PILOT.C / typical, gamma: PILOT.gammaTimesInputs / features.length };
    const settings = { ...parameters, features, scales };
    const [fit] = await svrLearner().fit(prepared, [settings], runtime);
    const effects = await effectsOf(prepared, settings, fit, runtime);
    const size = Math.round(inputs.length * (most / inputs.length) ** (round / PILOT.rounds));
    const kept = Uint32Array.from(effects.keys())
      .sort((a, b) => effects[b] - effects[a])
      .slice(0, size)
      .sort();
    features = Uint32Array.from(pick([...features], kept));
    scales = toUnitSize(Float64Array.from(kept, (i) => Math.sqrt(effects[i]))).map((own) =>
      Math.max(own, LEAST_RELEVANCE),
    );
  }
  return Array.from(features, (feature, i) => ({ ...inputs[feature], relevance: scales[i] }));
}

export async function prepare(
  samples: Samples,
  type: TrainingTable['type'],
  settings: TuneSettings,
  runtime: Runtime,
): Promise<Preparation> {
  const { x, y } = samples;
  const all = (await scalingsOf(x, SQUASHES, runtime)).map((scalings, column): Input => ({
    column,
    scalings,
    relevance: 1,
  }));
  const varying = all.filter(({ scalings }) => scalings[0].gain > 0);
  const constant = all.filter(({ scalings }) => scalings[0].gain === 0).map(({ column }) => column);
  const target = type === 'c' ? UNSCALED : standardScale(y);
  // A machine needs a column, even one that tells nothing.
  const start = { inputs: varying.length > 0 ? varying : all.slice(0, 1), constant, target, isScaled: true };
  const { scale, seed, maxInputs = x.columns } = settings;
  const pilotRows = sampleOf(
    rowsFrom(0, x.rows),
    PILOT.mostRows,
    type === 'c' ? classesBy(y, outputsOf(samples)) : undefined,
    seed,
    'pilot',
  );
  let inputs = scale ? start.inputs : all;
  if (evolvesScales(settings) || maxInputs < inputs.length) {
    const most = Math.min(maxInputs, start.inputs.length);
    inputs = await rankedInputs(pickSamples(samples, pilotRows), start, type, most, runtime);
  }
  return { inputs, constant, target: scale ? target : UNSCALED, isScaled: scale };
}
