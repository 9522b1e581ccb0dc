import { isSmaller } from '../core/arrays';

/** The best distinct trials of a search. */
export class Archive<Trial extends { loss: number }> {
  private readonly entries: { key: string; trial: Trial }[] = [];
  private readonly losses = new Map<string, number>();

  /** Trials of equal keys are the same trial. */
  constructor(
    private readonly capacity: number,
    private readonly keyOf: (trial: Trial) => string,
  ) {}

  /** Best first. NaN ranks last, and of equals the earlier comes first. */
  get trials(): Trial[] {
    return this.entries.map(({ trial }) => trial);
  }

  add(trial: Trial): void {
    const { entries, losses, capacity } = this;
    if (entries.length === capacity && !isSmaller(trial.loss, entries[capacity - 1].trial.loss)) return;
    const key = this.keyOf(trial);
    const known = losses.get(key);
    if (known !== undefined) {
      // A user's score need not repeat, and then the better one counts.
      if (!isSmaller(trial.loss, known)) return;
      entries.splice(
        entries.findIndex((entry) => entry.key === key),
        1,
      );
    }
    entries.splice(entries.findLastIndex((entry) => !isSmaller(trial.loss, entry.trial.loss)) + 1, 0, { key, trial });
    losses.set(key, trial.loss);
    for (const dropped of entries.splice(capacity)) losses.delete(dropped.key);
  }
}
