// Names for the columns of a file without headers.

const BARS = [
  ['open', 'high', 'low', 'close'],
  ['low', 'high', 'open', 'close'],
  ['open', 'close', 'high', 'low'],
];

/** Whether the high and the low enclose the others, on nearly every row: vendors' bars have their flaws. */
function areBars(columns: Float64Array[], fields: string[]): boolean {
  const [open, high, low, close] = BARS[0].map((field) => columns[fields.indexOf(field)]);
  const broken = high.filter(
    (top, row) => top < Math.max(open[row], close[row]) || low[row] > Math.min(open[row], close[row]),
  );
  return broken.length <= high.length / 20;
}

/** `position` counts from 0, as the columns stand in the file. */
export function nameBareColumns(given: { values: Float64Array; position: number }[]): string[] {
  const columns = given.map(({ values }) => values);
  if (columns.length === 1) return ['value'];
  const fields = (columns.length >= 4 && BARS.find((order) => areBars(columns, order))) || [];
  // Of six columns, the fifth may as well be an adjusted close.
  const known = fields.length > 0 && columns.length !== 6 ? [...fields, 'volume'] : fields;
  return given.map(({ position }, i) => known.at(i) ?? `column${position + 1}`);
}
