import type { FlatMatrix } from '../../core/arrays';
import { InputError } from '../../core/errors';
import { integer, options, parse } from '../../core/schema';
import { invalid } from '../../core/wording';
import { decode } from '../formats/text';
import { unpack } from '../formats/unpack';
import { toDecimal } from '../grid/numerals';
import { LIMITS, tooLarge } from './limits';

/** Options of `readLibsvm`. */
export interface LibsvmOptions {
  /** The width of `x`, so that a test file matches its training file. Default: the largest index. */
  columns?: number;
}

const MAX_FEATURES = 1_000_000;
const libsvmSchema = options({ columns: integer(1, MAX_FEATURES).optional() });

/** Calls `onLabel` at the start of each row, and `onFeature` for each of its pairs. */
function scan(
  text: string,
  source: string,
  onLabel: (label: number) => void,
  onFeature: (index: number, value: number) => void,
): void {
  let number = 0;
  for (const [, line] of text.matchAll(/([^#\r\n]*)[^\r\n]*(?:\r\n?|\n|$)/g)) {
    if (++number > LIMITS.rows) throw tooLarge(source, LIMITS.rows, 'lines');
    const [label, ...pairs] = line.trim().split(/\s+/, MAX_FEATURES + 4);
    if (label === '') continue;
    const place = `${source} line ${number}`;
    const y = toDecimal(label);
    if (y === undefined) throw invalid(`${place}: the label`, 'a finite number', label);
    onLabel(y);
    let last = -1;
    for (const pair of pairs) {
      if (pair.startsWith('qid:')) continue;
      const match = /^(\d+):(.+)$/.exec(pair);
      const value = match ? toDecimal(match[2]) : undefined;
      if (!match || value === undefined) throw invalid(`${place}: a feature`, 'index:number', pair);
      const index = Number(match[1]);
      if (index <= last) throw invalid(`${place}: an index`, `above the one before it, ${last}`, index);
      if (index > MAX_FEATURES)
        throw new InputError('ERR_TOO_LARGE', `${place} has the index ${index}; the limit is ${MAX_FEATURES}`);
      onFeature(index, value);
      last = index;
    }
  }
}

export function parseLibsvm(
  { bytes, source }: { bytes: Uint8Array; source: string },
  settings: LibsvmOptions = {},
): { x: FlatMatrix; y: Float64Array; firstIndex: number } {
  // Users' types reach this signature, and they may not have Node's.
  const { text } = decode(Buffer.from(bytes.buffer, bytes.byteOffset, bytes.byteLength), source);
  const labels: number[] = [];
  let [first, last] = [1, -1];
  scan(
    text,
    source,
    (label) => labels.push(label),
    (index) => ([first, last] = [Math.min(first, index), Math.max(last, index)]),
  );
  if (last < 0) throw new InputError('ERR_BAD_FILE', `${source} has no features`);
  const { columns = last - first + 1 } = settings;
  if (columns <= last - first) throw invalid('options.columns', `at least ${last - first + 1} for ${source}`, columns);
  if (labels.length * columns > LIMITS.cells)
    throw new InputError(
      'ERR_TOO_LARGE',
      `As a dense matrix, ${source} would hold ${labels.length} rows of ${columns}; the limit is ${LIMITS.cells} numbers`,
    );

  const data = new Float64Array(labels.length * columns);
  let row = -1;
  scan(
    text,
    source,
    () => row++,
    (index, value) => (data[row * columns + index - first] = value),
  );
  return { x: { rows: labels.length, columns, data }, y: Float64Array.from(labels), firstIndex: first };
}

/**
 * Reads LIBSVM's sparse format, `label index:value ...`, from a path or a buffer. A feature that is left out is 0.
 * Indices count from 1, or from 0 in a file that uses 0.
 * @example
 * const { x, y } = await readLibsvm('housing_scale');
 * const model = await fitSvr(x, y, { C: 10 });
 * @throws `InputError` that names the line at fault.
 */
export async function readLibsvm(
  input: string | Uint8Array | ArrayBuffer,
  libsvmOptions: LibsvmOptions = {},
): Promise<{ x: FlatMatrix; y: Float64Array }> {
  const settings = parse(libsvmSchema, libsvmOptions, 'options');
  const { x, y } = parseLibsvm(await unpack(input), settings);
  return { x, y };
}
