// Under `global: true`, one line through the errors of all targets' bases. It reads each target's own lags and means, and
// the last value of each column that the study names, such as a feature.
import { groupBy, rowOf } from '../../core/arrays';
import type { InputColumn } from '../../data/series';
import { fitPooledLine } from '../../native/design';
import type { DesignRun } from '../../native/design-types';
import type { Runtime } from '../../native/runtime';
import { UNSCALED } from '../../stats/scaling';
import type { SharedContext } from '../model';
import { fitDesign, inputsOn, runDesign, surprisesOn } from './design';
import { ownInputs } from './lookback';
import { isAmple, sampleOf, trainingRows } from './sample';
import type { Design, PooledLine } from './state';
import { columnsFor, type Target } from './target';

/** Of all targets together. Each gives its latest. */
const MOST_ROWS = 500_000;

/** By horizon, and by the inputs that some targets have in common. */
export type PooledLines = Record<string, number[] | undefined>;

/** A glob stands for other columns in each target, so only the named ones are pooled. */
const namedForms = ({ summary }: Design, entries: InputColumn[]): number[] =>
  entries
    .map(({ column }) => summary.forms.findIndex(({ input }) => input.column === column))
    .filter((form) => form >= 0);

function keyFor({ lookback, horizon }: Target, design: Design, forms: number[]): string {
  return JSON.stringify([horizon, ownInputs(lookback), forms.map((form) => design.summary.forms[form].input.column)]);
}

/** The design with the line's inputs in place of the SVRs'. */
function runFor(target: Target, { base, summary }: Design, forms: number[], runtime: Runtime): Promise<DesignRun> {
  const screened = forms.map((_, form) => ({ form, view: 0, coefficients: base.coefficients.map(() => 0) }));
  const { lags, means } = ownInputs(target.lookback);
  const scales = Array.from({ length: lags + means + forms.length }, () => UNSCALED);
  return runDesign(
    target,
    { base, summary: { forms: forms.map((form) => summary.forms[form]), loadings: [], screened }, scales },
    runtime,
  );
}

export async function fitPooledLines(entries: InputColumn[], context: SharedContext): Promise<PooledLines> {
  const { targets, horizons, runtime } = context;
  const lines: PooledLines = {};
  const mostRows = Math.ceil(MOST_ROWS / targets.length);
  for (const horizon of horizons) {
    const parts = [];
    for (const { series, trainFrom } of targets) {
      const named = columnsFor(series, entries, trainFrom).filter((own) =>
        entries.some(({ column }) => column === own.column),
      );
      const training = trainingRows(series, trainFrom, horizon);
      if (!training || !isAmple(training.sample, named)) continue;
      const { target, sample } = training;
      const held = sample.rows.subarray(-Math.ceil(Math.min(sample.rows.length, mostRows) / 3));
      const earlier = sampleOf(sample.rows[0], Math.max(sample.rows[0] + 2, held[0] - (horizon - 1)));
      const { design } = await fitDesign(target, named, earlier, runtime);
      const forms = namedForms(design, entries);
      const [run, rows] = [await runFor(target, design, forms, runtime), sample.rows.subarray(-mostRows)];
      const forecasts = Float64Array.from(held, (row) => run.forecasts[row] / run.volatility[row]);
      parts.push({
        key: keyFor(target, design, forms),
        inputs: inputsOn(run, rows),
        surprises: surprisesOn(run, rows),
        forecasts,
      });
    }
    for (const own of groupBy(parts, ({ key }) => key).filter(({ length }) => length > 1))
      lines[own[0].key] = Array.from(await fitPooledLine(own, horizon, runtime));
  }
  return lines;
}

/** The line that suits a target, times `weight`. */
export function lineFor(
  lines: PooledLines,
  entries: InputColumn[],
  target: Target,
  design: Design,
  weight: number,
): PooledLine | undefined {
  const forms = namedForms(design, entries);
  const slopes = lines[keyFor(target, design, forms)];
  return slopes && { forms, slopes: slopes.map((slope) => weight * slope) };
}

/** In volatilities. */
export async function runLine(
  { forms, slopes }: PooledLine,
  target: Target,
  design: Design,
  rows: Uint32Array,
  runtime: Runtime,
): Promise<Float64Array> {
  const { inputs, forecasts, volatility } = await runFor(target, design, forms, runtime);
  const own = slopes[inputs.columns];
  return Float64Array.from(rows, (row) =>
    rowOf(inputs, row).reduce((total, input, k) => total + slopes[k] * input, (own * forecasts[row]) / volatility[row]),
  );
}
