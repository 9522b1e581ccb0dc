'use strict';
// Which rows of a table are held out together.
const path = require('node:path');
const { tuneSvr } = require('..');
const { tuneFile } = require('./support/internals');
const { regression } = require('./support/synthetic');

const { x, y } = regression(60, 3);
const thrice = { x: [...x, ...x, ...x], y: [...y, ...y.map((value) => value + 0.01), ...y] };

/** The test rows of each fold. */
async function foldsOf(table, options) {
  const folds = [];
  const score = ({ rows }) => folds.push([...rows]);
  await tuneSvr(table.x, table.y, { grid: { C: [1] }, ensemble: 1, score, ...options });
  return folds;
}

const distinctIn = (folds, keyOf) => folds.reduce((total, rows) => total + new Set(rows.map(keyOf)).size, 0);

test('noise with each row three times scores near the mean', async () => {
  const file = path.join(__dirname, 'faults/tables/duplicates.csv');
  const { fit } = await tuneFile(file, { target: 'y' }, {}, { evaluations: 48 });
  expect(fit.ofConstant).toBeCloseTo(0.96, 1);
  expect(fit.value).toBeGreaterThan(0.85);
});

test.each([
  ['shuffled folds', {}],
  ['blocks', { shuffle: false }],
  ['groups that split them', { groups: thrice.y.map((_, row) => row >> 1) }],
])('rows with equal inputs stay in one of %s', async (_, options) => {
  const folds = await foldsOf(thrice, options);
  expect(folds.map((rows) => rows.length)).toEqual([36, 36, 36, 36, 36]);
  expect(distinctIn(folds, (row) => row % 60)).toBe(60);
});

test('a dozen near copies stay together too', async () => {
  const dozen = Array.from({ length: 720 }, (_, row) => row);
  const folds = await foldsOf(
    { x: dozen.map((row) => x[row % 60]), y: dozen.map((row) => y[row % 60] + row / 1e5) },
    {},
  );
  expect(distinctIn(folds, (row) => row % 60)).toBe(60);
});

test('forward folds do not test a row that they were fitted on', async () => {
  const tested = (await foldsOf(thrice, { forward: true })).flat();
  expect(tested).toEqual(Array.from({ length: 30 }, (_, i) => 30 + i));
});

test('the options that match GridSearchCV cut its blocks', async () => {
  const [first] = await foldsOf(thrice, { scale: false, shuffle: false });
  expect(first).toEqual([...Array(36).keys()]);
});

test('a few common cases are each learnt, and not held out whole', async () => {
  const levels = [3, -2, 7, 0, 5, -4];
  const cases = thrice.y.map((_, row) => levels.map((_, level) => Number(level === row % 6)));
  const target = thrice.y.map((noise, row) => levels[row % 6] + noise / 10);
  expect((await tuneSvr(cases, target, { evaluations: 16 })).loss).toBeLessThan(0.1);
});

test.each([
  ['numbers', (day) => day],
  ['dates', (day) => `2024-01-${String(day + 1).padStart(2, '0')}`],
])('forward folds keep the rows of a time together, and order times that are %s', async (_, label) => {
  // Five shops, one after another, each with twelve days from the last to the first.
  const dayOf = (row) => 11 - (row % 12);
  const options = { forward: true, folds: 3, gap: 1, groups: y.map((_, row) => label(dayOf(row))) };
  const folds = await foldsOf({ x, y }, options);
  expect(folds.map((rows) => [rows.length, ...new Set(rows.map(dayOf))])).toEqual([
    [15, 5, 4, 3],
    [15, 8, 7, 6],
    [15, 11, 10, 9],
  ]);
  const firstBlock = async (target) =>
    (await tuneSvr(x, target, { grid: { C: [1] }, ...options })).outOfFold.filter((_, row) => dayOf(row) === 3);
  expect(await firstBlock(y.map((value, row) => (dayOf(row) < 2 ? value : -value)))).toEqual(await firstBlock(y));
});
