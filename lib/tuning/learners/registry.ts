import { kernelExpansion } from './expansion';
import { localExperts } from './experts';
import type { Form, SearchableLearner } from './learner';
import { leastSquares } from './least-squares';
import { localRows } from './local-svr';

/** Each is a model of a study under its name. */
export const learners = new Map<string, SearchableLearner>([['ls-svr', leastSquares]]);

/** Every form that a stored ensemble may hold. */
export const forms = (): Form[] => [
  ...new Set([kernelExpansion, localExperts, localRows, ...[...learners.values()].map(({ form }) => form)]),
];
