// Drops the rows that a forecaster will not read again, and counts the others from the first that it keeps.
import type { Series } from '../data/series';
import { memoryOf } from '../features/derived/definitions';
import type { ForecasterSpec } from '../spec/forecaster-spec';
import type { ForecasterProgress } from '../store/saved-forecaster';
import type { Calibration } from '../stats/conformal';
import { firstWindowOf, windowAt } from '../tuning/splitter';
import type { Run } from '../walk/plan';
import { reachOf, startOf } from '../walk/reach';
import { type History, JOINED_ROWS, withoutFirstRows } from './history';
import { keepsPool, runOf } from './horizon';

/** Dropping rows copies the rest, so it waits for this many. */
const LEAST_DROPPED = 32;
/** The first rows that are kept may lack their inputs when they are joined again. */
const SPARE_ROWS = 8;

/** Of its forecasts from now on, and of any later fit. */
function firstRowRead(run: Run, progress: ForecasterProgress, spec: ForecasterSpec): number {
  const rows = run.series.values.length;
  const lacksPool = keepsPool(run, spec.pool) && !progress.pool;
  const fitted = lacksPool ? firstWindowOf(run) : windowAt(run, progress.window + 1, rows, rows + 1);
  const latest = rows - Math.max(JOINED_ROWS, run.horizon + reachOf(run, spec.pool));
  return Math.min(progress.base ?? 0, startOf(run, fitted, spec.pool).base, latest);
}

function moved(progress: ForecasterProgress, rows: number): ForecasterProgress {
  const { split, firstTrainRow, fittedAt, base = 0, calibration, earlierCalibration } = progress;
  const earlier = (own: Calibration | undefined): Calibration | undefined => own && { ...own, row: own.row - rows };
  return {
    ...progress,
    split: {
      ...{ trainFrom: split.trainFrom - rows, validateFrom: split.validateFrom - rows },
      ...{ testFrom: split.testFrom - rows, testTo: split.testTo - rows },
    },
    ...{ firstTrainRow: firstTrainRow - rows, fittedAt: fittedAt - rows, base: base - rows },
    ...{ calibration: earlier(calibration), earlierCalibration: earlier(earlierCalibration) },
  };
}

/** How many earlier rows the value of a feature may rest on. */
export function featureRowsOf({ features = {} }: ForecasterSpec, { inputs }: Series): number {
  const lag = inputs.reduce((most, { input, faults }) => Math.max(most, (faults && input.publicationLag) ?? 0), 0);
  return Math.max(0, ...Object.values(features).map(memoryOf)) + lag;
}

export function forgetOldRows(
  spec: ForecasterSpec,
  history: History,
  progress: ForecasterProgress[],
): [History, ForecasterProgress[]] {
  const read = progress.map((own, place) => firstRowRead(runOf(spec, place, history.series, own), own, spec));
  const rows = Math.min(...read) - featureRowsOf(spec, history.series) - SPARE_ROWS;
  return rows < LEAST_DROPPED
    ? [history, progress]
    : [withoutFirstRows(history, rows), progress.map((own) => moved(own, rows))];
}
