// What a fit of `auto` keeps. Each bound is on a count that sizes a loop or an array.
import { z } from 'zod';
import { toMatrix } from '../../core/arrays';
import { flag, numbers, options, positive, rowNumber } from '../../core/schema';
import { columnSchema } from '../../features/lags';
import { scaleSchema } from '../../stats/scaling';
import { assemble, memberOf } from '../../tuning/ensemble/ensemble';
import { ensembleSchema } from '../../tuning/ensemble/stored';
import { expansionOf, kernelExpansion } from '../../tuning/learners/expansion';
import { layoutSchema, ownInputs, viewCount } from './layout';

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

const readingSchema = options({
  input: columnSchema,
  /** With it, the column is read in logarithms from this value up. */
  logFrom: positive.optional(),
  /** It does not return to a mean, so its changes say more than its level. */
  wanders: flag,
  level: scaleSchema,
  change: scaleSchema,
});

const panelSchema = options({
  readings: z.array(readingSchema),
  /** Of each component, on the readings. */
  loadings: z.array(numbers),
  /** Best first. The coefficients take out what the base's regressors say already. */
  screened: z.array(options({ reading: rowNumber, view: rowNumber, coefficients: numbers })),
}).refine(
  ({ readings, loadings, screened }) =>
    loadings.every(({ length }) => length === readings.length) &&
    screened.every(({ reading }) => reading < readings.length),
  'must have a reading for each loading and each screened input',
);

const designSchema = options({ base: baseSchema, panel: panelSchema, scales: z.array(scaleSchema) });

export const stateSchema = options({
  /** The row at which the filters start. */
  origin: rowNumber,
  layout: layoutSchema,
  design: designSchema,
  ensemble: ensembleSchema,
})
  .refine(
    ({ design: { scales }, ensemble }) => ensemble.columns === scales.length && ensemble.outputs === 1,
    'must have a scale for each input of its ensemble',
  )
  .refine(({ layout, design: { panel, scales } }) => {
    const { lags, means } = ownInputs(layout);
    const inputs = lags + means + 2 * panel.loadings.length + panel.screened.length;
    return scales.length === inputs && panel.screened.every(({ view }) => view < viewCount(layout));
  }, 'must have the inputs that its layout gives');

interface Version1 {
  design: { scales: unknown[] };
  ensemble: {
    rows: number[][];
    members: { features: number[]; gamma: number; supports: number[]; coefficients: number[]; intercept: number }[];
    /** What the members' mean was multiplied by. */
    weight: number;
  };
}

export function toVersion2(stored: unknown): unknown {
  const { design, ensemble } = stored as Version1;
  const members = ensemble.members.map((own) => {
    const state = expansionOf({ ...own, kernel: 'rbf', degree: 3, coef0: 0 });
    return memberOf(
      kernelExpansion,
      own.features,
      { rows: own.supports, state },
      ensemble.weight / ensemble.members.length,
    );
  });
  return {
    ...(stored as Version1),
    ensemble: assemble(toMatrix(ensemble.rows, 'rows', design.scales.length), 1, members),
  };
}

export type Base = z.output<typeof baseSchema>;
export type Reading = z.output<typeof readingSchema>;
export type Panel = z.output<typeof panelSchema>;
export type Design = z.output<typeof designSchema>;
export type AutoState = z.output<typeof stateSchema>;
