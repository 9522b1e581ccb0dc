import { z } from 'zod';
import { flag, integer, numbers, options, rowNumber, satisfying, share } from '../../core/schema';
import { type Series, valueAtLevel } from '../../data/series';
import type { Needs } from '../../features/context';
import { firstOrders } from '../../features/orders';
import type { Choice } from '../choice';
import { defineModel, type Model } from '../model';
import { type ExpertKind, networkExperts, selfTunedSvrExperts, svrExperts } from './experts';
import { fitMixture, type MapSettings, mapShape, type Mixture, mixtureSchema, runMixture } from './mixture';
import { positionsOf, SIGNAL_NAMES, SIGNAL_WARM_UP, traderSchema, traderShape, tradingSignalsOf } from './trader';
import { searchWeights, startingWeights, weightShape } from './weights';
import { priceWindowsOf, warmUpOf } from './windows';

const LEAST_FITTED_ROWS = 20;
/** After this many of its periods, an exponential mean has forgotten where it began. */
const SMOOTHING_SPANS = 35;

const mapState = { mixture: mixtureSchema, origin: rowNumber, window: integer(3, 250) };

function needsOfMap({ window }: MapSettings): Needs {
  return {
    lags: warmUpOf(window),
    trainRows: LEAST_FITTED_ROWS,
    validateRows: 2,
    effort: 300,
    warmUp: SMOOTHING_SPANS * Math.max(window, 28),
  };
}

function describeMap({ cells, global }: Mixture): NonNullable<Choice['parameters']> {
  const experts = [global, ...cells.flatMap(({ expert }) => expert ?? [])];
  return {
    cells: cells.length,
    cellsOnGlobalModel: cells.filter(({ expert }) => !expert).length,
    rowsPerCell: cells.map(({ rows }) => rows).join(' '),
    confidence: cells.map(({ confidence }) => confidence.toFixed(3)).join(' '),
    converged: experts.every((expert) => !('svr' in expert) || expert.svr.converged),
  };
}

function toForecasts(series: Series, first: number, changes: Float64Array): Float64Array {
  return changes.map((change, i) => valueAtLevel(series, first + i, series.levels[first + i] + change));
}

const svrMapShape = { ...mapShape, tuneCells: flag.optional() };

type SvrMapSettings = MapSettings & { tuneCells?: boolean };

const svrExpertsFor = ({ tuneCells }: SvrMapSettings): ExpertKind => (tuneCells ? selfTunedSvrExperts : svrExperts);

function mapModel(shape: typeof mapShape, expertsFor: (settings: MapSettings) => ExpertKind): Model {
  return defineModel({
    finds: 'linear',
    settings: shape,
    state: { version: 1, schema: options(mapState) },
    needs: needsOfMap,
    shrink: (settings) => ({ ...settings, cells: firstOrders(settings.cells, 4) }),

    async fit(settings, context) {
      const { series, trainFrom: origin, validateFrom, horizon } = context;
      const mixture = await fitMixture(
        expertsFor(settings),
        settings,
        priceWindowsOf(series, origin, settings.window, horizon),
        validateFrom - origin - (horizon - 1),
        context,
      );
      return { state: { mixture, origin, window: settings.window }, choice: { parameters: describeMap(mixture) } };
    },

    async forecast({ mixture, origin, window }, series, first, { horizon, runtime }) {
      const { changes } = await runMixture(
        mixture,
        priceWindowsOf(series, origin, window, horizon),
        first - origin,
        runtime,
      );
      return { forecasts: toForecasts(series, first, changes) };
    },
  });
}

export const somSvr = mapModel(svrMapShape, svrExpertsFor);
export const somMlp = mapModel(mapShape, () => networkExperts);

const hybridShare = satisfying<number>(
  'a number from 0.05 to 0.95',
  (value) => typeof value === 'number' && value >= 0.05 && value <= 0.95,
);

/** The forecast is the local SVR's. The position is the trading system's own. */
export const rsomSvr = defineModel({
  finds: 'linear',
  settings: {
    ...svrMapShape,
    leak: share.default(0.8),
    hybridShare: hybridShare.default(0.375),
    ...weightShape,
    ...traderShape,
  },
  state: { version: 1, schema: options({ ...mapState, trader: traderSchema, weights: z.array(numbers) }) },
  hasOwnPositions: true,
  needs: (settings) => ({
    ...needsOfMap(settings),
    lags: Math.max(warmUpOf(settings.window), SIGNAL_WARM_UP),
    trainRows: Math.ceil(LEAST_FITTED_ROWS / (1 - settings.hybridShare)),
  }),
  shrink: (settings) => ({
    ...settings,
    cells: firstOrders(settings.cells, 4),
    generations: Math.min(settings.generations, 5),
  }),

  async fit(settings, context) {
    const { series, trainFrom: origin, validateFrom, horizon, trading, runtime } = context;
    const { window, volatilityLimit, actions } = settings;
    const trader = { volatilityLimit, actions };
    const windows = priceWindowsOf(series, origin, window, horizon);
    // The last fitted outcome ends before the rows on which the weights are searched.
    const gap = horizon - 1;
    const fitted = Math.round((1 - settings.hybridShare) * (validateFrom - origin - gap));
    const mixture = await fitMixture(svrExpertsFor(settings), settings, windows, fitted, context);
    const tradingSignals = tradingSignalsOf(
      series,
      origin,
      windows,
      await runMixture(mixture, windows, 0, runtime),
      trader,
      horizon,
    );
    const start = startingWeights(mixture, tradingSignals, windows.y.subarray(0, validateFrom - origin - gap));
    if (!trading) context.note('The target is not traded, so the signals keep their starting weights.');
    const { weights, generationsPerCell } = trading
      ? await searchWeights(start, tradingSignals, origin + fitted + gap, settings, trading, context)
      : { weights: start, generationsPerCell: 0 };
    const described = SIGNAL_NAMES.map(
      (name, k) => [`${name}Weights`, weights.map((own) => own[k].toFixed(3)).join(' ')] as const,
    );
    return {
      state: { mixture, origin, window, trader, weights },
      choice: { parameters: { ...describeMap(mixture), ...Object.fromEntries(described), generationsPerCell } },
    };
  },

  async forecast({ mixture, origin, window, trader, weights }, series, first, { horizon, runtime }) {
    const windows = priceWindowsOf(series, origin, window, horizon);
    const forecast = await runMixture(mixture, windows, 0, runtime);
    return {
      forecasts: toForecasts(series, first, forecast.changes.subarray(first - origin)),
      positions: positionsOf(
        tradingSignalsOf(series, origin, windows, forecast, trader, horizon),
        weights,
        first - origin,
        windows.x.rows,
      ),
    };
  },
});
