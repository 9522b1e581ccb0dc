// Fits the members of the ensemble for good.
import { pickColumns, pickRows } from '../../core/arrays';
import { InputError } from '../../core/errors';
import { pace } from '../../core/pace';
import { type SvmMachine, type SvmSettings, withSvmData } from '../../native/svm';
import { sum } from '../../stats/moments';
import { rowsFrom } from '../splitter';
import { columnsOf, type Preparation, preparedSamples, scalingsAt } from './preparation';
import { sampleOf } from './sampling';
import type { EnsembleModel } from './saved';
import type { TableJob, TableTrial } from './search';
import { squashAt } from './space';
import { pickSamples } from './training-table';

export interface Member extends TableTrial {
  share: number;
}

interface Refitted extends SvmSettings, SvmMachine {
  share: number;
  squash: number;
  /** By input. */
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
  { point, share }: Member,
  rows: Uint32Array,
): Promise<Refitted> {
  const squash = squashAt(point);
  const samples = preparedSamples(pickSamples(job.table, rows), preparation, squash);
  const settings = job.machineAt(point, preparation, rows.length);
  return withSvmData(samples, 'simd', job.runtime, async (_, train, effectsOf) => {
    const [machine] = await train([settings]);
    if (machine.overflowed)
      throw new InputError(
        'ERR_OVERFLOW',
        `The refit with C ${settings.C} overflows. Scale x and y, or choose milder parameters.`,
      );
    const effects = await effectsOf({ ...settings, ...machine });
    return {
      ...settings,
      ...machine,
      supportRows: machine.supportRows.map((row) => rows[row]),
      share,
      squash,
      effects,
    };
  });
}

/** Each column's share of the members' effects. All are 0 for a model that predicts a constant. */
function importanceOf(fits: Refitted[], features: number[], columns: number): Float64Array {
  const importance = new Float64Array(columns);
  for (const { effects, share } of fits) features.forEach((column, i) => (importance[column] += share * effects[i]));
  const total = sum(importance);
  return importance.map((effect) => (total > 0 && total < Infinity ? effect / total : 0));
}

/** Members share their support vectors, and those with one squash share its scaling. */
function modelOf({ table }: TableJob, preparation: Preparation, fits: Refitted[]): EnsembleModel {
  const features = columnsOf(preparation);
  const places = new Map<number, number>();
  const placeOf = (row: number): number => places.get(row) ?? places.set(row, places.size).size - 1;
  const squashes = [...new Set(fits.map(({ squash }) => squash))];
  const groups = squashes.map((squash) => ({
    scalings: scalingsAt(preparation, squash),
    members: fits
      .filter((fit) => fit.squash === squash)
      .map(({ share, kernel, gamma, degree, coef0, scales, supportRows, coefficients, intercept }) => ({
        ...{ share, kernel, gamma, degree, coef0, scales, coefficients, intercept },
        vectorRows: Array.from(supportRows, placeOf),
      })),
  }));
  const vectors = pickColumns(pickRows(table.x, [...places.keys()]), features).data;
  return { columns: table.x.columns, features, target: preparation.target, classes: table.classes, vectors, groups };
}

export async function refit(
  job: TableJob,
  preparation: Preparation,
  picks: Member[],
  refitRows: number,
): Promise<{ model: EnsembleModel; importance: Float64Array }> {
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
  const model = modelOf(job, preparation, fits);
  return { model, importance: importanceOf(fits, model.features, table.x.columns) };
}
