// The inputs of a path that are known ahead: planned columns, and holidays.
import { InputError } from '../../core/errors';
import type { Series } from '../../data/series';
import { holidayCounter, type Holidays } from '../../data/timing/holidays';
import type { KnownInput } from './grid';

export interface KnownSettings {
  knownAhead?: string[];
  holidays?: Holidays;
}

export const namesOfKnown = ({ knownAhead = [], holidays }: KnownSettings): string[] =>
  holidays ? [...knownAhead, 'holidays'] : knownAhead;

/** In the order of their names, for the rows from `from` on. */
export function knownInputs(
  { knownAhead = [], holidays }: KnownSettings,
  { ahead }: Series,
  from: number,
): KnownInput[] {
  const columns = knownAhead.map((wanted): KnownInput => {
    const column = ahead?.columns.find(({ name }) => name === wanted);
    if (!column) throw new InputError('ERR_UNKNOWN_NAME', `the data has no column ${wanted} that is known ahead`);
    return (times) => column.values.subarray(from, from + times.length);
  });
  return holidays ? [...columns, holidayCounter(holidays, 'holidays')] : columns;
}
