// What a series without a study is taken for.
import { nearestCalendar } from '../data/dates';
import { missingCodeIn } from '../data/oddities';
import { placesInSeason } from '../data/season';
import type { StudyTransform } from '../data/series';
import { correlation } from '../stats/moments';
import { followsSlots } from '../stats/seasons';

export interface SeriesKind {
  transform: StudyTransform;
  isTraded: boolean;
  /** Completes "It is taken for". */
  description: string;
}

export const FORECASTING: Record<StudyTransform, string> = {
  'log-return': 'its log return',
  'pct-change': 'its percentage change',
  difference: 'its change',
  level: 'its level',
  change: 'it as it is, with 0 as no change',
};

/** The lags of a week and of a day of hours. A market's returns have next to no autocorrelation there. */
const SEASONS = [5, 7, 24];

const autocorrelation = (values: Float64Array, lag: number): number =>
  correlation(values.subarray(lag), values.subarray(0, -lag));

function hasSeason(levels: Float64Array, dates: string[]): boolean {
  const returns = levels.subarray(1).map((level, row) => Math.log(level / levels[row]));
  const places = dates.length === levels.length ? placesInSeason(dates)?.places : undefined;
  if (places && followsSlots(returns, places.subarray(1))) return true;
  return SEASONS.some((lag) => autocorrelation(returns, lag) > Math.max(0.3, 3.5 / Math.sqrt(returns.length - lag)));
}

/** `isHeadedAsPrice` is for a close or the like. `isCoded` is for a series that its code has transformed already. */
export function kindOf(
  given: Float64Array,
  dates: string[],
  { isHeadedAsPrice, isCoded }: { isHeadedAsPrice: boolean; isCoded: boolean },
): SeriesKind {
  const code = missingCodeIn(given);
  const levels = given.filter((level) => level !== code);
  const isPositive = given.every((level) => level > 0) && !isCoded;
  const persists = autocorrelation(levels, 1) > 0.5;
  if (isPositive && (isHeadedAsPrice || (persists && nearestCalendar(dates) > 12 && !hasSeason(levels, dates))))
    return { transform: 'log-return', isTraded: true, description: 'a market price' };
  const untraded = (transform: StudyTransform, description: string): SeriesKind => ({
    transform,
    isTraded: false,
    description,
  });
  if (isPositive && persists)
    return untraded(
      'log-return',
      'a quantity and no market price, as it is slow or seasonal and is not headed as a close',
    );
  if (persists && !isCoded) return untraded('difference', 'a quantity that is not always above 0');
  return levels.some((level) => level < 0) && levels.some((level) => level > 0)
    ? untraded('change', 'a series of changes, such as returns')
    : untraded('level', 'a quantity that keeps near one level');
}
