// Runs the shared tuner on a table.
import { concatenate, type FlatMatrix, isSmaller, requireRoomFor, rowOf } from '../../core/arrays';
import { InputError } from '../../core/errors';
import { deriveSeed } from '../../core/hash';
import { pace } from '../../core/pace';
import type { Runtime } from '../../native/runtime';
import { scaled, unscaled } from '../../stats/scaling';
import { svrLearner } from '../learners/svr';
import type { Fold } from '../splitter';
import { type Trial, tune } from '../tune';
import { POPULATION } from './budget';
import type { TuneSettings } from './options';
import { evolvesScales, type Preparation, prepare, preparedInputs } from './preparation';
import { MIDDLE_SQUASH, SQUASHES } from '../ensemble/scaling';
import { byFold, type LossOf } from './scores';
import { evolvedSpace, gridSpace, type MachineAt, type Point, squashAt } from './space';
import type { TrainingTable } from './training-table';

/** What the stages of one call share. */
export interface TableJob {
  table: TrainingTable;
  settings: TuneSettings;
  machineAt: MachineAt;
  runtime: Runtime;
}

export interface TableTrial {
  point: Point;
  /** How many trials were scored before it. */
  order: number;
  loss: number;
  converged: boolean;
  /** Decision values in y's units, for the test rows of one fold after another. Undefined after an overflow. */
  values?: Float64Array;
}

/** The inputs under each squash, side by side. They enter the addon once, and a candidate reads its own columns. */
async function underEach(squashes: number[], x: FlatMatrix, preparation: Preparation): Promise<FlatMatrix> {
  const width = preparation.inputs.length;
  const columns = squashes.length * width;
  const data = new Float64Array(x.rows * columns);
  for (const [part, squash] of squashes.entries()) {
    await pace();
    const inputs = preparedInputs(x, preparation, squash);
    for (let row = 0; row < x.rows; row++) data.set(rowOf(inputs, row), row * columns + part * width);
  }
  return { rows: x.rows, columns, data };
}

function requireUsable(trials: Trial<Point, unknown>[]): void {
  if (trials.every(({ overflowed }) => overflowed))
    throw new InputError('ERR_OVERFLOW', 'Every trial overflowed. Scale x and y, or choose milder parameters.');
  if (Number.isNaN(trials[0].loss)) throw new InputError('ERR_INVALID_VALUE', 'options.score gave NaN for every trial');
}

/** Gives the distinct trials, best first. */
export async function searchTable(
  job: TableJob,
  folds: Fold[],
  lossOf: LossOf,
  evaluations: number,
): Promise<TableTrial[]> {
  const { table, settings, machineAt, runtime } = job;
  const { space, ...search } = settings.grid ? gridSpace(settings.grid) : evolvedSpace(table, settings);
  const total = 'points' in search ? search.points : evaluations;
  const squashes = evolvesScales(settings) ? SQUASHES : [MIDDLE_SQUASH];
  const rowsIn = (part: keyof Fold): number => folds.reduce((rows, fold) => rows + fold[part].length, 0);
  requireRoomFor((rowsIn('train') + rowsIn('test')) * table.x.columns * squashes.length, 'The rows of all folds');
  requireRoomFor(total * (2 * rowsIn('test') + 16 * table.x.columns), 'The trials');

  const preparations: Preparation[] = [];
  const order = new Map<Point, number>();
  const progress = { stage: 'search' as const, completed: 0, total, loss: NaN };
  settings.onProgress?.({ ...progress });
  const budget = { evaluations, population: POPULATION, generations: Math.ceil(evaluations / POPULATION) };
  const { trials } = await tune(
    {
      ...table,
      space,
      learner: svrLearner(),
      splitter: () => folds,
      async prepareFold({ queries, ...samples }) {
        const preparation = await prepare(samples, table.type, settings, runtime);
        preparations.push(preparation);
        if (!settings.scale && preparation.inputs.length === table.x.columns) return { ...samples, queries };
        return {
          x: await underEach(squashes, samples.x, preparation),
          y: scaled(samples.y, preparation.target),
          weights: samples.weights,
          queries: await underEach(squashes, queries, preparation),
        };
      },
      candidateAt(point: Point, fold) {
        const machine = machineAt(point, preparations[fold], folds[fold].train.length);
        const first = squashes.indexOf(squashAt(point)) * machine.features.length;
        return { ...machine, features: machine.features.map((feature) => first + feature) };
      },
      scorer({ predictions }) {
        const values = concatenate(
          byFold(predictions, folds).map((own, fold) => unscaled(own, preparations[fold].target)),
        );
        return { values, loss: lossOf(values) };
      },
    },
    {
      ...('algorithm' in search
        ? { ...search, ...budget, seed: deriveSeed(settings.seed, 'search') }
        : { batchOf: ({ kernel, gamma, degree, coef0 }: Point) => [kernel, gamma, degree, coef0] }),
      keep: total,
      onTrial({ point, loss }) {
        order.set(point, progress.completed++);
        if (isSmaller(loss, progress.loss)) progress.loss = loss;
        settings.onProgress?.({ ...progress });
      },
    },
    runtime,
  );
  requireUsable(trials);
  return trials.map(({ point, loss, converged, score }) => ({
    point,
    order: order.get(point) ?? 0,
    loss,
    converged,
    values: score?.values,
  }));
}
