import type { Unit } from './plan';

/** How far a study has come. */
export interface StudyProgress {
  /** Units of work finished. A unit is one fit and its window of forecasts. */
  completed: number;
  total: number;
  /** From 0 to 1, with costly units counting for more. It never falls. */
  fraction: number;
  elapsedSeconds: number;
  /** Null until there is enough to go by. */
  remainingSeconds: number | null;
}

function timed(fraction: number, startedAt: number): Omit<StudyProgress, 'completed' | 'total'> {
  const elapsedSeconds = (performance.now() - startedAt) / 1000;
  const isKnown = fraction > 0.01 || (fraction > 0 && elapsedSeconds > 10);
  return { fraction, elapsedSeconds, remainingSeconds: isKnown ? (elapsedSeconds * (1 - fraction)) / fraction : null };
}

export class ProgressMeter {
  private readonly startedAt = performance.now();
  private readonly shares = new Map<Unit, number>();
  private readonly totalEffort: number;
  private effortSpent = 0;
  private completed = 0;

  constructor(
    private readonly units: readonly Unit[],
    private readonly listener: ((progress: StudyProgress) => void) | undefined,
  ) {
    this.totalEffort = units.reduce((total, { walk }) => total + walk.effort, 0);
    this.report();
  }

  advance(unit: Unit, share: number): void {
    const gain = Math.max(0, share - (this.shares.get(unit) ?? 0));
    if (gain > 0) this.shares.set(unit, share);
    this.effortSpent += gain * unit.walk.effort;
    this.report();
  }

  finish(unit: Unit): void {
    this.completed++;
    this.advance(unit, 1);
    this.shares.delete(unit);
  }

  private report(): void {
    const { completed } = this;
    const total = this.units.length;
    const fraction = completed === total ? 1 : Math.min(1, this.effortSpent / this.totalEffort);
    this.listener?.({ completed, total, ...timed(fraction, this.startedAt) });
  }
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
