// What a fit of `auto` keeps. Each bound is on a count that sizes a loop or an array.
import { z } from 'zod';
import { toMatrix } from '../../core/arrays';
import { flag, integer, numbers, options, positive, rowNumber } from '../../core/schema';
import { columnSchema } from '../../features/lags';
import { scaleSchema } from '../../stats/scaling';
import { assemble, memberOf } from '../../tuning/ensemble/ensemble';
import { ensembleSchema } from '../../tuning/ensemble/stored';
import { expansionOf, kernelExpansion } from '../../tuning/learners/expansion';
import { pathStateSchema } from '../paths/paths';
import { lookbackSchema, ownInputs, viewCount } from './lookback';

const baseSchema = options({
  /** With it, the base forecasts the change from the last value. It scales the level, which is then a regressor. */
  anchor: scaleSchema.optional(),
  /** Of the values, or with an anchor of their changes. */
  scale: scaleSchema,
  /** Of what the base forecasts, at a horizon above 1. */
  outcomeScale: scaleSchema.optional(),
  /** At a horizon above 1: the level returns to its mean by more than a random walk would seem to. */
  reverts: flag.optional(),
  /** How many spreads a value may lie from the recent ones. */
  furthest: positive,
  coefficients: numbers,
  /** The mean size of the errors on the fitting rows, in units of the scale. */
  typicalError: positive,
});

const formSchema = options({
  input: columnSchema,
  /** With it, the column is read in logarithms from this value up. */
  logFrom: positive.optional(),
  /** It does not return to a mean, so its changes say more than its level. */
  wanders: flag,
  level: scaleSchema,
  change: scaleSchema,
});

const summarySchema = options({
  forms: z.array(formSchema),
  /** Of each component, on the forms. */
  loadings: z.array(numbers),
  /** Best first. The coefficients take out what the base's regressors say already. */
  screened: z.array(options({ form: rowNumber, view: rowNumber, coefficients: numbers })),
}).refine(
  ({ forms, loadings, screened }) =>
    loadings.every(({ length }) => length === forms.length) && screened.every(({ form }) => form < forms.length),
  'must have a form for each loading and each screened input',
);

const designSchema = options({ base: baseSchema, summary: summarySchema, scales: z.array(scaleSchema) });

const lineSchema = options({
  /** Those whose last values it reads, after the target's lags and means. */
  forms: z.array(rowNumber),
  /** The last is on the base's own forecast. */
  slopes: numbers,
});

const regressionSchema = options({
  /** Without it, it serves whichever horizon its forecaster asks of it. */
  horizon: integer(1).optional(),
  /** The path has the rest. */
  weight: positive.refine((weight) => weight <= 1, 'must be at most 1'),
  /** The row at which the filters start. */
  origin: rowNumber,
  lookback: lookbackSchema,
  design: designSchema,
  ensemble: ensembleSchema,
  /** Of a global fit. */
  line: lineSchema.optional(),
})
  .refine(({ lookback, design, line }) => {
    const { lags, means } = ownInputs(lookback);
    return (
      !line ||
      (line.slopes.length === lags + means + line.forms.length + 1 &&
        line.forms.every((form) => form < design.summary.forms.length))
    );
  }, 'must have a slope for each input of its line')
  .refine(
    ({ design: { scales }, ensemble }) => ensemble.columns === scales.length && ensemble.outputs === 1,
    'must have a scale for each input of its ensemble',
  )
  .refine(({ lookback, design: { summary, scales } }) => {
    const { lags, means } = ownInputs(lookback);
    const inputs = lags + means + 2 * summary.loadings.length + summary.screened.length;
    return scales.length === inputs && summary.screened.every(({ view }) => view < viewCount(lookback));
  }, 'must have the inputs that its lookback gives');

/** A horizon that has no regression is forecast by the path alone. */
export const stateSchema = options({ regressions: z.array(regressionSchema), path: pathStateSchema.optional() });

interface Version1 {
  origin: number;
  layout: unknown;
  design: {
    base: unknown;
    panel: { readings: unknown; loadings: unknown; screened: { reading: number }[] };
    scales: unknown[];
  };
  ensemble: {
    rows: number[][];
    members: { features: number[]; gamma: number; supports: number[]; coefficients: number[]; intercept: number }[];
    /** What the members' mean was multiplied by. */
    weight: number;
  };
}

export function toVersion2(stored: unknown): unknown {
  const {
    origin,
    layout,
    design: { base, panel, scales },
    ensemble,
  } = stored as Version1;
  const members = ensemble.members.map((own) => {
    const state = expansionOf({ ...own, kernel: 'rbf', degree: 3, coef0: 0 });
    return memberOf(
      kernelExpansion,
      own.features,
      { rows: own.supports, state },
      ensemble.weight / ensemble.members.length,
    );
  });
  const screened = panel.screened.map(({ reading, ...view }) => ({ form: reading, ...view }));
  const design = { base, summary: { forms: panel.readings, loadings: panel.loadings, screened }, scales };
  const joined = assemble(toMatrix(ensemble.rows, 'rows', scales.length), 1, members);
  return { regressions: [{ weight: 1, origin, lookback: layout, design, ensemble: joined }] };
}

export type Design = z.output<typeof designSchema>;
export type PooledLine = z.output<typeof lineSchema>;
export type Regression = Omit<z.output<typeof regressionSchema>, 'horizon' | 'weight'>;
export type AutoState = z.output<typeof stateSchema>;
