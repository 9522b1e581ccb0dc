// Runs the shared tuner on a table.
import { isSmaller, pickRows, requireRoomFor } from '../../core/arrays';
import { InputError } from '../../core/errors';
import { deriveSeed } from '../../core/hash';
import { unscaled } from '../../stats/scaling';
import { svrLearner } from '../learners/svr';
import { type Fold, rowsFrom } from '../splitter';
import { type Trial, tune } from '../tune';
import { POPULATION } from './budget';
import type { TableJob } from './job';
import type { Names } from './names';
import { evolvesScales, inputsUnder, type Preparation, prepare, preparedSamples } from './preparation';
import { MIDDLE_SQUASH, scaledInputs, SQUASHES } from '../ensemble/scaling';
import { byFold, type Judged } from './scores';
import { evolvedSpace, gridSpace, type MachineAt, type Point, squashAt } from './space';

export interface TableTrial {
  point: Point;
  /** How many trials were scored before it. */
  order: number;
  converged: boolean;
  /** Undefined after an overflow. */
  judged?: Judged;
}

function requireUsable(trials: Trial<Point, unknown>[], names: Names): void {
  if (trials.every(({ overflowed }) => overflowed))
    throw new InputError('ERR_OVERFLOW', 'Every trial overflowed. Scale x and y, or choose milder parameters.');
  if (Number.isNaN(trials[0].loss))
    throw new InputError('ERR_INVALID_VALUE', `${names.option('score')} gave NaN for every trial`);
}

/** Gives the distinct trials, best first. */
export async function searchTable(job: TableJob, machineAt: MachineAt): Promise<TableTrial[]> {
  const { table, settings, division, scores, runtime } = job;
  const [{ folds }, { evaluations }, { outputs }] = [job.tests, job.budget, table];
  const { space, ...search } = settings.grid ? gridSpace(settings.grid) : evolvedSpace(table, settings);
  const total = 'points' in search ? search.points : evaluations;
  const squashes = evolvesScales(settings) ? SQUASHES : [MIDDLE_SQUASH];
  const rowsIn = (part: keyof Fold): number => folds.reduce((rows, fold) => rows + fold[part].length, 0);
  requireRoomFor(
    (rowsIn('train') + rowsIn('test')) * table.x.columns * squashes.length * outputs,
    'The rows of all folds',
  );
  requireRoomFor(total * (3 * rowsIn('test') * outputs + 16 * table.x.columns), 'The trials');

  const preparations: Preparation[] = [];
  /** By fold and squash. */
  const features: Uint32Array[][] = [];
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
      async prepareFold(given, { train, test }) {
        const coded = table.categories.length > 0 && job.codedBy(division.folds[preparations.length].train);
        const { queries, ...samples } = coded
          ? { ...given, x: pickRows(coded, train), queries: pickRows(coded, test) }
          : given;
        const preparation = await prepare(samples, table.type, settings, runtime);
        preparations.push(preparation);
        const width = preparation.inputs.length;
        features.push(squashes.map((_, part) => rowsFrom(part * width, (part + 1) * width)));
        if (!settings.scale && preparation.inputs.length === table.x.columns) return { ...samples, queries };
        // The inputs enter the addon once under all squashes, and a candidate reads its own columns.
        return {
          ...(await preparedSamples(samples, preparation, squashes, runtime)),
          queries: await scaledInputs(queries, inputsUnder(preparation, ...squashes), runtime),
        };
      },
      candidateAt(point: Point, fold) {
        const machine = machineAt(point, preparations[fold], folds[fold].train.length);
        machine.features = features[fold][squashes.indexOf(squashAt(point))];
        return machine;
      },
      scorer({ predictions }) {
        const values = predictions.slice();
        byFold(values, folds, outputs).forEach((own, fold) => unscaled(own, preparations[fold].target, own));
        const judged = scores.judge(values);
        return { judged, loss: judged.aim };
      },
    },
    {
      ...('algorithm' in search
        ? { ...search, ...budget, seed: deriveSeed(settings.seed, 'search') }
        : { batchOf: ({ kernel, gamma, degree, coef0 }: Point) => [kernel, gamma, degree, coef0] }),
      keep: total,
      onTrial({ point, score }) {
        const loss = score?.judged.loss ?? NaN;
        order.set(point, progress.completed++);
        if (isSmaller(loss, progress.loss)) progress.loss = loss;
        settings.onProgress?.({ ...progress });
      },
    },
    runtime,
  );
  requireUsable(trials, table.names);
  return trials.map(({ point, converged, score }) => ({
    point,
    order: order.get(point) ?? 0,
    converged,
    judged: score?.judged,
  }));
}
