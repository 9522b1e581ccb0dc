'use strict';
// Which columns name the series, which one is forecast, and numbers with units. The answers are planted in the files.
const path = require('node:path');
const fc = require('fast-check');
const { readTable } = require('..');
const { krillcast, scratchFile } = require('./support/files');
const { overviewOf } = require('./support/internals');
const { workingDays } = require('./support/synthetic');
const { contentOf, lines, readContent } = require('./support/tables');

const fault = (name) => path.join(__dirname, 'faults', name);
const DAYS = workingDays(8);
const namesIn = async (content, options) => Object.keys((await readContent(content, options)).columns);
const stacked = (header, keys, valueAt = (t) => t + 0.5) =>
  lines(header, ...keys.flatMap((key) => DAYS.map((date, t) => `${date},${key},${valueAt(t)}`)));

test.each([
  ['numeric-ids-offset.csv', {}, ['1', '2'], '1', 9.4],
  ['numeric-ids.csv', {}, ['1', '2'], '1', 218.6],
  ['numeric-id-one.csv', {}, ['y'], 'y', 206.2],
  ['store-item.csv', {}, ['1.1', '1.2', '2.1', '2.2'], '1.1', 162.2],
  ['store-item.csv', { seriesColumn: 'store,item' }, ['1.1', '1.2', '2.1', '2.2'], '1.1', 162.2],
  ['store-item.csv', { seriesColumn: ['item', 2] }, ['1.1', '1.2', '2.1', '2.2'], '1.1', 162.2],
  ['y-and-price.csv', {}, ['price', 'y'], 'y', 216.1],
  ['long-y-and-price.csv', {}, ['north.price', 'north.y', 'south.price', 'south.y'], 'north.y', 217.2],
  [
    'row-id.csv',
    {},
    ['Chile', 'Peru'].flatMap((land) =>
      ['Main.Ink', 'Main.Pen', 'Mall.Ink', 'Mall.Pen'].map((rest) => `${land}.${rest}`),
    ),
    'Peru.Main.Pen',
    114,
  ],
])('%s with %j has its series and its target', async (name, options, names, target, first) => {
  const { columns } = await readTable(fault(name), options);
  expect([Object.keys(columns).sort(), columns[target][0]]).toEqual([names, first]);
  expect((await overviewOf(fault(name), options)).defaultColumn).toBe(target);
});

describe('keys', () => {
  test.each([
    ['under any header', stacked('date,loc,v', [7, 9]), ['7', '9']],
    ['of text and numbers', stacked('date,land,dept,v', ['DE,1', 'DE,2', 'FR,1']), ['DE.1', 'DE.2', 'FR.1']],
    [
      'beside a flag',
      stacked('date,store,promo,v', [1, 2], (t) => `${t % 2},1.5`),
      ['1.promo', '1.v', '2.promo', '2.v'],
    ],
    ['beside another that never differs', stacked('date,store,item,v', ['1,5', '2,5']), ['1', '2']],
    ['beside an interval', stacked('date,symbol,bar,v', ['X,1d', 'Y,1d']), ['X', 'Y']],
    ['beside their maturities', stacked('date,symbol,term,v', ['X,2Y', 'Y,5Y']), ['X', 'Y']],
    ['that take turns', lines('date,id,v', ...DAYS.map((date, t) => `${date},${1 + (t % 2)},1.5`)), ['1', '2']],
    ['of text, before a count', stacked('date,kind,n,v', ['A,0', 'B,1']), ['A.n', 'A.v', 'B.n', 'B.v']],
    ['that are maturities', stacked('date,term,v', ['3M', '2Y']), ['3M', '2Y']],
    ['that are maturities of one unit', stacked('date,term,v', ['2Y', '10Y']), ['2Y', '10Y']],
    [
      'whose dates never meet',
      lines('date,sensor,v', ...[0, 2, 4, 1, 3, 5].map((t) => `${DAYS[t]},${t % 2},1.5`)),
      ['0', '1'],
    ],
    ['in two letter cases, on the same dates', stacked('date,unique_id,v', ['ab', 'AB']), ['ab', 'AB']],
  ])('%s name series', async (_, content, names) => expect(await namesIn(content)).toEqual(names));

  test('are not the numbered columns of a wide file', async () => {
    const rows = DAYS.map((date, t) => `${date},${t % 2},${t % 3},${t % 4}`);
    expect(await namesIn(lines('date,store_1,sensor2,item_id_3', ...rows))).toEqual([
      'store_1',
      'sensor2',
      'item_id_3',
    ]);
  });

  test('a count that differs on repeated dates is no key', () =>
    expect(
      readContent(lines('date,sold,v', ...[...DAYS, ...DAYS].map((date, i) => `${date},${i % 5},1.5`))),
    ).toBeRefused('ERR_DUPLICATE_DATE', /--series-column/));

  test.each([
    ['2', '2.0'],
    ['North', 'north'],
    ['Caf\u00e9', 'Cafe\u0301'],
    ['True', 'yes'],
  ])('%s is one series, whichever row spells it %s', (usual, other) =>
    fc.assert(
      fc.asyncProperty(fc.nat(DAYS.length - 1), async (row) => {
        const clean = stacked('date,unique_id,v', [usual, 'South']);
        const table = await readContent(clean.replace(`${DAYS[row]},${usual}`, `${DAYS[row]},${other}`));
        expect(contentOf(table)).toEqual(contentOf(await readContent(clean)));
        expect(table.notes.join()).toContain(`'${other}' is read as the series '${usual}'`);
      }),
      { numRuns: 8 },
    ),
  );
});

test('a total has no date, and is left out wherever it stands', async () => {
  const clean = stacked('date,unique_id,v', ['North', 'Total']);
  const summed = `${clean.replace(`${DAYS[0]},Total`, `,North Total,32\n$&`)}Total,,64\n`;
  expect(contentOf(await readContent(summed))).toEqual(contentOf(await readContent(clean)));
  expect(await namesIn(clean)).toEqual(['North', 'Total']);
});

describe('the default target', () => {
  const [VALUES, COUNTS] = [(t) => 5 + Math.sin(t), (t) => 20 + ((7 * t) % 5)];
  const fileOf = (columns, days = DAYS) =>
    lines(
      ['date', ...Object.keys(columns)],
      ...days.map((date, t) => [date, ...Object.values(columns).map((at) => at(t))]),
    );

  test.each([
    [{ price: VALUES, target: COUNTS }, 'target'],
    [{ Close: VALUES, y: VALUES }, 'y'],
    [{ target: VALUES, Close: VALUES }, 'Close'],
    [{ Quarter: () => 1, FiscalWeek: (t) => 1 + (t >> 2), Year: () => 2020, sold: COUNTS }, 'sold'],
    [{ n: (t) => t + 1, sold: COUNTS }, 'sold'],
    [{ OrderID: (t) => 90 + 3 * t, sold: COUNTS }, 'sold'],
    [{ volume: COUNTS, price: VALUES }, 'price'],
    [{ total: (t) => t }, 'total'],
  ])('of case %# is the one of values', async (columns, target) => {
    const { defaultColumn, notes } = await overviewOf(Buffer.from(fileOf(columns)), {});
    expect([defaultColumn, notes.join()]).toEqual([target, expect.not.stringContaining('could each')]);
  });

  test('is asked for where several columns remain', () => {
    const file = scratchFile('a.csv', fileOf({ price: VALUES, sold: COUNTS }, workingDays(60)));
    expect(krillcast(['run', '--data', file])).toMatchObject({
      status: 2,
      stderr: expect.stringMatching(/could be forecast: price, sold.*--column/),
    });
  });
});

describe('a column with a unit', () => {
  const read = (cells, header = 'v') =>
    readContent(lines(`date,${header},w`, ...cells.map((cell, t) => `${DAYS[t]},"${cell}",1`)));

  test.each([
    [
      ['188 m2', '95m²', ''],
      [188, 95, NaN],
    ],
    [
      ['45,000 kms', '1 Km.'],
      [45_000, 1],
    ],
    [
      ['$317,800', '$95,000'],
      [317_800, 95_000],
    ],
    [
      ['$1.2M', '$850K'],
      [1_200_000, 850_000],
    ],
    [
      ['-3.5 °C', '12 °C'],
      [-3.5, 12],
    ],
    [
      ['12%', '7%'],
      [12, 7],
    ],
    [
      ['１２.５', '3'],
      [12.5, 3],
    ],
  ])('%j is %j', async (cells, values) => expect([...(await read(cells)).columns.v]).toEqual(values));

  test('between semicolons has points that mark thousands of euros, or else are asked about', async () => {
    const between = (...cells) => readContent(lines('n;date;v', ...cells.map((cell, t) => `a;${DAYS[t]};${cell}`)));
    expect([...(await between('190.000 €', '193.100 €')).columns.v]).toEqual([190_000, 193_100]);
    await expect(between('1.900 km', '5.000 km')).toBeRefused('ERR_INVALID_VALUE', /ambiguous/);
  });

  test('names its units if it has several', async () => {
    expect((await read(['5 km', '3 miles'])).notes.join()).toMatch(/mixes the units km, mile/);
    await expect(read(['5 km', '3 miles'], 'y')).toBeRefused(
      'ERR_INVALID_VALUE',
      /'3 miles' has another unit than '5 km'/,
    );
    await expect(read(['5k', '3k', '900'], 'y')).toBeRefused('ERR_INVALID_VALUE', /'900' has another unit/);
  });
});
