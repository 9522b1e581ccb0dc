'use strict';
// `krillcast tune` and `krillcast predict`.
const fs = require('node:fs');
const path = require('node:path');
const { parse } = require('csv-parse/sync');
const { loadTunedSvr, tuneSvr } = require('..');
const { krillcast, readText, scratch, scratchFile } = require('./support/files');
const { predictFile, tuneFile } = require('./support/internals');
const { randomSource } = require('./support/random');
const { regression } = require('./support/synthetic');
const { parquetOf, workbookOf } = require('./support/tables');

const QUICK = ['--evaluations', '32', '--progress', 'none'];
const PREMIUMS = { Ash: 0, Elm: 30, '=Oak': -20 };
const priceOf = ({ area, town }) => 2 * area + PREMIUMS[town];

const { normal, uniform } = randomSource('houses');
const houses = Array.from({ length: 150 }, (_, row) => {
  const house = { area: Math.round(100 + 20 * normal()), town: Object.keys(PREMIUMS)[row % 3] };
  return {
    ...{ id: 1000 - row, owner: `Owner ${row}`, sold: `2020-01-${10 + (row % 19)}`, roof: 'tiles', ...house },
    age: row % 10 === 0 ? null : Math.round(50 * uniform()),
    price: row === 7 ? null : Math.round(priceOf(house) + normal()),
  };
});
const rowsOf = (records) => [Object.keys(records[0]), ...records.map(Object.values)];
const textOf = (rows, separator = ',') => rows.map((row) => `${row.join(separator)}\n`).join('');
const csvOf = (records) => scratchFile('houses.csv', textOf(rowsOf(records)));

function tune(file, ...flags) {
  const model = path.join(scratch(), 'model.json');
  return { model, ...krillcast(['tune', file, '--out', model, ...QUICK, ...flags]) };
}

const predictionsOf = ({ stdout }) => parse(stdout, { columns: true, cast: true }).map(({ prediction }) => prediction);
const tuneOn = (content, roles, read = {}) => tuneFile(scratchFile('table', content), roles, read, { evaluations: 2 });

describe('a table with text and gaps', () => {
  let tuned;
  beforeAll(() => (tuned = tune(csvOf(houses), '--target', 'price', '--progress', 'json')));

  test('is tuned, with progress, the importance of its columns, and a note on each change', () => {
    expect(tuned.stdout).toMatch(
      /on 149 rows and 4 columns[^]*On new rows, the RMSE should be about 1\.\d+[^]*│ area +│ +\d\d\.\d% │\n│ town +│ +\d\d\.\d% │\n│ (age|sold) +│ +0\.\d% │/,
    );
    expect(tuned.stdout.match(/(?<=^Note: ).*/gm)).toEqual([
      'Left out 1 row without a value of price.',
      'Left out columns that only name the rows: id, owner.',
      'Left out columns that never vary: roof.',
      'Columns of text are encoded with one input for each common category: town (3).',
      '1 column of dates became inputs: sold (time, weekday).',
      expect.stringMatching(/^The folds mix the dates.* add --forward, and name the column of dates in --groups/),
      "Missing cells are filled with their column's median in the training rows: age (15).",
    ]);
    const progress = tuned.stderr.trim().split('\n').map(JSON.parse);
    expect([progress.findLast(({ stage }) => stage === 'search'), progress.at(-1)]).toMatchObject([
      { stage: 'search', completed: 32, total: 32 },
      { stage: 'refit', fraction: 1 },
    ]);
  });

  test('predicts by the names of the columns, and keeps text as text', () => {
    const fresh = [
      { TOWN: 'Elm', extra: -1, age: null, area: 90, sold: '2020-01-12' },
      { TOWN: '=Oak', extra: 2, age: 3, area: 110, sold: '13 Jan 2020' },
      { TOWN: 'Yew', extra: 3, age: 3, area: 100, sold: null },
    ];
    const result = krillcast(['predict', tuned.model, csvOf(fresh), '--keep', 'extra,town']);
    expect(predictionsOf(result).slice(0, 2)).toBeNear([210, 200], 3);
    expect(result.stdout).toMatch(/^extra,TOWN,prediction\n-1,Elm,[\d.]+\n2,'=Oak,[\d.]+\n3,Yew,[\d.]+\n$/);
    expect(predictionsOf(result)[2]).toBeNear(203, 10); // The mean of the three towns.
    expect(result.stderr).toMatch(/In 1 row, town has a rare or new value, such as 'Yew'/);
  });

  test("a row's prediction does not depend on the other rows, and a target is scored", async () => {
    const [all, one] = await Promise.all(
      [houses, [houses[10]]].map((own) => predictFile(tuned.model, csvOf(own), {}, [])),
    );
    expect(one.predictions).toBeNear([all.predictions[10]], 1e-9);
    expect(all.predictions).toHaveLength(150);
    expect(all.fit).toMatchObject({ measure: 'rmse', rows: 149, value: expect.closeTo(1, 0) });
  });

  test.each([
    [[{ aera: 1, town: 'Ash', age: 1, sold: null }], /lacks area, which the model reads. Did you mean "aera"/],
    [[{ area: 'big', town: 'Ash', age: 1, sold: null }], /line 2, column area must be a number.*got 'big'/],
  ])('refuses %j', (records, message) =>
    expect(krillcast(['predict', tuned.model, csvOf(records)])).toMatchObject({
      status: 2,
      stdout: '',
      stderr: expect.stringMatching(message),
    }),
  );

  test('each command replaces its own output for the same job, and anything else only with --overwrite', () => {
    const [training, fresh] = [csvOf(houses), csvOf(houses.slice(0, 3))];
    const [model, out] = ['model.json', 'out.csv'].map((name) => path.join(scratch(), name));
    const tuning = ['tune', training, '--out', model, '--evaluations', '2', '--target'];
    const steps = [
      [[...tuning, 'price'], 0],
      [[...tuning, 'area'], 2],
      [[...tuning, 'area', '--overwrite'], 0],
      [['predict', model, fresh, '--out', training], 2],
      [['predict', model, fresh, '--out', out], 0],
      [['predict', model, fresh, '--out', out, '--keep', 'id'], 0],
    ];
    expect(steps.map(([args]) => krillcast(args).status)).toEqual(steps.map(([, status]) => status));
    expect(readText(training)).toBe(textOf(rowsOf(houses)));
  });

  test('a model whose table is altered is refused', async () => {
    const altered = scratchFile('model.json', readText(tuned.model).replace('"Elm"', '"Fir"'));
    await expect(predictFile(altered, csvOf(houses), {}, [])).toBeRefused('ERR_BAD_FILE', /its table was altered/);
  });
});

describe('the same table', () => {
  const rows = rowsOf(houses);
  const savedFrom = async (content) => (await tuneOn(content, { target: 'price' })).model.tuned.toJSON();
  const columnData = rows[0].map((name) => ({ name, data: houses.map((house) => house[name]) }));

  test.each([
    ['as the second sheet of a workbook', () => workbookOf({ About: [['Sold on', '2020-01-01', 1]], Houses: rows })],
    ['as Parquet', () => parquetOf(JSON.stringify(columnData))],
    ['as JSON', () => JSON.stringify(houses)],
    ['with semicolons, a title and a footer', () => `Houses sold\n\n${textOf(rows, ';')}Source: made up\n`],
    ['with a row of units', () => textOf([rows[0], ['', '', '', '', 'm2', '', 'years', '$'], ...rows.slice(1)])],
    ["with pandas' index", () => textOf(rows.map((row, i) => [i === 0 ? '' : i, ...row]))],
    ["with R's row names", () => textOf(rows.map((row, i) => (i === 0 ? row : [i, ...row])))],
    ['joined from two files', () => textOf([...rows.slice(0, 50), ['# More'], rows[0], ...rows.slice(50)])],
  ])('%s gives the same model', async (_, make) =>
    expect(await savedFrom(await make())).toEqual(await savedFrom(textOf(rows))),
  );
});

describe('a table of numbers', () => {
  const { x, y, xTest } = regression(60, 3);
  const sparse = (rows, labels) =>
    rows
      .map((row, i) => `${labels[i]} ${row.flatMap((value, j) => (value ? `${j + 1}:${value}` : [])).join(' ')}\n`)
      .join('');
  const queries = xTest.map((row) => row.with(2, 0));

  test.each([
    ['LIBSVM', sparse(x, y), [], sparse(queries, y)],
    ['CSV without a header', textOf(x.map((row, i) => [y[i], ...row])), ['--target', '1'], textOf(queries)],
  ])("as %s gives tuneSvr's model", async (_, training, flags, fresh) => {
    const { model } = tune(scratchFile('train', training), '--seed', '3', ...flags);
    const expected = [...(await tuneSvr(x, y, { evaluations: 32, seed: 3 })).predict(queries)];
    expect(predictionsOf(krillcast(['predict', model, scratchFile('fresh', fresh)]))).toEqual(expected);
    expect([...loadTunedSvr(readText(model)).predict(queries)]).toEqual(expected);
  });

  test('weights, groups and other flags reach the search', async () => {
    const [weights, groups] = [y.map((_, row) => row % 3), y.map((_, row) => `g${row % 7}`)];
    const records = x.map(([a, b, c], i) => ({ a, b, c, y: y[i], w: weights[i], g: groups[i] }));
    const flags = '--target y --weights w --groups g --ignore b --folds 3 --score mae --algorithm pso --json'.split(
      ' ',
    );
    const options = { evaluations: 32, weights, groups, folds: 3, score: 'mae', algorithm: 'pso' };
    const expected = await tuneSvr(
      x.map(([a, , c]) => [a, c]),
      y,
      options,
    );
    expect(JSON.parse(tune(csvOf(records), ...flags).stdout).trials).toEqual(expected.trials);
  });

  test('a model that a program saved reads the columns in order', async () => {
    const tuned = await tuneSvr(x, y, { evaluations: 2 });
    const predict = (rows) =>
      predictFile(scratchFile('model', JSON.stringify(tuned)), scratchFile('x', textOf(rows)), {}, []);
    expect((await predict(xTest)).predictions).toEqual([...tuned.predict(xTest)]);
    await expect(predict([[1, 2]])).toBeRefused('ERR_LENGTH_MISMATCH', /reads 3 columns in order, but .* has 2/);
    await expect(predict([[1, '', 2]])).toBeRefused('ERR_INVALID_VALUE', /line 1, column column2 is missing/);
  });
});

test('two labels of text are predicted as they are written, and a header cannot steer the terminal', () => {
  const records = houses.map(({ area }) => ({ '\x1b[2Jarea': area, size: area > 100 ? 'large' : 'None' }));
  const tuned = tune(csvOf(records), '--target', 'size');
  const out = path.join(scratch(), 'sizes.json');
  krillcast([
    'predict',
    tuned.model,
    csvOf([{ '\x1b[2Jarea': 80 }, { '\x1b[2Jarea': 120 }]),
    '--json',
    '--decision-values',
    '--out',
    out,
  ]);
  expect(JSON.parse(fs.readFileSync(out)).map((row) => [row.prediction, Math.sign(row.decisionValue)])).toEqual([
    ['None', -1],
    ['large', 1],
  ]);
  expect(tuned.stdout + tune(csvOf(records), '--target', 'colour').stderr).not.toContain('\x1b');
});

describe('a column of numbers and text', () => {
  const inputsOf = async (cellAt, roles, read) => {
    const rows = houses.map(({ price }, row) => [cellAt(row), price]);
    return (await tuneOn(textOf([['a', 'price'], ...rows]), { target: 'price', ...roles }, read)).model.table.inputs;
  };

  test('with a slip or a word for missing is refused, until it is explained', async () => {
    const cellAt = (row) => (row % 5 === 4 ? 'unknown' : row);
    await expect(inputsOf((row) => (row === 4 ? '1O' : row % 3))).toBeRefused('ERR_INVALID_VALUE', /line 6, column a/);
    await expect(inputsOf(cellAt)).toBeRefused('ERR_INVALID_VALUE', /'unknown'.*--missing/);
    expect(await inputsOf(cellAt, {}, { missing: ['unknown'] })).toEqual([{ name: 'a', fill: 75, marksMissing: true }]);
  });

  test('is text if its words are common, or if the user says so', async () => {
    expect(await inputsOf((row) => ['1', '2', '3+'][row % 3])).toEqual([{ name: 'a', categories: ['1', '3+', '2'] }]);
    expect(await inputsOf((row) => row % 2, { text: ['a'] })).toEqual([{ name: 'a', categories: ['0', '1'] }]);
  });
});

test.each([
  ['a,b\n1,2\n', undefined, 'ERR_INVALID_VALUE', /Name the column to predict with --target. .* has a, b\./],
  ['a,price\n1,2\n', 'prize', 'ERR_UNKNOWN_NAME', /Did you mean "price"/],
  ['a,b\n', 'b', 'ERR_TOO_FEW_ROWS', /has a header but no rows/],
  ['a,b\n1,\n2,\n', 'b', 'ERR_TOO_FEW_ROWS', /has no value of b/],
  [
    'a,b\n1,2\n2,3\n3,5\n',
    'b',
    'ERR_TOO_FEW_ROWS',
    /table has 3 rows, too few for 5 folds. Give more, or lower --folds/,
  ],
  ['a,b\n1,x\n2,x\n3,x\n', 'b', 'ERR_INVALID_VALUE', /column b must be numbers, or two labels or more, got 'x'/],
  ['a,b\n1,2\n1,3\n', 'b', 'ERR_INVALID_VALUE', /no column to predict b from. Left out columns that never vary: a/],
  ['a,b\n1,2\n1,3,4\n5,6\n', 'b', 'ERR_LENGTH_MISMATCH', /line 3 has 3 cells/],
  ['a,a,b\n1,2,3\n', 'b', 'ERR_DUPLICATE_NAME', /has 'a' twice/],
])('%j with the target %s is refused', (content, target, code, message) =>
  expect(tuneOn(content, { target })).toBeRefused(code, message),
);
