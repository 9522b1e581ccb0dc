// The error to expect on new rows. The seen rows chose the model, so it is the unseen ones that say how far they flatter it.
import { rowLossesOf, type ScoredRows } from '../../native/ensemble';
import { POPULATION } from './budget';
import type { TableJob } from './job';
import { type Evidence, SHARED_PARAMETERS } from './luck';
import { scoredRows } from './scores';

const FEWEST_UNSEEN = 4;
const USUAL_FLATTERY = 0.5;

function meanOf(values: Float64Array, weights: Float64Array): number {
  let [total, weight] = [0, 0];
  for (let i = 0; i < values.length; i++) [total, weight] = [total + weights[i] * values[i], weight + weights[i]];
  return total / weight;
}

/** The loss on new rows over that of `chosen` on all tested rows. */
function flatteryOf(
  { chosen, tested, unchosen }: Evidence,
  all: ScoredRows,
  unseen: Float64Array,
  parameters: number,
): number {
  const losses = [chosen, tested, unchosen].map((values) => rowLossesOf(all, values));
  const apparent = meanOf(losses[0], all.weights);
  if (!(apparent > 0)) return 1;
  const [own, reference] = losses.slice(1).map((each) => {
    const size = meanOf(each, all.weights) || 1;
    return each.map((loss) => loss / size - 1);
  });
  // Rows that are hard for one model are hard for another, so the unchosen trials show whether the unseen rows were easy.
  const slope =
    meanOf(
      own.map((loss, i) => loss * reference[i]),
      all.weights,
    ) /
      meanOf(
        reference.map((loss) => loss ** 2),
        all.weights,
      ) || 0;
  const excess = own.map((loss, i) => loss - slope * reference[i]);
  const measured = ((1 + meanOf(excess, unseen)) * meanOf(losses[1], all.weights)) / apparent - 1;
  const count = unseen.filter((weight) => weight > 0).length;
  const noise =
    meanOf(
      excess.map((loss) => loss ** 2),
      all.weights,
    ) *
    (1 / count - 1 / unseen.length);
  // The best of many noisy scores lies below its true value by about the root of parameters / rows, give or take as much.
  const usual = USUAL_FLATTERY * Math.sqrt(parameters / unseen.length);
  if (count < FEWEST_UNSEEN) return 1 + usual;
  return 1 + Math.max(0, usual + (usual ** 2 / (usual ** 2 + noise)) * (measured - usual));
}

export function expectedErrorOf(evidence: Evidence, job: TableJob): { expectedError: number; widening: number } {
  const { table, tests, scores, settings, budget } = job;
  // One generation only picks among its trials. More of them also adapt a scale for each column.
  const parameters = settings.grid ? 1 : SHARED_PARAMETERS + (budget.evaluations > POPULATION ? table.x.columns : 0);
  const unseen = tests.weights.map((weight, place) => weight * tests.unseen[place]);
  const flatteryBy = (score: ScoredRows['score']): number =>
    flatteryOf(evidence, scoredRows(score, table, tests, 'all'), unseen, parameters);
  const widening = table.classes ? 1 : Math.sqrt(flatteryBy('mse'));
  const { rows, lossOf } = scores.loss('all');
  if (rows) {
    const flattery = rows.score === 'rmse' ? widening : flatteryBy(rows.score);
    const error = lossOf(evidence.chosen) * flattery;
    // No number of right labels proves that none will be wrong.
    return {
      expectedError: rows.score === 'error' ? Math.min(1, Math.max(error, 1 / (tests.rows.length + 2))) : error,
      widening,
    };
  }
  // A score of the user's has no loss for each row, and so no more than the unseen rows to go by.
  const [apparent, fresh] = [lossOf(evidence.chosen), scores.loss('unseen').lossOf(evidence.tested)];
  return { expectedError: fresh > apparent ? fresh : apparent, widening };
}
