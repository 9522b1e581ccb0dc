// All that `auto` fits before its SVRs: the base, the summary of the other columns and the inputs' scales. Each fold has
// its own. The work is in native/auto.
import { type FlatMatrix, pickRows, pickValues } from '../../core/arrays';
import type { InputColumn } from '../../data/series';
import { fitDesignOn, fitFoldOn, runDesignOn } from '../../native/design';
import type { DesignData, DesignFit, DesignRun, FittingRows, FoldFit, SummarySize } from '../../native/design-types';
import type { Runtime } from '../../native/runtime';
import type { Samples } from '../../svm/samples';
import { ownInputs, SLOT_COUNTS, viewCount } from './lookback';
import type { Target } from './target';
import { averagingOne, partOf, type Sample, thinned } from './sample';
import type { Design } from './state';

const MOST_COMPONENTS = 8;
const MOST_SCREENED = 16;

/** It depends on no value, so a candidate reads the same places in every fold. */
export function summarySize({ lookback }: Target, columns: number): SummarySize {
  return {
    components: columns > 2 ? Math.min(MOST_COMPONENTS, columns) : 0,
    screened: Math.min(MOST_SCREENED, columns * viewCount(lookback)),
  };
}

function dataOf(target: Target, columns: InputColumn[]): DesignData {
  const { values, outcomes, horizon, slots, lookback } = target;
  const { lags, spans, season } = lookback;
  const own = ownInputs(lookback);
  return {
    ...{ values, outcomes, horizon, slots, lags, spans, ownLags: own.lags, ownMeans: own.means },
    ...{ period: season?.period ?? 0, slotCount: season ? SLOT_COUNTS[season.slots] : 0 },
    columns: columns.map((input) => target.column(input)),
    asStated: Uint32Array.from(columns.keys()).filter((i) => columns[i].transform !== undefined),
  };
}

const rowsOf = (sample: Sample): FittingRows => ({ ...sample, thinned: thinned(sample.rows) });

/** For a fit that is only scored. */
export function fitFold(target: Target, columns: InputColumn[], sample: Sample, runtime: Runtime): Promise<FoldFit> {
  return fitFoldOn(dataOf(target, columns), rowsOf(sample), summarySize(target, columns.length), runtime);
}

export async function fitDesign(
  target: Target,
  columns: InputColumn[],
  sample: Sample,
  runtime: Runtime,
): Promise<{ run: DesignFit; design: Design }> {
  const run = await fitDesignOn(dataOf(target, columns), rowsOf(sample), summarySize(target, columns.length), runtime);
  const forms = run.summary.forms.map(({ column, ...form }) => ({ input: columns[column], ...form }));
  return { run, design: { base: run.base, summary: { ...run.summary, forms }, scales: run.scales } };
}

export function runDesign(target: Target, design: Design, runtime: Runtime): Promise<DesignRun> {
  const columns = design.summary.forms.map(({ input }) => input);
  return runDesignOn(dataOf(target, columns), design, runtime);
}

/** The SVRs' inputs on some rows. */
export const inputsOn = ({ inputs }: DesignRun, rows: Uint32Array): FlatMatrix => pickRows(inputs, rows);

/** What the SVRs forecast: the base's errors, in volatilities. */
export const surprisesOn = ({ surprises }: DesignRun, rows: Uint32Array): Float64Array => pickValues(surprises, rows);

export function svrSamples(run: DesignRun, sample: Sample): Samples {
  const { rows, recency } = partOf(sample, thinned(sample.rows.map((_, place) => place)));
  return { x: inputsOn(run, rows), y: surprisesOn(run, rows), weights: averagingOne(recency) };
}

/** In the units of the outcomes. */
export interface BaseForecasts {
  forecasts: Float64Array;
  /** How large each error is expected to be. */
  volatility: Float64Array;
}

export function baseOn(run: FoldFit, { values, summed }: Target, rows: Uint32Array): BaseForecasts {
  const { anchor, scale, outcomeScale: { centre, spread } = scale } = run.base;
  const lastOf = (row: number): number => (anchor ? values[Math.max(0, row - 1)] : 0);
  return {
    forecasts: pickValues(run.forecasts, rows).map((own, i) => summed * (lastOf(rows[i]) + centre + spread * own)),
    volatility: pickValues(run.volatility, rows).map((own) => summed * spread * own),
  };
}

export const withSurprises = ({ forecasts, volatility }: BaseForecasts, surprises: Float64Array): Float64Array =>
  forecasts.map((forecast, i) => forecast + volatility[i] * surprises[i]);
