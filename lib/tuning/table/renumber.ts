// The same tuned model, for rows whose columns stand in another order.
import { pick, pickColumns, pickValues } from '../../core/arrays';
import { chooseInstructionSet, type InstructionSet } from '../../native/runtime';
import { type Ensemble, featuresOf } from '../ensemble/stored';
import { createTuned, type TunedSvr } from './model';
import { fromSaved } from './saved';

/** `places` has the new place of each column. Any further column stays where it is. */
function moved(ensemble: Ensemble, places: number[]): Ensemble {
  const placeOf = (column: number): number => places.at(column) ?? column;
  const read = featuresOf(ensemble).map(placeOf);
  const vectors = { rows: ensemble.vectors.length / (read.length || 1), columns: read.length, data: ensemble.vectors };
  return {
    ...ensemble,
    vectors: pickColumns(
      vectors,
      [...read.keys()].sort((a, b) => read[a] - read[b]),
    ).data,
    members: ensemble.members.map((member) => ({ ...member, features: member.features.map(placeOf) })),
  };
}

/** `places` has the new place of each column. */
export function renumbered(tuned: TunedSvr, places: number[], set?: InstructionSet): TunedSvr {
  if (places.every((place, column) => place === column)) return tuned;
  const { model, importance, trials, ...rest } = fromSaved(tuned.toJSON(), 'model');
  const { ensemble, ranges, errors } = model;
  const order = [...places.keys()].sort((a, b) => places[a] - places[b]);
  const content = {
    ...rest,
    model: {
      ...model,
      ensemble: moved(ensemble, places),
      ranges: ranges && { low: pickValues(ranges.low, order), high: pickValues(ranges.high, order) },
      errors: errors && { ...errors, size: moved(errors.size, places) },
    },
    importance: pickValues(importance, order),
    trials: trials.map(({ parameters, ...trial }) => ({
      ...trial,
      parameters: { ...parameters, ...(parameters.scales && { scales: pick(parameters.scales, order) }) },
    })),
  };
  return createTuned(content, chooseInstructionSet(set));
}
