// Exponential smoothing. Every form that the settings and the rows allow is fitted, and the least AICc wins.
import { indexOfSmallest } from '../core/arrays';
import { InputError } from '../core/errors';
import { anyNumber, flag, numbers, oneOf, options, positive, rowNumber, type SettingsOf } from '../core/schema';
import { stepsOf } from '../data/outcomes';
import { seasonOf } from '../data/season';
import { type Series, valueAtLevel } from '../data/series';
import { advanceSmoothing, fitSmoothing, forecastSmoothing, type SmoothingSpec } from '../native/smoothing';
import { periodSchema } from './baselines';
import { definePathModel } from './model';

const FORMS = {
  error: ['additive', 'multiplicative'],
  trend: ['none', 'additive', 'damped'],
  season: ['none', 'additive', 'multiplicative'],
} as const;

const shape = {
  error: oneOf(['auto', ...FORMS.error]).default('auto'),
  trend: oneOf(['auto', ...FORMS.trend]).default('auto'),
  season: oneOf(['auto', ...FORMS.season]).default('auto'),
  period: periodSchema.optional(),
};

type Form = { [Part in keyof typeof FORMS]: (typeof FORMS)[Part][number] };

const stateSchema = options({
  /** As it stood before the row `origin`. */
  model: options({
    ...{ alpha: anyNumber, beta: anyNumber, gamma: anyNumber, phi: anyNumber },
    ...{ level: anyNumber, slope: anyNumber, seasons: numbers, hasFactors: flag },
  }),
  origin: rowNumber,
  /** With it, the model smooths the levels as multiples of this, and not the transformed values. */
  unit: positive.optional(),
});

/** The simplest come first, and so win ties. */
function formsFor(settings: SettingsOf<typeof shape>, values: Float64Array, period: number): Form[] {
  const [isPositive, hasSeasons] = [values.every((value) => value > 0), period > 1 && values.length >= 2 * period];
  if (!isPositive && [settings.error, settings.season].includes('multiplicative'))
    throw new InputError(
      'ERR_INVALID_VALUE',
      'a multiplicative error or season needs values above 0. Use an additive form.',
    );
  if (!hasSeasons && !['auto', 'none'].includes(settings.season))
    throw new InputError(
      'ERR_TOO_FEW_ROWS',
      period > 1
        ? `a season of ${period} rows needs ${2 * period} training rows, and has ${values.length}`
        : 'a season needs a period of 2 or more',
    );
  const allowed = <Name extends string>(given: Name | 'auto', all: readonly Name[]): Name[] =>
    all.filter((name) => (given === 'auto' ? isPositive || name !== 'multiplicative' : name === given));
  return (
    allowed(settings.season, hasSeasons ? FORMS.season : ['none' as const])
      .flatMap((season) => allowed(settings.trend, FORMS.trend).map((trend) => ({ trend, season })))
      .flatMap((form) => allowed(settings.error, FORMS.error).map((error) => ({ error, ...form })))
      // Factors under errors of a fixed size are unstable, so they must be asked for.
      .filter(
        ({ error, season }) =>
          error !== 'additive' ||
          season !== 'multiplicative' ||
          (settings.error !== 'auto' && settings.season !== 'auto'),
      )
  );
}

const specOf = ({ error, trend, season }: Form, period: number): SmoothingSpec => ({
  hasRelativeErrors: error === 'multiplicative',
  trend,
  period: season === 'none' ? 0 : period,
  hasFactors: season === 'multiplicative',
});

/** A level, a trend and a season are those of the series itself, so changes are worked out from its forecasts. */
function unitOf({ transform, levels }: Series, trainFrom: number): number | undefined {
  if (transform === 'level' || transform === 'change') return undefined;
  return levels.subarray(trainFrom + 1).reduce((most, level) => Math.max(most, Math.abs(level)), 0) || 1;
}

/** One for each row from `from` on. */
const smoothedOf = ({ values, levels }: Series, from: number, unit: number | undefined): Float64Array =>
  unit ? levels.subarray(from + 1).map((level) => level / unit) : values.subarray(from);

export const ets = definePathModel({
  finds: 'persistence',
  settings: shape,
  state: { version: 2, schema: stateSchema, migrations: { 1: (state) => state } },
  revision: 2,
  unused: ({ season }): Record<string, string> => (season === 'none' ? { period: 'season is none' } : {}),
  looksOnlyAhead: true,
  needs: () => ({ lags: 0, trainRows: 10, isRecursive: true, readsLagsOnly: true, effort: 50 }),

  async fit(settings, { series, trainFrom, runtime }) {
    const unit = unitOf(series, trainFrom);
    const values = smoothedOf(series, trainFrom, unit);
    const period = settings.period ?? seasonOf(series.dates.slice(trainFrom)).period;
    const forms = formsFor(settings, values, period);
    const fits = await fitSmoothing(
      forms.map((form) => specOf(form, period)),
      values,
      runtime,
    );
    const best = indexOfSmallest(fits.map(({ aicc }) => aicc));
    const [form, { model, converged }] = [forms[best], fits[best]];
    const parameters = {
      ...form,
      alpha: model.alpha,
      ...(form.trend !== 'none' && { beta: model.beta }),
      ...(form.trend === 'damped' && { phi: model.phi }),
      ...(form.season !== 'none' && { gamma: model.gamma, period }),
      converged,
    };
    return { state: { model, origin: series.values.length, unit }, choice: { parameters } };
  },

  slide: async (state, series, rows, { runtime }) => ({
    ...state,
    model: await advanceSmoothing(state.model, smoothedOf(series, state.origin, state.unit).subarray(0, rows), runtime),
  }),

  forecastPath({ model, origin, unit }, series, first, { horizons, runtime }) {
    const later = smoothedOf(series, origin, unit);
    return Promise.all(
      horizons.map(async (horizon) => {
        const steps = stepsOf(unit ? 'level' : series.transform, horizon);
        const forecasts = await forecastSmoothing(model, later, first - origin, steps, runtime);
        return { forecasts: unit ? forecasts.map((own, i) => valueAtLevel(series, first + i, own * unit)) : forecasts };
      }),
    );
  },
});
