import { groupBy } from '../core/arrays';
import type { Runtime } from '../native/runtime';
import { type Comparison, comparePanel } from './comparison';
import { type BestScores, scoreNullTest } from './null-test';
import type { Panel } from './panel';
import { judgeTarget, type Verdict } from './verdict';

/** What the statistics say of a set of forecasts. */
export interface Analysis {
  /** One per target. */
  verdicts: Verdict[];
  /** One per target and exercise. */
  comparisons: Comparison[];
}

/** `panels` are those of one of `targets` targets. `shuffled` has an entry for each resample of a null test. */
export async function analyseTarget(
  panels: Panel[],
  targets: number,
  shuffled: BestScores[],
  runtime: Runtime,
): Promise<Analysis> {
  const nullTest = shuffled.length > 0 ? scoreNullTest(panels, shuffled) : null;
  const verdicts = [await judgeTarget(panels, targets, nullTest, runtime)];
  const comparisons: Comparison[] = [];
  for (const panel of panels) comparisons.push(await comparePanel(panel, runtime));
  return { verdicts, comparisons };
}

export async function analyse(panels: Panel[], runtime: Runtime): Promise<Analysis> {
  const byTarget = groupBy(panels, ({ target }) => target);
  const parts: Analysis[] = [];
  for (const own of byTarget) parts.push(await analyseTarget(own, byTarget.length, [], runtime));
  return {
    verdicts: parts.flatMap(({ verdicts }) => verdicts),
    comparisons: parts.flatMap(({ comparisons }) => comparisons),
  };
}
