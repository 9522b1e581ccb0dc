// The form of a table's least-squares members: a warp for each column, and a kernel expansion for each cell of rows.
import { finite, finiteDoubles, listOf, nonNegative, numbers, oneOf, options, positive } from '../../core/schema';
import { expertsPredictor, type StoredExperts } from '../../native/experts';
import type { Form } from './learner';

const schema = options({
  kernel: oneOf(['rbf', 'matern', 'laplace', 'product']),
  warps: listOf(
    options({
      knots: finiteDoubles,
      levels: finiteDoubles,
      scores: finiteDoubles,
      centre: finite,
      spread: positive,
      lowest: finite,
      highest: finite,
    }),
  ),
  mixing: finiteDoubles,
  planes: finiteDoubles,
  experts: listOf(
    options({ points: numbers, coefficients: finiteDoubles, intercepts: finiteDoubles, slopes: finiteDoubles }),
  ),
  sharedNoise: nonNegative,
  logTarget: options({ offset: finite, factor: positive, lowest: finite, highest: finite }).optional(),
});

export const localExperts: Form<StoredExperts> = {
  name: 'local-experts',
  version: 1,
  schema,
  suits: ({ warps, mixing, planes, experts }, { rows, columns, outputs }) =>
    warps.length === columns &&
    warps.every(
      ({ knots, levels, scores }) =>
        knots.length > 0 && levels.length === knots.length && (mixing.length === 0 || scores.length === knots.length),
    ) &&
    [0, columns ** 2].includes(mixing.length) &&
    planes.length === (experts.length - 1) * (columns + 1) &&
    experts.every(
      ({ points, coefficients, intercepts, slopes }) =>
        points.length > 0 &&
        points.every((point) => Number.isInteger(point) && point >= 0 && point < rows) &&
        coefficients.length === points.length * outputs &&
        intercepts.length === outputs &&
        slopes.length === 2 * columns * outputs,
    ),
  predictor: expertsPredictor,
};
