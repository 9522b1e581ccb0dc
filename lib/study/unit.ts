import { locate } from '../core/errors';
import { deriveSeed } from '../core/hash';
import { invalid } from '../core/wording';
import { before } from '../data/series';
import type { Choice } from '../models/choice';
import type { Fitted, Outputs } from '../models/model';
import type { Runtime } from '../native/runtime';
import { placeOf, type Unit } from './plan';
import type { PoolStage } from './pool-stage';

export interface UnitServices {
  runtime: Runtime;
  pools: PoolStage;
  progress: (share: number) => void;
}

export interface UnitResult {
  outputs: Outputs;
  choice: Choice;
  notes: string[];
  /** These hold for every model that shares the pool. */
  poolNotes: string[];
}

function requireFinite(values: Float64Array, placeOfRow: (row: number) => string): void {
  const row = values.findIndex((value) => !Number.isFinite(value));
  if (row >= 0) throw invalid(placeOfRow(row), 'a finite number', values[row]);
}

/** The model is handed a copy of the rows before its window, and nothing else. */
export async function fitUnit(
  unit: Unit,
  { runtime, pools, progress }: UnitServices,
): Promise<Fitted<unknown> & Pick<UnitResult, 'notes' | 'poolNotes'>> {
  const { entry, exercise, seed, trading, windows } = unit.walk;
  const { trainFrom, validateFrom, testFrom } = windows[unit.window];
  const series = before(unit.walk.series, testFrom);
  requireFinite(series.values, (row) => `${series.name} row ${row}`);
  const notes: string[] = [];
  const poolNotes: string[] = [];
  const fitted = await entry.model.fit(entry.settings, {
    series,
    trainFrom,
    validateFrom,
    seed: deriveSeed(seed, series.name, exercise, entry.label, unit.window),
    trading,
    runtime,
    custom: pools.settings.custom,
    pool: () => pools.poolFor(unit),
    note: (message) => notes.push(message),
    poolNote: (message) => poolNotes.push(message),
    progress,
  });
  return { ...fitted, notes, poolNotes };
}

/** A pure function of the data, the settings and the unit's labels. */
export async function runUnit(unit: Unit, services: UnitServices): Promise<UnitResult> {
  const { entry, series, windows } = unit.walk;
  const { testFrom, testTo } = windows[unit.window];
  try {
    const { state, choice, notes, poolNotes } = await fitUnit(unit, services);
    const context = {
      runtime: services.runtime,
      custom: services.pools.settings.custom,
      note: (message: string) => notes.push(message),
    };
    const outputs = await entry.model.forecast(state, before(series, testTo - 1), testFrom, context);
    for (const kind of ['forecasts', 'positions', 'variances'] as const) {
      // A copy lets go of the longer columns that it may be a view of.
      const values = (outputs[kind] &&= outputs[kind].slice());
      if (values) requireFinite(values, (row) => `The ${kind.slice(0, -1)} for ${series.dates[testFrom + row]}`);
    }
    return { outputs, choice, notes, poolNotes };
  } catch (error) {
    throw locate(error, `${placeOf(unit.walk)}, window from ${series.dates[testFrom]}`);
  }
}
