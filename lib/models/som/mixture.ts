// A map that cuts the windows into cells, with one expert per cell.
import { z } from 'zod';
import { pickRows, pickValues, rowsOf, sequence } from '../../core/arrays';
import { anyNumber, chance, integer, numbers, options, rowNumber, type SettingsOf, share } from '../../core/schema';
import { orders } from '../../features/orders';
import type { Examples } from '../../native/learners';
import type { Runtime } from '../../native/runtime';
import { assignCells, growSom, type SomMetric } from '../../native/som';
import { mean } from '../../stats/moments';
import { forwardFolds } from '../../tuning/splitter';
import type { FitContext } from '../model';
import { type Expert, type ExpertKind, expertSchema, predictByExpert } from './experts';
import type { PriceWindows } from './windows';

export const mapShape = {
  window: integer(3, 250).default(10),
  priceWeight: chance.default(0.6),
  leak: share.default(1),
  cells: orders(1, 256).default([1, 16]),
  minRows: integer(5).default(50),
};

export type MapSettings = SettingsOf<typeof mapShape>;

interface Cell {
  prototype: number[];
  rows: number;
  /** From 0 to 1. It rises with the cell's rows and falls with their spread. */
  confidence: number;
  /** A thin or empty cell has none, and uses the global one. */
  expert?: Expert;
}

/** Plain JSON. */
export interface Mixture {
  metric: SomMetric;
  cells: Cell[];
  global: Expert;
}

export const mixtureSchema: z.ZodType<Mixture> = options({
  metric: options({ leak: share, priceWeight: chance }),
  cells: z.array(
    options({ prototype: numbers, rows: rowNumber, confidence: anyNumber, expert: expertSchema.optional() }),
  ),
  global: expertSchema,
});

const EPOCHS_PER_SPLIT = 10;
/** Splits that may fail to improve the validation error before growth ends. */
const PATIENCE = 3;

function examplesOn({ x, y }: PriceWindows, rows: number[]): Examples {
  return { x: pickRows(x, rows), y: pickValues(y, rows) };
}

/** The cell and the forecast change of the price, for the windows from `first` on. */
export async function runMixture(
  { metric, cells, global }: Mixture,
  windows: PriceWindows,
  first: number,
  runtime: Runtime,
): Promise<{ cells: Uint32Array; changes: Float64Array }> {
  const winners = assignCells(
    cells.map(({ prototype }) => prototype),
    windows.shapes,
    metric,
  ).cells.subarray(first);
  const changes = new Float64Array(winners.length);
  for (const cell of new Set(winners)) {
    const rows = [...winners.keys()].filter((i) => winners[i] === cell).map((i) => first + i);
    const outputs = await predictByExpert(cells[cell].expert ?? global, pickRows(windows.x, rows), runtime);
    for (const [i, row] of rows.entries()) changes[row - first] = windows.units[row] && outputs[i] * windows.units[row];
  }
  return { cells: winners, changes };
}

/** Fits on the first `fitted` windows, and grows the map while the error on the validation rows falls. */
export async function fitMixture(
  kind: ExpertKind,
  settings: MapSettings,
  windows: PriceWindows,
  fitted: number,
  context: FitContext,
): Promise<Mixture> {
  const { leak, priceWeight, minRows } = settings;
  const [minCells, maxCells] = settings.cells;
  const { runtime, seed, trainFrom, validateFrom } = context;
  const metric = { leak, priceWeight };
  const fittedRows = sequence(0, fitted - 1);
  const validationRows = sequence(validateFrom - trainFrom, windows.y.length - 1);
  const train = await kind(windows, forwardFolds(1, validationRows[0], validationRows[0] - fitted), seed, runtime);
  const global = await train(examplesOn(windows, fittedRows));
  const x = rowsOf(windows.shapes, 0, fitted);

  async function mixtureOf(prototypes: number[][]): Promise<Mixture> {
    const { cells: winners, distances } = assignCells(prototypes, x, metric);
    const typical = mean(distances) || 1;
    const cells = prototypes.map(async (prototype, cell) => {
      const rows = fittedRows.filter((row) => winners[row] === cell);
      const spread = rows.length > 0 ? mean(pickValues(distances, rows)) / typical : 0;
      const confidence = rows.length / (rows.length + minRows) / (1 + spread);
      const isOwn = rows.length >= minRows && rows.length < fitted;
      return {
        prototype,
        rows: rows.length,
        confidence,
        expert: isOwn ? await train(examplesOn(windows, rows)) : undefined,
      };
    });
    return { metric, cells: await Promise.all(cells), global };
  }

  let best: { mixture: Mixture; error: number } | undefined;
  const maps = await growSom(x, { ...metric, maxCells, epochs: EPOCHS_PER_SPLIT }, runtime);
  for (const prototypes of maps.slice(Math.min(minCells, maps.length) - 1)) {
    const mixture = await mixtureOf(prototypes);
    const { changes } = await runMixture(mixture, windows, validationRows[0], runtime);
    const error = validationRows.reduce(
      (sum, row, i) => sum + (changes[i] - windows.y[row] * windows.units[row]) ** 2,
      0,
    );
    if (!best || error < best.error) best = { mixture, error };
    if (prototypes.length >= best.mixture.cells.length + PATIENCE) break;
  }
  return best?.mixture ?? { metric, cells: [], global };
}
