// How far below and above a forecast its interval must reach, going by past errors. An error is outcome less forecast.
import { studentt } from 'jstat';

/** Enough for a coverage of 0.999. */
export const KEPT_ERRORS = 1000;

/** A tail's own quantile counts for half when this many errors are expected beyond it. The rest is that of both tails. */
const EVEN_MISSES = 2;

/** With fewer, even the largest error would be exceeded too often. Errors that overlap tell less, so it takes more. */
export function errorsNeededFor(coverage: number, horizon: number): number {
  const single = Math.max(10, coverage / (1 - coverage) - 1e-9);
  return Math.min(KEPT_ERRORS, Math.ceil(single * Math.sqrt(horizon)));
}

function placeIn(sorted: number[], value: number): number {
  let [low, high] = [0, sorted.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (sorted[middle] < value) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** Counted from 1. A new value lies at or below that of this rank with at least that chance, if there are enough. */
const rankFor = (chance: number, count: number): number => Math.min(count, Math.ceil((count + 1) * chance - 1e-9));

/** The latest errors, in order of size. */
export class ErrorSizes {
  private readonly signed: number[];
  private readonly sizes: number[];

  constructor(
    errors: number[],
    private readonly horizon: number,
  ) {
    this.signed = Array.from(Float64Array.from(errors).sort());
    this.sizes = Array.from(Float64Array.from(errors).map(Math.abs).sort());
  }

  add(error: number): void {
    this.signed.splice(placeIn(this.signed, error), 0, error);
    this.sizes.splice(placeIn(this.sizes, Math.abs(error)), 0, Math.abs(error));
  }

  remove(error: number): void {
    this.signed.splice(placeIn(this.signed, error), 1);
    this.sizes.splice(placeIn(this.sizes, Math.abs(error)), 1);
  }

  /** One size for both tails. Too few errors cannot show a quantile, so Student's t extends them. */
  even(coverage: number): number {
    const { sizes, horizon } = this;
    // Where nothing has moved yet there is no error, and one of the volatility itself stands in.
    if (sizes.length === 0) return 1;
    const seen = sizes[rankFor(coverage, sizes.length) - 1];
    if (sizes.length >= errorsNeededFor(coverage, horizon)) return seen;
    const degrees = Math.max(2, sizes.length / Math.sqrt(horizon));
    const deviation = Math.hypot(...sizes) / Math.sqrt(sizes.length);
    return Math.max(seen, deviation * studentt.inv((1 + coverage) / 2, degrees));
  }

  /** Below and above. Each tail is to hold half of the misses, and the interval always holds the forecast. */
  tails(coverage: number): number[] {
    const { signed, horizon } = this;
    const [even, chance] = [this.even(coverage), (1 + coverage) / 2];
    if (signed.length < errorsNeededFor(chance, horizon)) return [even, even];
    const rank = rankFor(chance, signed.length);
    const misses = (signed.length * (1 - chance)) / horizon;
    return [-signed[signed.length - rank], signed[rank - 1]].map((own) =>
      Math.max(0, even + (misses / (misses + EVEN_MISSES)) * (own - even)),
    );
  }
}
