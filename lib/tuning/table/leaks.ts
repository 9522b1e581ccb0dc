// An input that restates the target gives a fine error and a useless model, as new rows will not have it.
import { pickColumns, pickValues, sequence } from '../../core/arrays';
import { pace } from '../../core/pace';
import { listed } from '../../core/wording';
import { correlation } from '../../stats/moments';
import { pickSamples } from '../../svm/samples';
import { rowsFrom } from '../splitter';
import { sampleOf } from './sampling';
import type { TrainingTable } from './training-table';

const ROWS = { fewest: 20, most: 500 };
/** Of the variance of the target, or of its ranks. */
const EXPLAINED = 0.998;
/** A column that explains less of the target's values is not worth sorting. */
const WORTH_SORTING = 0.05;

const orderOf = (values: Float64Array): Uint32Array => rowsFrom(0, values.length).sort((a, b) => values[a] - values[b]);

/** Equal values share the first one's rank. */
function ranksOf(values: Float64Array): Float64Array {
  const ranks = new Float64Array(values.length);
  orderOf(values).forEach(
    (row, place, order) =>
      (ranks[row] = place > 0 && values[row] === values[order[place - 1]] ? ranks[order[place - 1]] : place),
  );
  return ranks;
}

/** Whether each class has a stretch of the column to itself. A class of a row or two may have one by chance. */
function separates(values: Float64Array, actual: Float64Array): boolean {
  const order = orderOf(values);
  const edges = sequence(1, order.length - 1).filter((place) => actual[order[place]] !== actual[order[place - 1]]);
  return (
    edges.length === new Set(actual).size - 1 &&
    edges.some((place) => Math.min(place, order.length - place) >= 5) &&
    edges.every((place) => values[order[place]] !== values[order[place - 1]])
  );
}

export async function notesOnLeaks(table: TrainingTable): Promise<string[]> {
  const { classes, names, outputs } = table;
  if (table.x.rows < ROWS.fewest) return [];
  const rows = sampleOf(rowsFrom(0, table.x.rows), ROWS.most, classes && table.actual, 'leaks');
  const [{ x, y }, actual] = [pickSamples(table, rows), pickValues(table.actual, rows)];
  const targets = sequence(0, outputs - 1).map(
    (k) => pickColumns({ rows: x.rows, columns: outputs, data: y }, [k]).data,
  );
  const ranks = ranksOf(actual);
  const leaking = new Set<string>();
  for (let column = 0; column < x.columns; column++) {
    await pace();
    const values = pickColumns(x, [column]).data;
    const explained = Math.max(...targets.map((target) => correlation(values, target) ** 2 || 0));
    const restates = (): boolean =>
      classes ? separates(values, actual) : correlation(ranksOf(values), ranks) ** 2 > EXPLAINED;
    if (explained > EXPLAINED || (explained > WORTH_SORTING && restates())) leaking.add(names.column(column));
  }
  if (leaking.size === 0) return [];
  const [verb, it] = leaking.size === 1 ? ['gives', 'it'] : ['each give', 'them'];
  return [
    `Warning: ${listed([...leaking])} alone ${verb} ${names.y} almost exactly. If that is because it was worked out from ${names.y}, or is known only afterwards, leave ${it} out.`,
  ];
}
