import { deriveSeed } from '../../core/hash';

/** The rows in a random order that depends on the labels alone. */
export function shuffled(rows: Uint32Array, ...labels: (string | number)[]): Uint32Array {
  const order = rows.slice();
  let state = deriveSeed(...labels) | 0;
  for (let i = order.length - 1; i > 0; i--) {
    // A counter, mixed as MurmurHash3 ends. A cryptographic hash for each row would take far longer.
    state = (state + 0x9e3779b9) | 0;
    let bits = Math.imul(state ^ (state >>> 16), 0x85ebca6b);
    bits = Math.imul(bits ^ (bits >>> 13), 0xc2b2ae35);
    const other = Math.floor((((bits ^ (bits >>> 16)) >>> 0) / 2 ** 32) * (i + 1));
    const row = order[other];
    order[other] = order[i];
    order[i] = row;
  }
  return order;
}

/** Up to `size` of the rows, in rising order. Given each row's class, each class keeps its share, and a row beyond `size` if need be. */
export function sampleOf(
  rows: Uint32Array,
  size: number,
  classes: Float64Array | undefined,
  ...labels: (string | number)[]
): Uint32Array {
  if (rows.length <= size) return rows;
  const order = shuffled(rows, ...labels);
  if (classes) order.sort((a, b) => classes[a] - classes[b]);
  const sample = new Uint32Array(size).map(
    (_, i) => order[Math.round((i * (rows.length - 1)) / Math.max(1, size - 1))],
  );
  if (!classes) return sample.sort();
  const present = new Set(sample.map((row) => classes[row]));
  const missed = order.filter((row, i) => !present.has(classes[row]) && classes[row] !== classes[order[i - 1]]);
  return Uint32Array.from([...sample, ...missed]).sort();
}
