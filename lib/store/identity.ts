// Whether a folder's contents come from the same data and settings.
import { isRecord } from '../core/schema';
import { show } from '../core/wording';
import { redescribe } from '../spec/stored-study';
import type { Identity } from '../walk/prepare';

const isSame = (a: unknown, b: unknown): boolean => JSON.stringify(a) === JSON.stringify(b);

/** Descends to the first value that differs. */
function detailOf(stored: unknown, wanted: unknown, path: string): string {
  if (isRecord(stored) && isRecord(wanted)) {
    const key = Object.keys({ ...stored, ...wanted }).find((name) => !isSame(stored[name], wanted[name]));
    if (key !== undefined) return detailOf(stored[key], wanted[key], `${path}.${key}`);
  }
  if (Array.isArray(stored) && Array.isArray(wanted)) {
    if (stored.length !== wanted.length) return `${path} had a length of ${stored.length} and has ${wanted.length}.`;
    const index = stored.findIndex((item, i) => !isSame(item, wanted[i]));
    return detailOf(stored[index], wanted[index], `${path}[${index}]`);
  }
  const shown = (value: unknown): string => (value === undefined ? 'not set' : show(value));
  return `${path} was ${shown(stored)} and is ${shown(wanted)}.`;
}

/** Such as "other seeds. seeds[0] was 1 and is 2.", or undefined if nothing differs. */
export function differenceBetween(stored: Identity, { study, dataHash }: Identity): string | undefined {
  const storedStudy = redescribe(stored.study);
  // The hash speaks for the data, whatever its files are called.
  const keys = Object.keys({ ...study, ...storedStudy }).filter(
    (key) => key !== 'data' && !isSame(study[key], storedStudy[key]),
  );
  const details = keys.map((key) => detailOf(storedStudy[key], study[key], key));
  if (stored.dataHash !== dataHash) {
    keys.push('data');
    details.push('The rows that the study reads are not the same.');
  }
  return keys.length > 0 ? `other ${keys.join(', ')}. ${details.join(' ')}` : undefined;
}
