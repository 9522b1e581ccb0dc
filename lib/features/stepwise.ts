// A few of the pool's predictors, chosen one at a time by cross-validation.
import { groupBy, indexOfSmallest, pick } from '../core/arrays';
import { outcomesOf } from '../data/outcomes';
import type { Scored } from '../search/search';
import { meanSquaredError } from '../stats/accuracy';
import { scaled, scaledMatrix, standardScale } from '../stats/scaling';
import { type SvrCandidate, svrLearner } from '../tuning/learners/svr';
import { forwardFolds } from '../tuning/splitter';
import { tune } from '../tuning/tune';
import type { FeatureContext } from './context';
import { type FeatureKind, type Features, selected } from './feature-kind';
import { poolFeatures, type PoolSource } from './pool-forecasts';

const MOST_FOLDS = 5;
/** One plain SVR scores every subset, so that the choice is the same for each model that asks. */
const JUDGE = { type: 'nu', maxIterations: 100_000 } as const;

/** Each family's most accurate member on the validation rows. The members of one family are near twins. */
function shortlistOf({ source, columns }: Features<PoolSource>, actual: Float64Array, first: number): number[] {
  const errorOf = (i: number): number => meanSquaredError(actual.subarray(first), columns[i].subarray(first));
  const familyOf = (i: number): string => source.pool.members[i].name.replace(/\([\d, ]+\)$/, '');
  // A constant, such as the mean, would often win on noise and leave the model nothing to combine.
  const varying = [...columns.keys()].filter((i) => columns[i].some((value) => value !== columns[i][0]));
  return groupBy(varying.length > 0 ? varying : [0], familyOf).map((own) => own[indexOfSmallest(own.map(errorOf))]);
}

/** Adds the column that lowers the error most, until none does. The folds lie within the rows from `first` on. */
async function forwardSelection(
  columns: Float64Array[],
  actual: Float64Array,
  first: number,
  { horizon, runtime }: FeatureContext,
): Promise<number[]> {
  const gap = horizon - 1;
  const scaleOf = (values: Float64Array): ReturnType<typeof standardScale> =>
    standardScale(values.subarray(0, first - gap));
  const x = scaledMatrix(columns, columns.map(scaleOf), actual.length);
  const y = scaled(actual, scaleOf(actual));
  const splitter = forwardFolds(Math.min(MOST_FOLDS, y.length - first), first, gap);
  const chosen: number[] = [];
  for (let least = Infinity; chosen.length < columns.length;) {
    const { trials } = await tune<{ added: number }, Scored, SvrCandidate>(
      {
        ...{ x, y, splitter, learner: svrLearner({ shared: JUDGE }) },
        space: { added: { choice: [...columns.keys()].filter((column) => !chosen.includes(column)) } },
        candidateAt: ({ added }) => ({
          ...{ C: 1 / 4, nu: 0.5, gamma: 1 / (chosen.length + 1) },
          features: Uint32Array.from([...chosen, added]).sort(),
        }),
        scorer: ({ predictions }, outcomes) => ({ loss: meanSquaredError(outcomes, predictions) }),
      },
      { keep: 1 },
      runtime,
    );
    const [{ point, loss }] = trials;
    if (chosen.length > 0 && !(loss < least)) break;
    chosen.push(point.added);
    least = loss;
  }
  return chosen;
}

export const stepwiseFeatures: FeatureKind<unknown, PoolSource> = {
  ...poolFeatures,
  async fit(_, context) {
    const { series, trainFrom, validateFrom, horizon } = context;
    const whole = await poolFeatures.fit(undefined, context);
    const actual = outcomesOf(series, horizon).subarray(trainFrom);
    const shortlist = shortlistOf(whole, actual, validateFrom - trainFrom);
    const chosen = await forwardSelection(pick(whole.columns, shortlist), actual, validateFrom - trainFrom, context);
    return selected(
      poolFeatures,
      whole,
      pick(shortlist, chosen).sort((a, b) => a - b),
    );
  },
};
