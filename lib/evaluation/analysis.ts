import { groupBy } from '../core/arrays';
import type { Runtime } from '../native/runtime';
import { type Comparison, compareBacktest } from './comparison';
import { type Doubt, doubtsOfTarget, implausibleResults } from './verdict/doubts';
import { type BestScores, scoreNullTest } from './verdict/null-test';
import type { Backtest } from './backtest';
import type { ModelRanking } from './ranking';
import { tradingWarnings } from './verdict/trading-checks';
import { judgeTarget, type Verdict } from './verdict/verdict';

/** What the statistics say of a set of forecasts. */
export interface Analysis {
  /** One per target and horizon. */
  verdicts: Verdict[];
  /** One per target, exercise and horizon. */
  comparisons: Comparison[];
  /** Present where two or more models share two or more cases. */
  rankings?: ModelRanking[];
}

export type WarnedAnalysis = Analysis & { warnings: string[]; doubts: Doubt[] };

interface Setting {
  /** How many verdicts are given in all. */
  verdicts: number;
  /** An entry for each resample of a null test. */
  shuffled?: BestScores[];
  /** Of the inputs. */
  doubts?: Doubt[];
}

/** `backtests` are those of one target and horizon. */
export async function analyseTarget(
  backtests: Backtest[],
  { verdicts, shuffled = [], doubts: ofInputs = [] }: Setting,
  runtime: Runtime,
): Promise<WarnedAnalysis> {
  const nullTest = shuffled.length > 0 ? scoreNullTest(backtests, shuffled) : null;
  const doubts = [...ofInputs, ...doubtsOfTarget(backtests)];
  const verdict = await judgeTarget(backtests, { verdicts, nullTest, doubts }, runtime);
  const comparisons: Comparison[] = [];
  for (const backtest of backtests) comparisons.push(await compareBacktest(backtest, runtime));
  const warnings = [
    ...doubts.flatMap(({ warning }) => warning ?? []),
    ...backtests.flatMap((backtest) => tradingWarnings(backtest, ['skill', 'some evidence'].includes(verdict.verdict))),
    ...backtests.flatMap(implausibleResults),
  ];
  return { verdicts: [verdict], comparisons, warnings, doubts };
}

export function joinAnalyses(parts: WarnedAnalysis[]): WarnedAnalysis {
  return {
    verdicts: parts.flatMap(({ verdicts }) => verdicts),
    comparisons: parts.flatMap(({ comparisons }) => comparisons),
    doubts: parts.flatMap(({ doubts }) => doubts),
    warnings: [...new Set(parts.flatMap(({ warnings }) => warnings))],
  };
}

/** `earlier` are the verdicts of the run that made the forecasts, which knew their inputs. */
export async function analyse(backtests: Backtest[], earlier: Verdict[], runtime: Runtime): Promise<WarnedAnalysis> {
  const groups = groupBy(backtests, ({ target, horizon }) => [target, horizon]);
  const parts: WarnedAnalysis[] = [];
  for (const own of groups) {
    const caveats = earlier.flatMap((verdict) => (verdict.target === own[0].target && verdict.caveats) || []);
    parts.push(
      await analyseTarget(
        own,
        { verdicts: groups.length, doubts: [...new Set(caveats)].map((caveat) => ({ caveat })) },
        runtime,
      ),
    );
  }
  return joinAnalyses(parts);
}
