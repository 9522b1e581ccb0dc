import { concatenate } from '../core/arrays';
import { locate, messageOf, throwIfAborted } from '../core/errors';
import { deriveSeed } from '../core/hash';
import { packageVersion } from '../core/package';
import { invalid } from '../core/wording';
import type { Choice } from '../models/choice';
import type { Runtime } from '../native/runtime';
import type { Outputs } from '../trading/strategy';
import { type InSampleMeasures, measureInSample } from './in-sample';
import { requireKnown } from './known-ahead';
import { atEachHorizon, placeOfWindow, type Run, type Unit } from './plan';
import type { PoolCache } from './pool-cache';
import { forecastFrom, rowsFor, type Standing, startOf } from './reach';

export interface UnitServices {
  runtime: Runtime;
  pools: Pick<PoolCache, 'settings' | 'poolFor'>;
  progress: (share: number) => void;
}

/** Of one horizon. */
export interface UnitResult {
  outputs: Outputs;
  choice: Choice;
  /** Of a run's first window, if the study asks. */
  inSample?: InSampleMeasures;
  /** Of a run's `lastFit`: the outputs after its window, up to that of the row after the series, or else why there are none. */
  coming?: Outputs;
  whyNoComing?: string;
  notes: string[];
  /** These hold for every model that shares the pool. */
  poolNotes: string[];
  /** The version and instruction set that computed it. */
  build: string;
}

export function buildOf({ instructionSet }: Runtime): string {
  return `krillcast ${packageVersion()} on ${instructionSet}`;
}

function requireFinite(values: Float64Array, placeOfRow: (row: number) => string): void {
  const row = values.findIndex((value) => !Number.isFinite(value));
  if (row >= 0) throw invalid(placeOfRow(row), 'a finite number', values[row]);
}

/** Joined into copies, which let go of the longer columns that they may be views of. */
export function checkedOutputs(pieces: Outputs[], rows: number, nameOfRow: (row: number) => string): Outputs {
  const checked = (kind: keyof Outputs): Float64Array | undefined => {
    const values = pieces[0][kind] && concatenate(pieces.flatMap((piece) => piece[kind] ?? []));
    if (values && values.length !== rows) throw invalid(`The number of ${kind}`, String(rows), values.length);
    if (values) requireFinite(values, (row) => `The ${kind.slice(0, -1)} for ${nameOfRow(row)}`);
    return values;
  };
  return { forecasts: checked('forecasts'), positions: checked('positions'), variances: checked('variances') };
}

/** The model is handed a copy of the rows before its window, and nothing else. */
export async function fitWindow(
  { run, window, shared }: Unit<Run>,
  { runtime, pools, progress }: UnitServices,
): Promise<{ standing: Standing; choices?: Choice[] } & Pick<UnitResult, 'choice' | 'notes' | 'poolNotes'>> {
  const { entry, exercise, seed, trading, horizon, horizons } = run;
  const { trainFrom, validateFrom, testFrom } = window;
  const { base, poolOrigin } = startOf(run, window, pools.settings);
  const series = rowsFor(run, pools.settings, [base, trainFrom, testFrom]);
  requireFinite(series.values, (row) => `${series.name} row ${base + row}`);
  const notes = [...(shared?.notes ?? [])];
  const poolNotes: string[] = [];
  const { state, choice, choices } = await entry.model.fit(entry.settings, {
    series,
    trainFrom: trainFrom - base,
    validateFrom: validateFrom - base,
    horizon,
    horizons,
    shared: shared?.state,
    seed: deriveSeed(seed, series.name, exercise, entry.label, window.index),
    trading,
    runtime,
    custom: pools.settings.custom,
    pool: async () => ({ ...(await pools.poolFor(run, window)), origin: poolOrigin - base }),
    note: (message) => notes.push(message),
    poolNote: (message) => poolNotes.push(message),
    progress,
  });
  return { standing: { state, fittedAt: testFrom, base, slid: 0 }, choice, choices, notes, poolNotes };
}

/** For each horizon. The test does not need these forecasts, so a model that cannot make them fails nothing. */
async function comingAfter(
  { run, window }: Unit<Run>,
  standing: Standing,
  { runtime, pools }: UnitServices,
): Promise<Pick<UnitResult, 'coming' | 'whyNoComing'>[]> {
  const { series, entry, horizon, horizons } = run;
  const [first, last] = [window.testTo, series.values.length];
  const context = { runtime, custom: pools.settings.custom, note: () => undefined, horizon, horizons };
  try {
    requireKnown(series, entry, last, last + horizon);
    const { pieces } = await forecastFrom(run, standing, { first, last, isLive: false }, pools.settings, context);
    const nameOfRow = (row: number): string => `the rows after ${series.dates[first + row - 1]}`;
    return pieces.map((own) => ({ coming: checkedOutputs(own, last + 1 - first, nameOfRow) }));
  } catch (error) {
    throwIfAborted(runtime.signal);
    return horizons.map(() => ({ whyNoComing: messageOf(error) }));
  }
}

/** A pure function of the data, the settings and the unit's labels. It gives a result for each of the run's `horizons`. */
export async function runUnit(unit: Unit<Run>, services: UnitServices): Promise<UnitResult[]> {
  const { run, window } = unit;
  const { series, horizons } = run;
  const { testFrom, testTo } = window;
  const { runtime, pools } = services;
  try {
    const { standing, choice, choices, notes, poolNotes } = await fitWindow(unit, services);
    const context = { runtime, custom: pools.settings.custom, note: (message: string) => notes.push(message) };
    const rows = { first: testFrom, last: testTo - 1, isLive: false };
    const { pieces } = await forecastFrom(run, standing, rows, pools.settings, {
      ...context,
      horizon: run.horizon,
      horizons,
    });
    const results: UnitResult[] = [];
    for (const [place, own] of atEachHorizon(run).entries()) {
      const { horizon } = own;
      const nameOfRow = (row: number): string =>
        series.dates[testFrom + row + horizon - 1] ?? `the rows after ${series.dates[testFrom + row - 1]}`;
      const isMeasured = run.inSample && window.index === 0;
      results.push({
        outputs: checkedOutputs(pieces[place], testTo - testFrom, nameOfRow),
        ...{ choice: choices?.[place] ?? choice, notes: place === 0 ? notes : [], poolNotes, build: buildOf(runtime) },
        ...(isMeasured && {
          inSample: await measureInSample(own, window, standing, pools.settings, { ...context, horizon }),
        }),
      });
    }
    if (window.index !== run.lastFit || !results[0].outputs.forecasts) return results;
    return (await comingAfter(unit, standing, services)).map((own, place) => ({ ...results[place], ...own }));
  } catch (error) {
    throw locate(error, placeOfWindow(run, window));
  }
}
