import type { StudyResult } from '../evaluation/results';
import type { Study } from '../spec/study';
import type { RunOptions } from '../study/run-options';
import { runStudyWith } from '../study/run-study';
import { createReport } from './study-report';

/**
 * Walks every model forward over every target and exercise, trades the forecasts on paper and tests them. The forecast
 * for a row sees earlier rows only. One seed gives one answer on any number of threads.
 * @example
 * const { runs } = await runStudy({
 *   data: ['eurofxref-hist.csv'],
 *   targets: ['USD'],
 *   exercises: [{ name: 'F4', train: 830, validate: 511, test: ['2010-05-03', '2012-04-30'] }],
 *   models: ['zero', 'ar'],
 * });
 * runs[1].accuracy.rmse;
 * @throws `InputError` for a bad study, file or folder, before any model is fitted.
 */
export function runStudy(study: Study, runOptions: RunOptions = {}): Promise<StudyResult> {
  return runStudyWith(study, runOptions, createReport);
}
