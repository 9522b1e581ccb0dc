// The latest fits of a search, so that a repeated candidate is not fitted again.
import { numbersOf, type SvmSettings } from '../../native/svm';

/** Of predictions and features together. */
const MOST_NUMBERS = 2 ** 20;

/** A candidate is its settings in each part of the folds. It has no `fit` until that has ended. */
export interface KnownFit<Fit> {
  candidate: SvmSettings[];
  fit?: Fit;
}

const areEqual = (a: ArrayLike<number> = [], b: ArrayLike<number> = []): boolean =>
  a === b || (a.length === b.length && Array.prototype.every.call(a, (value, i) => value === b[i]));

const isSame = (a: SvmSettings, b: SvmSettings): boolean =>
  areEqual(numbersOf(a), numbersOf(b)) && areEqual(a.features, b.features) && areEqual(a.scales, b.scales);

/** A key of text would cost a tenth as much as a small fit. */
function hashOf({ C, gamma, nu, epsilon, features }: SvmSettings): number {
  let columns = 0;
  for (let i = 0; i < features.length; i++) columns = (31 * columns + features[i] + 1) & 0xfffff;
  return (Math.log(C) + Math.PI * Math.log(gamma) + Math.E * nu + epsilon) * 2 ** 20 + columns;
}

export class KnownFits<Fit extends { predictions: Float64Array }> {
  /** Oldest first. Of two candidates with one hash, the later stays. */
  private readonly byHash = new Map<number, KnownFit<Fit>>();

  /** Repeats get the same entry. */
  entryOf(candidate: SvmSettings[]): KnownFit<Fit> {
    const hash = hashOf(candidate[0]);
    const known = this.byHash.get(hash);
    if (known?.candidate.every((own, part) => isSame(own, candidate[part]))) return known;
    const entry = { candidate };
    this.byHash.set(hash, entry);
    return entry;
  }

  /** Forgets the oldest, given the size of one. */
  trim({ candidate, fit }: KnownFit<Fit>): void {
    const most =
      MOST_NUMBERS / (100 + (fit?.predictions.length ?? 0) + candidate.length * candidate[0].features.length);
    if (this.byHash.size <= most) return;
    for (const hash of [...this.byHash.keys()].slice(0, this.byHash.size - most / 2)) this.byHash.delete(hash);
  }
}
