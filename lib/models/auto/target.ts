import { InputError } from '../../core/errors';
import { columnsByEntry } from '../../data/globs';
import { outcomesOf } from '../../data/outcomes';
import { type InputColumn, keyOf, type Series } from '../../data/series';
import { type Lookback, slotOf } from './lookback';

/** A series from the row at which its filters start. All else in `auto` counts rows from there. */
export interface Target {
  lookback: Lookback;
  values: Float64Array;
  horizon: number;
  /** Of all rows but the last `horizon - 1`. Where an outcome sums its rows, it is their mean, and so like a value. */
  outcomes: Float64Array;
  /** What that mean is multiplied by to give the outcome again. */
  summed: number;
  /** Each row's place in the season. Empty without one. */
  slots: Uint32Array;
  /** A column without a transform of its own comes as it stands. */
  column(input: InputColumn): Float64Array;
}

/** How the study is asked to align a column. */
export const asAligned = (input: InputColumn): InputColumn => ({ ...input, transform: input.transform ?? 'level' });

/** The other columns of a fit from row `from` on. The target as it stands would only repeat its own lags. */
export function columnsFor(series: Series, entries: InputColumn[], from: number): InputColumn[] {
  return columnsByEntry(series, entries.map(asAligned), from)
    .flatMap((own, i) => own.map(({ column }) => ({ ...entries[i], column })))
    .filter(({ column, transform }) => column !== series.name || transform);
}

export function targetOf(series: Series, origin: number, lookback: Lookback, horizon: number): Target {
  const { season } = lookback;
  const columns = new Map(series.inputs.map(({ input, values }) => [keyOf(input), values]));
  const asked = new Map<InputColumn, Float64Array>();
  const summed = series.transform === 'level' ? 1 : horizon;
  return {
    lookback,
    horizon,
    summed,
    outcomes: outcomesOf(series, horizon)
      .subarray(origin)
      .map((outcome) => outcome / summed),
    values: series.values.subarray(origin),
    slots: Uint32Array.from(season ? series.dates.slice(origin).map((date) => slotOf(date, season)) : []),
    column(input) {
      const values = asked.get(input) ?? columns.get(keyOf(asAligned(input)))?.subarray(origin);
      if (!values) throw new InputError('ERR_UNKNOWN_NAME', `the data has no column ${input.column}`);
      asked.set(input, values);
      return values;
    },
  };
}
