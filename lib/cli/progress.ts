import { Presets, SingleBar } from 'cli-progress';
import { Option } from 'commander';
import { duration } from '../core/wording';
import type { StudyProgress } from '../study/progress';
import { print, printableJson } from './output';

const STEPS = 1000;
const LOG_PERIOD_MS = 10_000;
const JSON_PERIOD_MS = 1000;

const PROGRESS_STYLES = ['bar', 'json', 'none'] as const;
export type ProgressStyle = (typeof PROGRESS_STYLES)[number];

/** A study counts units. Other work says what it counts. */
export type Progress = Pick<StudyProgress, 'completed' | 'total' | 'fraction' | 'elapsedSeconds' | 'remainingSeconds'> &
  Partial<Pick<StudyProgress, 'resumed' | 'message'>> & { counting?: string };

export const progressOption = (): Option =>
  new Option('--progress <style>', 'on standard error').choices(PROGRESS_STYLES).default('bar');

interface Display {
  show(progress: Progress): void;
  stop?(): void;
}

/** Redrawn in a terminal, and a line now and then in a log. */
class ProgressBar implements Display {
  private started = false;
  private readonly bar = new SingleBar(
    {
      format: '{bar} {percentage}% | {units} | {spent} spent | {left} left',
      barsize: 24,
      forceRedraw: true,
      noTTYOutput: true,
      notTTYSchedule: LOG_PERIOD_MS,
    },
    Presets.shades_classic,
  );

  show(progress: Progress): void {
    const {
      completed,
      total,
      resumed = 0,
      counting = 'units',
      fraction,
      elapsedSeconds,
      remainingSeconds,
      message,
    } = progress;
    const left = remainingSeconds === null ? '?' : duration(remainingSeconds);
    const past = resumed > 0 ? ` (${resumed} resumed)` : '';
    const fields = { units: `${completed}/${total} ${counting}${past}`, spent: duration(elapsedSeconds), left };
    if (message && process.stderr.isTTY) {
      process.stderr.cursorTo(0);
      process.stderr.clearLine(1);
    }
    if (message) print(`${message}\n`, process.stderr);
    if (this.started) this.bar.update(fraction * STEPS, fields);
    else this.bar.start(STEPS, 0, fields);
    this.started = true;
  }

  stop(): void {
    this.bar.stop();
  }
}

/** A line for each unit that ends and each message, and one a second between them. */
function jsonLines(): Display {
  let last = { completed: -1, at: 0 };
  return {
    show(progress) {
      const now = { completed: progress.completed, at: performance.now() };
      const isNews = Boolean(progress.message) || now.completed !== last.completed || progress.fraction === 1;
      if (!isNews && now.at - last.at < JSON_PERIOD_MS) return;
      last = now;
      print(`${printableJson(JSON.stringify(progress))}\n`, process.stderr);
    },
  };
}

const messagesOnly = (): Display => ({
  show({ message }) {
    if (message) print(`${message}\n`, process.stderr);
  },
});

export async function withProgress<Result>(
  style: ProgressStyle,
  work: (onProgress: (progress: Progress) => void) => Promise<Result>,
): Promise<Result> {
  const display: Display = { bar: () => new ProgressBar(), json: jsonLines, none: messagesOnly }[style]();
  try {
    return await work((progress) => display.show(progress));
  } finally {
    display.stop?.();
  }
}
