import { Presets, SingleBar } from 'cli-progress';
import type { StudyProgress } from '../study/progress';

const STEPS = 1000;
const LOG_PERIOD_MS = 10_000;

function duration(seconds: number): string {
  const whole = Math.round(seconds);
  if (whole < 60) return `${whole}s`;
  const minutes = Math.floor(whole / 60);
  return minutes < 60 ? `${minutes}m ${whole % 60}s` : `${Math.floor(minutes / 60)}h ${minutes % 60}m`;
}

/** On standard error: redrawn in a terminal, and a line now and then in a log. */
class ProgressBar {
  private started = false;
  private readonly bar = new SingleBar(
    {
      format: '{bar} {percentage}% | {units} units | {spent} spent | {left} left',
      barsize: 24,
      noTTYOutput: true,
      notTTYSchedule: LOG_PERIOD_MS,
    },
    Presets.shades_classic,
  );

  show({ completed, total, fraction, elapsedSeconds, remainingSeconds }: StudyProgress): void {
    const left = remainingSeconds === null ? '?' : duration(remainingSeconds);
    const fields = { units: `${completed}/${total}`, spent: duration(elapsedSeconds), left };
    if (this.started) this.bar.update(fraction * STEPS, fields);
    else this.bar.start(STEPS, 0, fields);
    this.started = true;
  }

  stop(): void {
    this.bar.stop();
  }
}

export async function withProgressBar<Result>(
  work: (onProgress: (progress: StudyProgress) => void) => Promise<Result>,
): Promise<Result> {
  const bar = new ProgressBar();
  try {
    return await work((progress) => bar.show(progress));
  } finally {
    bar.stop();
  }
}
