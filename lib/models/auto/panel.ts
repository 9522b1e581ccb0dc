// The other columns, as a few inputs: their principal components, and the views of them that best explain the base's errors.
import { columnsToMatrix, pickValues, toArray } from '../../core/arrays';
import { pace } from '../../core/pace';
import type { InputColumn } from '../../data/series';
import { scoresOf } from '../../features/components';
import { principalComponents } from '../../native/learners';
import { screenColumns } from '../../native/ridge';
import type { Runtime } from '../../native/runtime';
import { type BaseRun, MILD, penaltyOn, weightsOf } from './base';
import { lagged } from './filters';
import { viewCount } from './layout';
import type { Past } from './past';
import { mainForm, readingOf, viewsOf } from './readings';
import { combined } from './regressors';
import { type Sample, thinned } from './sample';
import type { Panel, Reading } from './state';

const MOST_COMPONENTS = 8;
const MOST_SCREENED = 16;
/** The components are of the columns that screen best, which bounds their cost on a wide panel. */
const MOST_READINGS = 150;
/** Columns are screened in batches of about this many values, which bounds memory and the event loop's wait. */
const BATCH_VALUES = 2 ** 16;

/** It depends on no value, so a candidate reads the same places in every fold. */
export function panelSize(past: Past, columns: number): { components: number; screened: number } {
  return {
    components: columns > 2 ? Math.min(MOST_COMPONENTS, columns) : 0,
    screened: Math.min(MOST_SCREENED, columns * viewCount(past.layout)),
  };
}

interface RankedView {
  reading: Reading;
  view: number;
  strength: number;
  coefficients: Float64Array;
}

/** Best first, by what each adds to the base's regressors. */
async function rankViews(
  inputs: InputColumn[],
  past: Past,
  run: BaseRun,
  sample: Sample,
  runtime: Runtime,
): Promise<RankedView[]> {
  const columns = run.regressors.map(({ values }) => values);
  const regression = { columns, y: run.errors, rows: sample.rows, weights: weightsOf(run, sample) };
  const [views, batch] = [viewCount(past.layout), Math.ceil(BATCH_VALUES / past.values.length)];
  const ranked: RankedView[] = [];
  for (let from = 0; from < inputs.length; from += batch) {
    const readings = inputs.slice(from, from + batch).map((input) => readingOf(input, past, sample.rows));
    await pace();
    const candidates = readings.flatMap((reading) => viewsOf(reading, past));
    const screening = await screenColumns(regression, penaltyOn(run.regressors, MILD), candidates, runtime);
    screening.correlations.forEach((correlation, i) => {
      const coefficients = screening.coefficients.subarray(i * columns.length, (i + 1) * columns.length);
      ranked.push({
        reading: readings[Math.floor(i / views)],
        view: i % views,
        strength: Math.abs(correlation),
        coefficients,
      });
    });
  }
  return ranked.sort((a, b) => b.strength - a.strength);
}

async function mainForms(readings: Reading[], past: Past): Promise<Float64Array[]> {
  const forms: Float64Array[] = [];
  for (const reading of readings) {
    await pace();
    forms.push(mainForm(reading, past));
  }
  return forms;
}

export async function fitPanel(
  inputs: InputColumn[],
  past: Past,
  run: BaseRun,
  sample: Sample,
  runtime: Runtime,
): Promise<Panel> {
  if (inputs.length === 0) return { readings: [], loadings: [], screened: [] };
  const size = panelSize(past, inputs.length);
  const ranked = await rankViews(inputs, past, run, sample, runtime);
  const readings = [...new Set(ranked.map(({ reading }) => reading))].slice(0, MOST_READINGS);
  const screened = ranked.slice(0, size.screened).map(({ reading, view, coefficients }) => ({
    reading: readings.indexOf(reading),
    view,
    coefficients: toArray(coefficients),
  }));
  if (size.components === 0) return { readings, loadings: [], screened };

  const rows = thinned(sample.rows);
  const forms = (await mainForms(readings, past)).map((form) => pickValues(form, rows));
  const components = await principalComponents(columnsToMatrix(forms), runtime);
  // A component without variance is rounding, which standardising would blow up.
  const loadings = components
    .slice(0, size.components)
    .map(({ variance, loadings: own }) => Array.from(own, (loading) => (variance > 1e-9 ? loading : 0)));
  return { readings, loadings, screened };
}

/** Each component's last value, then each one's value before that. */
export async function componentInputs({ readings, loadings }: Panel, past: Past): Promise<Float64Array[]> {
  const forms = loadings.length > 0 ? await mainForms(readings, past) : [];
  const scores: Float64Array[] = [];
  for (const component of loadings) {
    await pace();
    scores.push(scoresOf(component, forms));
  }
  return [1, 2].flatMap((lag) => scores.map((values) => lagged(values, lag)));
}

export function screenedInput(
  { reading, view, coefficients }: Panel['screened'][number],
  { readings }: Panel,
  past: Past,
  { regressors }: BaseRun,
): Float64Array {
  const values = viewsOf(readings[reading], past)[view];
  return combined(regressors, coefficients).map((known, row) => values[row] - known);
}
