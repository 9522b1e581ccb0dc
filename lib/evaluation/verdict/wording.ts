// The verdict's sentences.
import { count } from '../../core/wording';
import type { Detectable } from './detectable';
import { lacksBenchmark, testedRuns } from './losses';
import type { Backtest } from '../backtest';
import { LEVEL, rowsNeededFor } from './question';
import { basisPoints, breakEvenCost, halfSpreadOfBounce } from './trading-checks';

interface Answered {
  pValue: number;
  hardest: string;
  best: string | null;
}

export function formatPValue(pValue: number): string {
  return pValue < 0.001 ? '<0.001' : pValue.toFixed(3);
}

function sentenceOf({ pValue, best, hardest }: Answered, benchmarks: string): string {
  const odds = `p ${pValue < 0.001 ? '< 0.001' : `= ${formatPValue(pValue)}`} against ${hardest}`;
  return pValue <= LEVEL
    ? `${best ?? 'A model'} beat ${benchmarks} (${odds}).`
    : `No model beat ${benchmarks} by more than luck would (${odds}).`;
}

export const accuracySentence = (evidence: Answered, [{ benchmark, lacksOrigins }]: Backtest[]): string =>
  sentenceOf(evidence, [benchmark ?? [], lacksOrigins ? [] : 'the naive forecasts'].flat().join(' and '));

export function tradingSentences(evidence: Answered, backtests: Backtest[]): string[] {
  const [{ benchmark, market }] = backtests;
  const sentence = sentenceOf(
    evidence,
    `${benchmark === undefined ? '' : `${benchmark}, `}${market?.name ?? 'buy-and-hold'} and cash ${market?.hasCosts ? 'after' : 'before'} costs`,
  );
  if (evidence.pValue > LEVEL || evidence.best === null) return [sentence];
  const cost = breakEvenCost(evidence.best, backtests);
  const breakEven = Number.isFinite(cost) ? [`A cost of ${basisPoints(cost)} a side would use up its return.`] : [];
  const mayBounce = backtests.some((backtest) => halfSpreadOfBounce(backtest) !== undefined);
  return [sentence, ...breakEven, ...(mayBounce ? ['The gain may be bid-ask bounce, which cannot be traded.'] : [])];
}

export function nullSentences({
  resamples,
  accuracyShare,
  tradingShare,
}: Record<'accuracyShare' | 'tradingShare', number | null> & { resamples: number }): string[] {
  const shares = Object.entries({ accuracy: accuracyShare, trading: tradingShare }).flatMap(([kind, share]) =>
    share === null ? [] : [`${(100 * share).toFixed(0)}% in ${kind}`],
  );
  return shares.length === 0
    ? []
    : [`With ${count(resamples, 'run')} on shuffled data, the share that did as well was ${shares.join(' and ')}.`];
}

export function whyUntested(backtests: Backtest[]): string {
  const models = backtests.flatMap(testedRuns);
  const [{ lacksOrigins, benchmark, overlap = 1 }] = backtests;
  if (backtests.some(lacksBenchmark)) return `The benchmark ${benchmark ?? ''} has no forecasts to compare with.`;
  if (models.length === 0)
    return `There are only naive forecasts${benchmark === undefined ? '' : ' and the benchmark'}.`;
  if (lacksOrigins && benchmark === undefined)
    return 'The values at the origins are unknown, so there is no forecast of no change to beat.';
  if (!models.some(({ forecasts, ledger }) => forecasts ?? ledger))
    return 'The models give directions only and are not traded. See their Pesaran-Timmermann tests.';
  return `There is too little to test: it takes ${rowsNeededFor(overlap)} rows${overlap > 1 ? ' where the outcomes overlap so' : ''}.`;
}

export function detectableSentence({ errorGain, informationRatio }: Detectable, rows: number): string {
  const gains = [
    ...(errorGain === null
      ? []
      : [`an RMSE ${(100 * errorGain).toFixed(errorGain < 0.1 ? 1 : 0)}% below the naive forecasts'`]),
    ...(informationRatio === null ? [] : [`an information ratio of ${informationRatio.toFixed(1)}`]),
  ];
  return gains.length === 0
    ? `With ${rows} rows, even a large skill could go unseen.`
    : `With ${rows} rows, a model is likely to pass only with ${gains.join(', or ')}. A smaller skill may go unseen.`;
}
