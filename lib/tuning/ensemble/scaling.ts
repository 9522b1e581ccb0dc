// Robust scaling of the inputs. A column is centred on its median, divided by its typical deviation, squashed by asinh,
// and brought to unit variance. So a long tail or a wild value cannot crowd the other rows together.
import type { FlatMatrix } from '../../core/arrays';
import { standardDeviation } from '../../stats/moments';

/** The strengths on offer: asinh(strength × deviations) is nearly straight at the first, and a logarithm at the last. */
export const SQUASHES = [0.1, 0.5, 2];
export const MIDDLE_SQUASH = SQUASHES[1];

/** The median absolute deviation of a standard normal variable. */
const NORMAL_DEVIATION = 0.6745;
const MOST_DEVIATIONS = 1e6;

/** Takes a value to gain × asinh(squash × (value - centre) / spread). */
export interface ColumnScaling {
  centre: number;
  spread: number;
  squash: number;
  gain: number;
}

function scaledValue(value: number, { centre, spread, squash, gain }: ColumnScaling): number {
  return gain * Math.asinh(squash * Math.max(-MOST_DEVIATIONS, Math.min(MOST_DEVIATIONS, (value - centre) / spread)));
}

const middleOf = (values: Float64Array): number => values.toSorted()[values.length >> 1];

/** One scaling for each squash. A constant column becomes 0, whatever it holds later. */
export function scalingsOf(values: Float64Array, squashes = SQUASHES): ColumnScaling[] {
  const centre = middleOf(values);
  // Ties with the median are left out, or a column that is mostly 0 would have no spread.
  const deviations = values.map((value) => Math.abs(value - centre)).filter((deviation) => deviation > 0);
  const spread = deviations.length > 0 ? Math.min(Number.MAX_VALUE, middleOf(deviations) / NORMAL_DEVIATION) : 1;
  return squashes.map((squash) => {
    const plain = { centre, spread, squash, gain: 1 };
    const deviation = standardDeviation(values.map((value) => scaledValue(value, plain)));
    return { ...plain, gain: deviation > 0 ? 1 / deviation : 0 };
  });
}

/** One scaling for each column, or none to leave them as they are. */
export function scaledInputs(x: FlatMatrix, scalings: ColumnScaling[] | undefined): FlatMatrix {
  if (!scalings) return x;
  const data = new Float64Array(x.data.length);
  for (let i = 0; i < data.length; i++) data[i] = scaledValue(x.data[i], scalings[i % x.columns]);
  return { ...x, data };
}
