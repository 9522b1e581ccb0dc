// A portfolio's weights for the row after the data, by the rules of its backtest.
import { DAY_MS, timeOf } from '../data/dates';
import { levelAfter } from '../data/outcomes';
import type { Series } from '../data/series';
import { sharesOf, sizingOf, type Stake, volatilitiesOf, weightsOf } from '../trading/book';
import { FREE_TRADING } from '../trading/ledger';
import { type RankShares, rankWeights } from '../trading/rank';
import { capOf, volatilitySizes } from '../trading/sizing';
import type { LoadedStudy } from '../walk/prepare';
import { seriesOf } from '../walk/targets';
import { tradingRulesFor } from '../walk/trading-rules';
import type { Forecast } from './forecaster';

/** A target that has missed more closes of the others than a holiday takes has ended. */
const LONGEST_HOLIDAY = 5;

/** A month or a quarter is no holiday. */
const LONGEST_HOLIDAY_MS = 10 * DAY_MS;

const NOT_TRADED = { ...FREE_TRADING, periodsPerYear: 1 };

function areLive(targets: Series[]): boolean[] {
  const latest = [...new Set(targets.flatMap(({ dates }) => dates.slice(-LONGEST_HOLIDAY - 1)))].sort();
  const newest = latest[latest.length - 1];
  return targets.map(({ dates }) => {
    const last = dates.at(-1) ?? '';
    const missed = latest.filter((date) => date > last).length;
    const isRecent = timeOf(newest) - timeOf(last) <= LONGEST_HOLIDAY_MS;
    const isSameDay = newest.slice(0, 10) === last.slice(0, 10);
    return isSameDay || (missed <= LONGEST_HOLIDAY && isRecent);
  });
}

/** Whether a target's weight depends on the forecasts of the others. */
export const weighsForecasts = ({ study: { portfolio } }: LoadedStudy): boolean =>
  portfolio?.weights === 'rank' || portfolio?.targetVolatility !== undefined;

/** The function gives one model's forecasts their weights. Without a portfolio it leaves them as they are. */
export function bookWeigher({ study, catalogue }: LoadedStudy, names: string[]): (own: Forecast[]) => Forecast[] {
  const { portfolio } = study;
  if (!portfolio) return (forecasts) => forecasts;
  const present = names.filter((name) => catalogue.find(name));
  const targets = seriesOf({ ...study, targets: present, models: [] }, catalogue, new Set(), { withFeatures: false });
  const live = areLive(targets);
  const standings = targets.map((series, i) => {
    const rows = series.values.length;
    const split = { trainFrom: 0, testFrom: rows, testTo: rows };
    const rules = tradingRulesFor(study.trading, series, split, () => undefined);
    const volatility = (rules && volatilitiesOf(portfolio, rules, series, [rows, rows + 1])?.[0]) ?? 0;
    const size = (rules && volatilitySizes(series, rows, rows + 1, rules)?.[0]) ?? 1;
    return { isLive: live[i] && rules !== undefined, volatility, size, rules: rules ?? NOT_TRADED };
  });
  const sizing = sizingOf(portfolio, standings.at(0)?.rules ?? NOT_TRADED, targets);

  function rankedPositions(forecasts: (Forecast | undefined)[], shares: RankShares): number[] {
    const scores = Float64Array.from(targets, (series, i) => {
      const [{ forecast = null, position = null } = {}, rows] = [forecasts[i], series.values.length];
      if (!standings[i].isLive) return NaN;
      return forecast === null ? (position ?? NaN) : levelAfter(series, rows, forecast) / series.levels[rows] - 1;
    });
    return Array.from(rankWeights(scores, shares), (weight, i) => {
      const { size, rules } = standings[i];
      return Math.sign(weight) * Math.min(capOf(rules), Math.abs(weight) * size * rules.leverage);
    });
  }

  return (forecasts) => {
    const byName = new Map(forecasts.map((own) => [own.target, own]));
    const own = present.map((name) => byName.get(name));
    const ranked = portfolio.weights === 'rank' ? rankedPositions(own, sharesOf(portfolio, study.trading)) : undefined;
    const stakes = standings.map((standing, i): Stake => ({
      ...standing,
      position: ranked?.[i] ?? own[i]?.position ?? 0,
    }));
    const weights = weightsOf(stakes, sizing);
    const places = new Map(present.map((name, i) => [name, i]));
    return forecasts.map((forecast) => {
      const i = places.get(forecast.target) ?? 0;
      const notes = live[i] ? forecast.notes : [...forecast.notes, `${forecast.target} has ended, and has no weight.`];
      // The book holds weight times position, and under ranks the weight says it all.
      return { ...forecast, notes, ...(ranked && { position: 1 }), weight: weights[i] * (ranked?.[i] ?? 1) || 0 };
    });
  };
}
