// A search that varies a scale per column can fit the noise of its own folds. This says how far that is all it did.
import { pickTargets } from '../../svm/samples';
import type { TableJob } from './job';
import { unitOfEachRow } from './units';

/** Out-of-fold predictions. */
export interface Evidence {
  /** The mean of the members that all rows picked. */
  chosen: Float64Array;
  /** The mean of those that the seen rows picked, which the unseen rows can test. */
  tested: Float64Array;
  /** The mean of the trials that were drawn before any was scored. */
  unchosen: Float64Array;
}

/** Trust grows from none to all between these t statistics. They are above the usual 2, as folds share their training rows. */
const [NO_TRUST, FULL_TRUST] = [2.75, 4.25];
/** What a search chooses besides a scale for each column. */
export const SHARED_PARAMETERS = 6;
const FEWEST_TO_CENTRE = 10;

/** Less each output's mean in each part. */
function centred(values: Float64Array, parts: number[][], outputs: number): Float64Array {
  const result = new Float64Array(values.length);
  for (const places of parts) {
    for (let k = 0; k < outputs; k++) {
      const mean = places.reduce((total, place) => total + values[place * outputs + k], 0) / places.length;
      for (const place of places) result[place * outputs + k] = values[place * outputs + k] - mean;
    }
  }
  return result;
}

/** The t statistic of the correlation with y, by Fisher's z, for as many rows as the units' agreement is worth. */
function agreementOf(
  values: Float64Array,
  isRead: (place: number) => boolean,
  { table, tests, division }: TableJob,
): number {
  const { outputs } = table;
  let next = 0;
  const byFold = tests.folds.map(({ test }) => Array.from(test, () => next++).filter(isRead));
  const places = byFold.flat();
  // Each fold's fit has a mean of its own, which says nothing of x.
  const parts = places.length < FEWEST_TO_CENTRE * byFold.length ? [places] : byFold;
  const [a, b] = [values, pickTargets(table, tests.rows)].map((own) => centred(own, parts, outputs));
  const products = new Float64Array(next);
  let [ofA, ofB, total] = [0, 0, 0];
  for (const place of places) {
    for (let i = place * outputs; i < (place + 1) * outputs; i++) {
      products[place] += tests.weights[place] * a[i] * b[i];
      ofA += tests.weights[place] * a[i] ** 2;
      ofB += tests.weights[place] * b[i] ** 2;
    }
    total += products[place];
  }
  const size = Math.sqrt(ofA) * Math.sqrt(ofB);
  const unitOf = unitOfEachRow(division.units, table.x.rows);
  const byUnit = new Float64Array(division.units.length);
  let apart = 0;
  for (const place of places) {
    const deviation = (products[place] - total / places.length) / size;
    byUnit[unitOf[tests.rows[place]]] += deviation;
    apart += deviation ** 2;
  }
  const clustering = Math.max(1, byUnit.reduce((sum, own) => sum + own ** 2, 0) / apart || 1);
  return (
    Math.atanh(Math.min(total / size, 1 - 1e-12)) * Math.sqrt((places.length - parts.length - 2) / clustering) || 0
  );
}

/** From 0, where nothing predicts y better than chance allows, to 1. */
export function trustIn({ chosen, tested, unchosen }: Evidence, job: TableJob): number {
  const strongest = Math.max(
    agreementOf(unchosen, () => true, job),
    agreementOf(tested, (place) => job.tests.unseen[place] === 1, job),
    // A choice of so many parameters lifts the statistic of noise by about their root.
    agreementOf(chosen, () => true, job) - Math.sqrt(job.table.x.columns + SHARED_PARAMETERS),
  );
  return Math.max(0, Math.min(1, (strongest - NO_TRUST) / (FULL_TRUST - NO_TRUST)));
}
