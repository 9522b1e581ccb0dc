// What a fit of native/paths keeps, as plain JSON. The headers there explain the fields.
import { z } from 'zod';
import { anyNumber, flag, integer, numbers, oneOf, options } from '../core/schema';

export const PATH_MEMBERS = ['ets', 'theta', 'kernel'] as const;
export const MOST_PATH_STEPS = 100_000;

/** A least-squares SVR with a Laplace kernel. Its tables go row by row. */
const kernel = options({
  gamma: anyNumber,
  rows: numbers,
  coefficients: numbers,
  intercepts: numbers,
  slopes: numbers,
});
const pool = options({ lags: integer(1, 1000), weight: anyNumber, kernel: kernel.optional() });
const cycle = integer(1, 2 ** 31);

/** What was learnt from all series: one pool for each kind of season among them. */
export const sharedPathsSchema = z.array(pool);

export const ownPathsSchema = options({
  steps: integer(1, MOST_PATH_STEPS),
  members: z.array(oneOf(PATH_MEMBERS)),
  hasRelativeEffects: flag,
  effects: z.array(options({ centre: anyNumber, slope: anyNumber, bend: anyNumber, spread: anyNumber })),
  pool: pool.optional(),
  longPast: options({
    ...{ cycle, longCycle: cycle, centre: anyNumber, size: anyNumber },
    ...{ autoregressionWeight: anyNumber, autoregression: numbers },
    ...{ pathsWeight: anyNumber, paths: kernel.optional(), stepsWeight: anyNumber, steps: kernel.optional() },
  }).optional(),
});

export type PathMember = (typeof PATH_MEMBERS)[number];
export type SharedPaths = z.infer<typeof sharedPathsSchema>;
export type OwnPaths = z.infer<typeof ownPathsSchema>;
