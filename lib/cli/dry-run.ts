import { count, duration, labelled } from '../core/wording';
import { createRuntime } from '../native/runtime';
import { formatTable } from '../report/terminal';
import { estimateStudy } from '../tools/estimate';
import { prepareStudy } from '../walk/prepare';

/** What a run would do, in words. */
export async function describeRun(
  given: unknown,
  out: string,
  flags: { quick?: boolean; threads?: number; memoryMb?: number },
): Promise<string> {
  const startedAt = performance.now();
  const prepared = await prepareStudy(given, flags.quick ?? false);
  const readingSeconds = (performance.now() - startedAt) / 1000;
  const { targets, exercises, horizon, namesHorizon, models, seeds, nullTest } = prepared.study;
  const runtime = createRuntime(flags);
  const { units, stored, foreign, seconds, isLowerBound, parts } = await estimateStudy(prepared, out, runtime);
  const axes = Object.entries({
    target: targets,
    exercise: exercises,
    ...(namesHorizon && { horizon }),
    model: models,
    seed: seeds,
  });
  const figure = (text: string): { text: string; value: null } => ({ text, value: null });
  return [
    `${count(units, 'unit')}: ${axes.map(([noun, { length }]) => count(length, noun)).join(', ')}` +
      `${nullTest ? `, and ${count(nullTest, 'resample')} for the null test` : ''}.`,
    formatTable({
      head: ['Model', 'Units', 'Time'],
      rows: parts.map((part) => [part.name, figure(String(part.units || '')), figure(duration(part.seconds))]),
    }),
    ...Array.from(prepared.notes, labelled),
    ...(stored > 0 ? [`Already stored in ${out}: ${count(stored, 'unit')}.`] : []),
    ...(foreign ? [`The run would need --overwrite, as ${out} holds ${foreign}`] : []),
    `Estimated time: ${isLowerBound ? 'at least' : 'about'} ${duration(readingSeconds + seconds)} on ${count(runtime.threads, 'thread')}, from short samples. Nothing was written.`,
  ].join('\n');
}
