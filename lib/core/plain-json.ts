import { types } from 'node:util';
import { show } from './wording';

const DEEPEST = 500;
/** A gap costs its list nothing, but is written out as null. */
const MOST_GAPS = 1_000_000;

/** The path to the first part that a saved file would not keep. Undefined if there is none. */
export function impurityIn(value: unknown, depth = 0): string | undefined {
  if (
    value === null ||
    types.isFloat64Array(value) ||
    ['undefined', 'number', 'string', 'boolean'].includes(typeof value)
  )
    return undefined;
  const prototype: unknown = typeof value === 'object' ? Object.getPrototypeOf(value) : undefined;
  const isPlain =
    Array.isArray(value) ||
    prototype === null ||
    (prototype !== undefined && Object.getPrototypeOf(prototype) === null);
  if (depth > DEEPEST) throw new Error('it is circular, or nested too deep');
  if (!isPlain) return ` is ${show(value)}`;
  const entries = Object.entries(value as object);
  if (Array.isArray(value) && value.length - entries.length > MOST_GAPS) return ' is a list that is mostly gaps';
  for (const [key, inner] of entries) {
    const found = impurityIn(inner, depth + 1);
    if (found !== undefined) return `.${key}${found}`;
  }
  return undefined;
}

export function isPlainJson(value: unknown): boolean {
  try {
    return impurityIn(value) === undefined;
  } catch {
    return false;
  }
}
