// Fits the members of the ensemble for good.
import { pace } from '../../core/pace';
import { sum } from '../../stats/moments';
import { pickSamples } from '../../svm/samples';
import { assemble, memberOf } from '../ensemble/ensemble';
import type { Member } from '../ensemble/stored';
import { effectsOf, svrLearner } from '../learners/svr';
import { rowsFrom } from '../splitter';
import { columnsOf, type Preparation, preparedSamples, scalingsAt } from './preparation';
import { sampleOf } from './sampling';
import type { TableModel } from './saved';
import type { TableJob, TableTrial } from './search';
import { squashAt } from './space';

export interface Pick extends TableTrial {
  share: number;
}

interface Refitted {
  member: Member;
  /** By its features. */
  effects: Float64Array;
}

/** The rows of one refit. Samples differ by label, so that an ensemble sees more rows than any of its members. */
export function refitSample(
  { table: { y, classes }, settings }: TableJob,
  size: number,
  label: string | number,
): Uint32Array {
  return sampleOf(rowsFrom(0, y.length), size, classes && y, settings.seed, 'refit', label);
}

async function refitOne(
  job: TableJob,
  preparation: Preparation,
  { point, share }: Pick,
  rows: Uint32Array,
): Promise<Refitted> {
  const squash = squashAt(point);
  const samples = preparedSamples(pickSamples(job.table, rows), preparation, squash);
  const settings = job.machineAt(point, preparation, rows.length);
  const learner = svrLearner();
  const [fit] = await learner.fit(samples, [settings], job.runtime);
  const kept = { ...fit, rows: Array.from(fit.rows, (row) => rows[row]) };
  return {
    member: {
      ...memberOf(learner.form, columnsOf(preparation), kept, share),
      scalings: scalingsAt(preparation, squash),
    },
    effects: await effectsOf(samples, settings, fit, job.runtime),
  };
}

/** Each column's share of the members' effects. All are 0 for a model that predicts a constant. */
function importanceOf(fits: Refitted[], columns: number): Float64Array {
  const importance = new Float64Array(columns);
  for (const { effects, member } of fits)
    member.features.forEach((column, i) => (importance[column] += member.weight * effects[i]));
  const total = sum(importance);
  return importance.map((effect) => (total > 0 && total < Infinity ? effect / total : 0));
}

export async function refit(
  job: TableJob,
  preparation: Preparation,
  picks: Pick[],
  refitRows: number,
): Promise<{ model: TableModel; importance: Float64Array }> {
  const { settings, table, runtime } = job;
  const fits: Refitted[] = [];
  const report = (): void =>
    settings.onProgress?.({ stage: 'refit', completed: fits.length, total: picks.length, loss: picks[0].loss });
  report();
  // One at a time, which bounds the memory. A large fit shares its work with the idle threads.
  const alone = { ...job, runtime: { ...runtime, mostFits: 1 } };
  for (const [index, pick] of picks.entries()) {
    await pace();
    fits.push(await refitOne(alone, preparation, pick, refitSample(job, refitRows, index)));
    report();
  }
  const ensemble = assemble(
    table.x,
    1,
    fits.map(({ member }) => member),
  );
  return {
    model: { ensemble, target: preparation.target, classes: table.classes },
    importance: importanceOf(fits, table.x.columns),
  };
}
