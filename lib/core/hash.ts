import { createHash } from 'node:crypto';

/** SHA-256 of JSON values and arrays of numbers. */
export function hashOfParts(parts: unknown[]): string {
  const hash = createHash('sha256');
  for (const part of parts) {
    if (part instanceof Float64Array) hash.update(`${part.length}:`).update(part);
    else hash.update(`${JSON.stringify(part)};`);
  }
  return hash.digest('hex');
}

export const contentHash = (...parts: unknown[]): string => hashOfParts(parts);

/** A seed that depends on the labels alone, so that no piece of work draws from another's stream. */
export function deriveSeed(...labels: (string | number)[]): number {
  return Number.parseInt(contentHash(...labels).slice(0, 13), 16);
}
