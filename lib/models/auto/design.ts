// All that `auto` fits before its SVRs: the base, the panel and the inputs' scales. Each fold has its own.
import { columnsToMatrix, type FlatMatrix, pickValues } from '../../core/arrays';
import { pace } from '../../core/pace';
import type { InputColumn } from '../../data/series';
import type { Runtime } from '../../native/runtime';
import type { Samples } from '../../svm/samples';
import { type BaseRun, fitBase, runBase } from './base';
import { robustScale, standardised } from './filters';
import { ownInputs } from './layout';
import { componentInputs, fitPanel, screenedInput } from './panel';
import type { Past } from './past';
import { averagingOne, partOf, type Sample, thinned } from './sample';
import type { Design, Panel } from './state';

/** A design on every row of a past, and on the row after it. */
export interface DesignRun extends BaseRun {
  design: Design;
  /** Of the SVRs, not yet scaled: lags, means, components, their earlier values, and screened views of columns. */
  inputs: Float64Array[];
}

async function inputsOf(panel: Panel, past: Past, run: BaseRun): Promise<Float64Array[]> {
  const { lags, means } = ownInputs(past.layout);
  const ofKind = (wanted: string): Float64Array[] =>
    run.regressors.filter(({ kind }) => kind === wanted).map(({ values }) => values);
  const inputs = [
    ...ofKind('lag').slice(0, lags),
    ...ofKind('mean').slice(0, means),
    ...(await componentInputs(panel, past)),
  ];
  for (const screened of panel.screened) {
    await pace();
    inputs.push(screenedInput(screened, panel, past, run));
  }
  return inputs;
}

export async function fitDesign(
  past: Past,
  columns: InputColumn[],
  sample: Sample,
  runtime: Runtime,
): Promise<DesignRun> {
  const { base, run } = await fitBase(past, sample, runtime);
  const panel = await fitPanel(columns, past, run, sample, runtime);
  const inputs = await inputsOf(panel, past, run);
  const rows = thinned(sample.rows);
  return { ...run, inputs, design: { base, panel, scales: inputs.map((values) => robustScale(values, rows)) } };
}

export async function runDesign(past: Past, design: Design): Promise<DesignRun> {
  const run = runBase(past, design.base);
  return { ...run, design, inputs: await inputsOf(design.panel, past, run) };
}

/** The SVRs' inputs on some rows. */
export function inputsOn({ inputs, design }: DesignRun, rows: Uint32Array): FlatMatrix {
  return columnsToMatrix(design.scales.map((scale, i) => standardised(pickValues(inputs[i], rows), scale)));
}

/** What the SVRs forecast: the base's errors, in volatilities. */
export function surprisesOn({ errors, volatility }: BaseRun, rows: Uint32Array): Float64Array {
  return Float64Array.from(rows, (row) => errors[row] / volatility[row]);
}

export function svrSamples(run: DesignRun, sample: Sample): Samples {
  const { rows, recency } = partOf(sample, thinned(sample.rows.map((_, place) => place)));
  return { x: inputsOn(run, rows), y: surprisesOn(run, rows), weights: averagingOne(recency) };
}
