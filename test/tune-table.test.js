'use strict';
// `tuneTable`, and what it shares with the commands: classes of text, many categories, dates, leaks and far values.
const path = require('node:path');
const { parse } = require('csv-parse/sync');
const { loadTunedTable, tuneTable } = require('..');
const { krillcast, readText, scratchFile } = require('./support/files');
const { randomSource } = require('./support/random');

const QUICK = { evaluations: 16 };
const fault = (name) => path.join(__dirname, 'faults/tables', `${name}.csv`);
const recordsIn = (text) => parse(text, { columns: true, cast: true });
const mean = (values) => values.reduce((sum, value) => sum + value, 0) / values.length;
const rmseOn = (table, records) =>
  Math.sqrt(mean(table.predict(records).map((value, row) => (value - records[row].y) ** 2)));
const predictWith = (table, ...args) =>
  krillcast(['predict', scratchFile('model.json', JSON.stringify(table)), ...args]);

describe('a label such as None', () => {
  let table;
  beforeAll(async () => (table = await tuneTable(fault('none-label'), { target: 'complication', ...QUICK })));

  test('is one of three classes', () => {
    expect(table.classes).toEqual(['Mild', 'None', 'Severe']);
    expect(table.predict([{ dose: 1 }, { dose: 9.5 }])).toEqual(['None', 'Severe']);
    expect(table.outOfFold).toHaveLength(recordsIn(readText(fault('none-label'))).length);
    expect([table.predict([]), table.probabilities([])]).toEqual([[], []]);
  });

  test('gets the same probabilities from the command', () => {
    const doses = scratchFile('doses.csv', 'dose\n1\n9.5\n');
    const rows = recordsIn(predictWith(table, doses, '--probabilities', '--decision-values').stdout);
    const expected = table.probabilities([{ dose: 1 }, { dose: 9.5 }]);
    expect(rows.map((row) => table.classes.map((label) => row[`probability_${label}`]))).toEqual(expected);
    expect(rows[1].decisionValue_Severe).toBe(table.decisionValues([{ dose: 9.5 }])[2]);
    expect(expected[0][1]).toBeGreaterThan(0.8);
    expect(predictWith(table, doses, '--intervals', '0.9')).toMatchObject({ status: 2, stdout: '' });
  });
});

describe('houses', () => {
  const houses = recordsIn(readText(fault('houses')));
  const far = recordsIn(readText(fault('far')));
  let table;
  beforeAll(async () => (table = await tuneTable(houses, { target: 'price', ...QUICK })));

  test('give the same model from records as from their file, and are saved whole', async () => {
    expect((await tuneTable(fault('houses'), { target: 'price', ...QUICK })).predict(far)).toEqual(table.predict(far));
    const loaded = loadTunedTable(JSON.stringify(table));
    const fieldsOf = (own) => Object.entries(own).filter(([, value]) => typeof value !== 'function');
    expect([fieldsOf(loaded), loaded.intervals(far, 0.8)]).toEqual([fieldsOf(table), table.intervals(far, 0.8)]);
    expect(table.notes.join(' ')).not.toMatch(/Warning/);
  });

  test('far larger than any seen get a note that names the column, and wide intervals', () => {
    const { stdout, stderr } = predictWith(table, fault('far'), '--intervals', '0.9');
    const { lower, upper } = table.intervals([...far, houses[0]], 0.9);
    expect(stderr).toMatch(/In 8 rows, first on line 2, area lies far outside the \d+ to 199/);
    expect(recordsIn(stdout).map(({ lower90, upper90 }) => [lower90, upper90])).toEqual(
      far.map((_, row) => [lower[row], upper[row]]),
    );
    expect(upper[0] - lower[0]).toBeGreaterThan(10 * (upper[8] - lower[8]));
    expect([table.notesOn(far).length, table.notesOn(houses)]).toEqual([1, []]);
  });

  test('far larger than any seen are priced along the trend of 2 for each unit of area', async () => {
    const tuned = await tuneTable(houses, { target: 'price' });
    const [near, beyond] = tuned.predict([200, 1700].map((area) => ({ ...houses[0], area })));
    expect((beyond - near) / 1500).toBeNear(2, 0.2);
  });

  test('with their price after tax get a warning that names it', async () => {
    const { notes } = await tuneTable(fault('leak'), { target: 'price', evaluations: 2 });
    expect(notes).toContainEqual(expect.stringMatching(/^Warning: price_with_tax alone gives price almost exactly/));
  });

  test.each([
    [() => tuneTable(houses), 'ERR_INVALID_VALUE', /^Name the column to predict with options.target/],
    [
      () => tuneTable(houses, { target: 'price', weights: [1] }),
      'ERR_LENGTH_MISMATCH',
      /^options.weights has 1 value, but data has/,
    ],
    [() => tuneTable([], { target: 'price' }), 'ERR_TOO_FEW_ROWS', /^data is empty/],
    [async () => table.predict([{ area: 1 }]), 'ERR_UNKNOWN_NAME', /^records lacks zone, garden, town/],
    [
      async () => table.predict([{ ...far[0], area: 'big' }]),
      'ERR_INVALID_VALUE',
      /row 0, column area must be a number/,
    ],
    [async () => table.predict(far[0]), 'ERR_INVALID_VALUE', /^records must be a list of objects/],
  ])('bad input is refused %#', (call, code, message) => expect(call()).toBeRefused(code, message));
});

test('true and false come back as they were given, and every record keeps its place', async () => {
  const records = Array.from({ length: 60 }, (_, a) => ({ a, y: a === 3 ? null : a > 30 }));
  const table = await tuneTable(records, { target: 'y', ...QUICK });
  expect([table.classes, table.outOfFold.slice(2, 5), table.outOfFold.at(-1)]).toEqual([
    [false, true],
    [false, null, false],
    true,
  ]);
  expect(table.predict([{ a: 1 }, {}, { a: 59 }])).toEqual([false, expect.any(Boolean), true]);
});

describe('a column of 150 categories', () => {
  const { normal, uniform } = randomSource('shops');
  const effects = Array.from({ length: 150 }, normal);
  const draw = (length, size) =>
    Array.from({ length }, () => {
      const [shop, a] = [Math.floor(150 * uniform()), normal()];
      return { shop: `s${shop}`, a, y: size * effects[shop] + a + normal() / 2 };
    });

  // With eight rows for each, the best error is √(1/4 + 1/32). Without the column it is √(1/4 + size²).
  test.each([
    ['that matter is learnt', 2, 0.62],
    ['of noise is not learnt by heart', 0, 0.54],
  ])('%s, and the expected error is that of new rows', async (_, size, bound) => {
    const table = loadTunedTable((await tuneTable(draw(1200, size), { target: 'y', ...QUICK })).toJSON());
    const error = rmseOn(table, draw(2000, size));
    expect(error).toBeLessThan(bound);
    expect(Math.sqrt(table.expectedError) / error).toBeNear(1, 0.15);
    expect(table.predict([{ shop: 'new', a: 1 }])).toBeNear([1 + size * mean(effects)], 0.5);
  });

  test('tells three classes apart by itself', async () => {
    const labelled = (length) => draw(length, 1).map(({ shop }) => ({ shop, y: 'abc'[shop.slice(1) % 3] }));
    const [table, fresh] = [await tuneTable(labelled(900), { target: 'y', evaluations: 2 }), labelled(200)];
    expect(mean(table.predict(fresh).map((label, row) => Number(label === fresh[row].y)))).toBeGreaterThan(0.97);
  });
});

describe('a column of dates', () => {
  const { normal, uniform } = randomSource('days');
  function draw(length, write) {
    return Array.from({ length }, () => {
      const day = Math.floor(1000 * uniform());
      const date = new Date(Date.UTC(2020, 0, 1 + day));
      const effects = day / 500 + Math.cos((2 * Math.PI * day) / 365.25) + 2 * Number(date.getUTCDay() % 6 === 0);
      return { date: write(date), y: effects + normal() / 10 };
    });
  }
  const monthFirst = (date) => `${date.getUTCMonth() + 1}/${date.getUTCDate()}/${date.getUTCFullYear()}`;

  test.each([
    ['as objects', (date) => date],
    ['with the month first', monthFirst],
    ['as numbers of eight digits', (date) => Number(date.toJSON().slice(0, 10).replaceAll('-', ''))],
  ])('%s gives the trend, the season and the weekend, also for one record alone', async (_, write) => {
    const table = await tuneTable(draw(200, write), { target: 'y', ...QUICK });
    expect(rmseOn(table, draw(200, write))).toBeLessThan(0.16);
    // A Saturday, which would be a Wednesday with the day first.
    expect(table.predict([{ date: write(new Date('2021-03-06')) }])).toEqual(table.predict([{ date: '2021-03-06' }]));
  });

  test('whose order of day and month is in doubt is left out, until it is stated', async () => {
    const records = Array.from({ length: 30 }, (_, a) => ({ a, date: `${1 + (a % 9)}/${1 + (a % 7)}/2020`, y: a % 9 }));
    const notesWith = async (more) => (await tuneTable(records, { target: 'y', evaluations: 2, ...more })).notes[0];
    expect(await notesWith({})).toMatch(/^Left out date\. .* Set dateFormat/);
    expect(await notesWith({ dateFormat: 'mdy' })).toMatch(/dates became inputs: date/);
  });

  test('orders forward folds, whatever the order of the rows', async () => {
    const records = draw(200, monthFirst);
    const tested = [];
    const score = ({ rows }) => tested.push(Array.from(rows, (row) => Date.parse(records[row].date)));
    await tuneTable(records, {
      target: 'y',
      forward: true,
      groups: 'date',
      folds: 3,
      grid: { C: [1] },
      ensemble: 1,
      score,
    });
    const edges = tested.flatMap((times) => [Math.min(...times), Math.max(...times)]);
    expect(edges).toEqual([...new Set(edges)].sort((a, b) => a - b));
    expect(edges).toHaveLength(6);
  });
});
