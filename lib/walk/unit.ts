import { locate } from '../core/errors';
import { deriveSeed } from '../core/hash';
import { packageVersion } from '../core/package';
import type { Format } from '../core/sealed';
import { invalid } from '../core/wording';
import { before } from '../data/series';
import type { Choice } from '../models/choice';
import type { Fitted } from '../models/model';
import type { Runtime } from '../native/runtime';
import type { Outputs } from '../trading/strategy';
import { placeOfUnit, type Unit } from './plan';
import type { PoolStage } from './pool-cache';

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
  /** The version and instruction set that computed it. */
  maker: string;
}

/** Of a result in a checkpoint or on a queue. */
export const UNIT_FORMAT: Format = { format: 'krillcast-unit', formatVersion: 1 };

export function makerOf({ instructionSet }: Runtime): string {
  return `krillcast ${packageVersion()} on ${instructionSet}`;
}

function requireFinite(values: Float64Array, placeOfRow: (row: number) => string): void {
  const row = values.findIndex((value) => !Number.isFinite(value));
  if (row >= 0) throw invalid(placeOfRow(row), 'a finite number', values[row]);
}

/** Copies, which let go of the longer columns that they may be views of. */
export function checkedOutputs(outputs: Outputs, nameOfRow: (row: number) => string): Outputs {
  const checked = (kind: keyof Outputs): Float64Array | undefined => {
    const values = outputs[kind]?.slice();
    if (values) requireFinite(values, (row) => `The ${kind.slice(0, -1)} for ${nameOfRow(row)}`);
    return values;
  };
  return { forecasts: checked('forecasts'), positions: checked('positions'), variances: checked('variances') };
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
    return {
      outputs: checkedOutputs(outputs, (row) => series.dates[testFrom + row]),
      ...{ choice, notes, poolNotes, maker: makerOf(services.runtime) },
    };
  } catch (error) {
    throw locate(error, placeOfUnit(unit));
  }
}
