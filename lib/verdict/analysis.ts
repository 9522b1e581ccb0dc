import { groupBy } from '../core/arrays';
import type { Runtime } from '../native/runtime';
import { type Comparison, comparePanel } from './comparison';
import { scoreNullTest } from './null-test';
import type { Panel } from './panel';
import { judgeTarget, type Verdict } from './verdict';

/** What the statistics say of a set of forecasts. */
export interface Analysis {
  /** One per target. */
  verdicts: Verdict[];
  /** One per target and exercise. */
  comparisons: Comparison[];
}

/** `shuffled` holds the same panels again for each resample of a null test. */
export async function analyse(panels: Panel[], shuffled: Panel[][], runtime: Runtime): Promise<Analysis> {
  const analysis: Analysis = { verdicts: [], comparisons: [] };
  const byTarget = groupBy(panels, ({ target }) => target);
  for (const own of byTarget) {
    const resamples = shuffled.map((resample) => resample.filter(({ target }) => target === own[0].target));
    analysis.verdicts.push(
      await judgeTarget(own, byTarget.length, resamples.length > 0 ? scoreNullTest(own, resamples) : null, runtime),
    );
    for (const panel of own) analysis.comparisons.push(await comparePanel(panel, runtime));
  }
  return analysis;
}
