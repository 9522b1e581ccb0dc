import { countUnits, effortOf, type PlannedRun, type Unit } from '../walk/plan';

/** How far a study has come. */
export interface StudyProgress {
  /** Units of work that have ended. A unit is one fit and its window of forecasts. */
  completed: number;
  total: number;
  /** Of the completed: those that an earlier run had stored. */
  resumed: number;
  /** Of the completed: those that failed. */
  failed: number;
  /** From 0 to 1, with costly units counting for more. It never falls. */
  fraction: number;
  elapsedSeconds: number;
  /** Null until there is enough to go by. */
  remainingSeconds: number | null;
  /** News that is told once, such as a failed unit or a refused worker. */
  message?: string;
}

/** `headStart` is the part of `fraction` that took no time. */
export function timed(
  fraction: number,
  startedAt: number,
  headStart = 0,
): Pick<StudyProgress, 'fraction' | 'elapsedSeconds' | 'remainingSeconds'> {
  const elapsedSeconds = (performance.now() - startedAt) / 1000;
  const worked = fraction - headStart;
  const isKnown = worked > 0.01 || (worked > 1e-9 && elapsedSeconds > 10);
  const remaining = isKnown ? (elapsedSeconds * (1 - fraction)) / worked : null;
  return { fraction, elapsedSeconds, remainingSeconds: fraction === 1 ? 0 : remaining };
}

export class ProgressMeter {
  private readonly startedAt = performance.now();
  private readonly shares = new Map<Unit, number>();
  private readonly counts = { completed: 0, total: 0, resumed: 0, failed: 0 };
  private readonly effort = { total: 0, spent: 0, resumed: 0 };

  constructor(
    runs: readonly PlannedRun[],
    repeats: number,
    private readonly listener: (progress: StudyProgress) => void,
  ) {
    this.counts.total = countUnits(runs, repeats);
    this.effort.total = effortOf(runs, repeats);
    this.announce();
  }

  advance(unit: Unit, share: number, message?: string): void {
    const gain = Math.max(0, share - (this.shares.get(unit) ?? 0));
    if (gain > 0) this.shares.set(unit, share);
    this.effort.spent += gain * unit.run.effort;
    this.announce(message);
  }

  finish(unit: Unit, message?: string): void {
    this.counts.completed++;
    this.advance(unit, 1, message);
    this.shares.delete(unit);
  }

  resume(unit: Unit): void {
    this.counts.resumed++;
    this.effort.resumed += unit.run.effort;
    this.finish(unit);
  }

  fail(unit: Unit, reason: string): void {
    this.counts.failed++;
    this.finish(unit, `A unit failed: ${reason}`);
  }

  announce(message?: string): void {
    const { counts, effort } = this;
    const fraction = counts.completed === counts.total ? 1 : Math.min(1, effort.spent / effort.total);
    this.listener({
      ...counts,
      ...timed(fraction, this.startedAt, effort.resumed / effort.total),
      ...(message && { message }),
    });
  }
}

/** To measure, test and draw a run takes about as long as this many of the cheapest fits. */
const ANALYSIS_EFFORT = 3;

/** The progress of a whole study: that of its units, and then that of the analysis of each target. */
export class StudyMeter {
  private readonly startedAt = performance.now();
  private readonly unitShare: number;
  private last: StudyProgress | undefined;
  private analysed = 0;

  constructor(
    private readonly runs: readonly PlannedRun[],
    repeats: number,
    private readonly listener?: (progress: StudyProgress) => void,
  ) {
    const effort = effortOf(runs, repeats);
    this.unitShare = effort / (effort + ANALYSIS_EFFORT * runs.length);
  }

  readonly onUnits = (progress: StudyProgress): void => {
    const { fraction, remainingSeconds, elapsedSeconds } = progress;
    const analysis = elapsedSeconds + (remainingSeconds ?? NaN);
    const remaining = (remainingSeconds ?? NaN) + analysis * (1 / this.unitShare - 1);
    this.last = progress;
    this.listener?.({
      ...progress,
      fraction: fraction * this.unitShare,
      remainingSeconds: Number.isNaN(remaining) ? null : remaining,
    });
  };

  /** So many more runs are analysed. The fraction stays below 1 until `finish`. */
  onAnalysed(runs: number): void {
    this.analysed += runs;
    this.report(this.unitShare + ((1 - this.unitShare) * this.analysed) / (this.runs.length + 1));
  }

  finish(): void {
    this.report(1);
  }

  private report(fraction: number): void {
    if (!this.last) return;
    const { completed, total, resumed, failed } = this.last;
    this.listener?.({ completed, total, resumed, failed, ...timed(fraction, this.startedAt) });
  }
}

export function reportFinished(
  runs: readonly PlannedRun[],
  repeats: number,
  listener?: (progress: StudyProgress) => void,
): void {
  const total = countUnits(runs, repeats);
  const message = 'The folder already holds these results. To compute them again, use --overwrite.';
  listener?.({ completed: total, total, resumed: total, failed: 0, ...timed(1, performance.now()), message });
}

/** The progress of one of several equal stages, as progress of them all. */
export function stagedProgress(
  progress: StudyProgress,
  stage: number,
  stages: number,
  startedAt: number,
): StudyProgress {
  return { ...progress, ...timed((stage + progress.fraction) / stages, startedAt) };
}
