// All that `auto` fits before its SVRs: the base, the summary of the other columns and the inputs' scales. Each fold has
// its own. The work is in native/auto.
import { type FlatMatrix, pickRows, pickValues } from '../../core/arrays';
import type { InputColumn } from '../../data/series';
import { addon } from '../../native/addon';
import type { DesignData, DesignRun } from '../../native/design-types';
import { runJob, type Runtime } from '../../native/runtime';
import type { Samples } from '../../svm/samples';
import { ownInputs, SLOT_COUNTS } from './layout';
import { panelSize } from './panel';
import type { Past } from './past';
import { averagingOne, partOf, type Sample, thinned } from './sample';
import type { Design } from './state';

export type FittedDesign = DesignRun & { design: Design };

function dataOf(past: Past, columns: InputColumn[]): DesignData {
  const { values, outcomes, horizon, slots, layout } = past;
  const { lags, spans, season } = layout;
  const own = ownInputs(layout);
  return {
    ...{ values, outcomes, horizon, slots, lags, spans, ownLags: own.lags, ownMeans: own.means },
    ...{ period: season?.period ?? 0, slotCount: season ? SLOT_COUNTS[season.slots] : 0 },
    columns: columns.map((input) => ({ values: past.column(input), isAsStated: input.transform !== undefined })),
  };
}

export async function fitDesign(
  past: Past,
  columns: InputColumn[],
  sample: Sample,
  runtime: Runtime,
): Promise<FittedDesign> {
  const rows = { ...sample, thinned: thinned(sample.rows) };
  const [{ design, ...run }] = await runJob(runtime, (pool) =>
    addon().fitDesign(pool, [dataOf(past, columns)], rows, panelSize(past, columns.length)),
  );
  const readings = design.panel.readings.map(({ column, ...form }) => ({ input: columns[column], ...form }));
  return { ...run, design: { ...design, panel: { ...design.panel, readings } } };
}

export async function runDesign(past: Past, design: Design, runtime: Runtime): Promise<DesignRun> {
  const columns = design.panel.readings.map(({ input }) => input);
  return (await runJob(runtime, (pool) => addon().runDesign(pool, [dataOf(past, columns)], design)))[0];
}

/** The SVRs' inputs on some rows. */
export const inputsOn = ({ inputs }: DesignRun, rows: Uint32Array): FlatMatrix => pickRows(inputs, rows);

/** What the SVRs forecast: the base's errors, in volatilities. */
export const surprisesOn = ({ surprises }: DesignRun, rows: Uint32Array): Float64Array => pickValues(surprises, rows);

export function svrSamples(run: DesignRun, sample: Sample): Samples {
  const { rows, recency } = partOf(sample, thinned(sample.rows.map((_, place) => place)));
  return { x: inputsOn(run, rows), y: surprisesOn(run, rows), weights: averagingOne(recency) };
}
