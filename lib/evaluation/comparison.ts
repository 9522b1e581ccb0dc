// Every measure and test for one target and exercise.
import type { Runtime } from '../native/runtime';
import { acf, archLm, jarqueBera, ljungBox, type Moments, moments, pacf } from '../stats/diagnostics';
import { type ConfidenceSet, confidenceSetOfLosses } from '../stats/many-models';
import { accuracy, type AccuracyMeasures } from '../stats/measures';
import { standardDeviation } from '../stats/moments';
import { clarkWest, dieboldMariano, giacominiWhite, lossesOf, pesaranTimmermann } from '../stats/pairwise';
import type { TestResult } from '../stats/test-result';
import { adf, phillipsPerron } from '../stats/unit-root';
import {
  deflatedSharpe,
  probabilisticSharpe,
  type SharpeResult,
  type TradingMeasures,
  tradingMeasures,
} from '../trading/measures';
import { type RunOutputs, overSeeds, type Panel } from './panel';
import { RESAMPLING } from './verdict';

/** One model and seed. The pairwise tests hold it against the forecast of no change. */
export interface ModelComparison {
  model: string;
  seed: number | null;
  /** Null, like the tests of accuracy, for a model that gives a position only. */
  accuracy: AccuracyMeasures | null;
  pesaranTimmermann: TestResult;
  dieboldMariano: TestResult | null;
  modifiedDieboldMariano: TestResult | null;
  giacominiWhite: TestResult | null;
  clarkWest: TestResult | null;
  /** Null, like the Sharpe tests, when the target is not traded. */
  trading: TradingMeasures | null;
  probabilisticSharpe: SharpeResult | null;
  /** It counts every model and seed that traded. */
  deflatedSharpe: SharpeResult | null;
}

/** The measures and tests of one target and exercise. */
export interface Comparison {
  target: string;
  exercise: string;
  rows: number;
  /** The transformed series, from the first training row to the last test row. */
  data: { moments: Moments; tests: TestResult[]; acf: number[]; pacf: number[] };
  /** By squared error. */
  confidenceSet: ConfidenceSet;
  buyAndHold: TradingMeasures | null;
  models: ModelComparison[];
}

function describeData(values: Float64Array): Comparison['data'] {
  const maxLags = Math.max(0, Math.min(10, Math.floor(values.length / 2) - 4));
  return {
    moments: moments(values),
    tests: [jarqueBera(values), adf(values, { maxLags }), phillipsPerron(values), ljungBox(values), archLm(values)],
    acf: [...acf(values)],
    pacf: [...pacf(values)],
  };
}

/** The ratios' own variance, but no less than luck alone would give: near twins must not make the bar low. */
function trialsOf({ runs, actual }: Panel): { trials: number; variance: number } {
  const ratios = runs.flatMap(({ ledger }) => (ledger && probabilisticSharpe(ledger.netReturns).sharpe) ?? []);
  const variance = ratios.length > 1 ? standardDeviation(Float64Array.from(ratios)) ** 2 : 0;
  return { trials: Math.max(1, ratios.length), variance: Math.max(variance, 1 / Math.max(1, actual.length - 1)) };
}

/** Direction and the comparison with zero concern the change that a forecast implies. */
function ofChanges({ theilU2, hitRate, explainedVsZero }: AccuracyMeasures): Partial<AccuracyMeasures> {
  return { theilU2, hitRate, explainedVsZero };
}

function compareModel(
  { model, seed, forecasts, calls, ledger }: RunOutputs,
  panel: Panel,
  trials: ReturnType<typeof trialsOf>,
): ModelComparison {
  const { actual, unchanged, inSample, market } = panel;
  const changes = actual.map((value, t) => value - unchanged[t]);
  return {
    model,
    seed,
    accuracy: forecasts
      ? { ...accuracy(actual, forecasts, { inSampleMean: inSample?.mean }), ...ofChanges(accuracy(changes, calls)) }
      : null,
    pesaranTimmermann: pesaranTimmermann(changes, calls),
    dieboldMariano: forecasts ? dieboldMariano(actual, forecasts, unchanged, { modified: false }) : null,
    modifiedDieboldMariano: forecasts ? dieboldMariano(actual, forecasts, unchanged) : null,
    giacominiWhite: forecasts ? giacominiWhite(actual, forecasts, unchanged) : null,
    clarkWest: forecasts ? clarkWest(actual, unchanged, forecasts) : null,
    trading: ledger
      ? tradingMeasures(ledger.netReturns, {
          periodsPerYear: market?.periodsPerYear,
          positions: ledger.positions,
          costs: ledger.costs,
        })
      : null,
    probabilisticSharpe: ledger ? probabilisticSharpe(ledger.netReturns) : null,
    deflatedSharpe: ledger ? deflatedSharpe(ledger.netReturns, trials) : null,
  };
}

export async function comparePanel(panel: Panel, runtime: Runtime): Promise<Comparison> {
  const { target, exercise, actual, history, market, runs } = panel;
  const losses = overSeeds(runs, ({ forecasts }) => forecasts && lossesOf(actual, forecasts, 'squared'));
  const trials = trialsOf(panel);
  return {
    target,
    exercise,
    rows: actual.length,
    data: describeData(history),
    confidenceSet: await confidenceSetOfLosses(losses, { ...RESAMPLING, method: 'max' }, runtime),
    buyAndHold: market ? tradingMeasures(market.buyAndHold, { periodsPerYear: market.periodsPerYear }) : null,
    models: runs.map((outputs) => compareModel(outputs, panel, trials)),
  };
}
