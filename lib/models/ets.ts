// Exponential smoothing. Every form that the settings and the rows allow is fitted, and the least AICc wins.
import type { z } from 'zod';
import { indexOfSmallest } from '../core/arrays';
import { InputError } from '../core/errors';
import {
  anyNumber,
  byShape,
  flag,
  isRecord,
  numbers,
  oneOf,
  options,
  positive,
  rowNumber,
  type SettingsOf,
} from '../core/schema';
import { stepsOf } from '../data/outcomes';
import { seasonOf } from '../data/season';
import { type Series, valueAtLevel } from '../data/series';
import { advanceSmoothing, fitSmoothing, forecastSmoothing, type SmoothingSpec } from '../native/smoothing';
import { cycleIn, periodSchema } from './baselines';
import { definePathModel } from './model';
import { forecastByPath, pathFitter, pathStateSchema } from './paths/paths';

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

const smoothedSchema = options({
  /** As it stood before the row `origin`. */
  model: options({
    ...{ alpha: anyNumber, beta: anyNumber, gamma: anyNumber, phi: anyNumber },
    ...{ level: anyNumber, slope: anyNumber, seasons: numbers, hasFactors: flag },
  }),
  origin: rowNumber,
  /** With it, the model smooths the levels as multiples of this, and not the transformed values. */
  unit: positive.optional(),
});

/** Where rows are absent from a season, the path engine smooths the series on its calendar. */
const datedSchema = options({ path: pathStateSchema });

const stateSchema = byShape<z.output<typeof smoothedSchema | typeof datedSchema>>((state) =>
  isRecord(state) && 'path' in state ? datedSchema : smoothedSchema,
);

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
  needs: () => ({ lags: 0, trainRows: 10, isRecursive: true, effort: 50 }),

  async fit(settings, context) {
    const { series, trainFrom, runtime } = context;
    const isFree = [settings.error, settings.trend, settings.season].every((form) => form === 'auto');
    const dated = isFree ? cycleIn(series, trainFrom)?.period : undefined;
    if (dated !== undefined && dated === (settings.period ?? dated)) {
      const fitter = await pathFitter({ members: ['ets'], seasons: [dated] }, context);
      return { state: { path: await fitter.fit() }, choice: { parameters: { period: dated } } };
    }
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

  async slide(state, series, rows, { runtime }) {
    if ('path' in state) return state;
    const passed = smoothedOf(series, state.origin, state.unit).subarray(0, rows);
    return { ...state, model: await advanceSmoothing(state.model, passed, runtime) };
  },

  async forecastPath(state, series, first, context) {
    if ('path' in state)
      return (await forecastByPath(state.path, series, first, context)).map((forecasts) => ({ forecasts }));
    const [{ model, origin, unit }, { horizons, runtime }] = [state, context];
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
