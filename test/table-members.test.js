'use strict';
// The least-squares members of a table's ensemble, on planted answers.
const { readFileSync } = require('node:fs');
const path = require('node:path');
const { loadTunedSvr, tuneSvr } = require('..');
const { createRuntime, fitTableMembers, localExperts, screenTable } = require('./support/internals');

function normals(seed) {
  const uniform = () => (seed = (seed * 48271) % 2147483647) / 2147483647;
  return () => Math.sqrt(-2 * Math.log(uniform())) * Math.cos(2 * Math.PI * uniform());
}

const listOf = (length, item) => Array.from({ length }, (_, i) => item(i));
const flat = (rows) => ({ rows: rows.length, columns: rows[0].length, data: Float64Array.from(rows.flat()) });
const upTo = (count) => Uint32Array.from(listOf(count, (i) => i));
const rmse = (got, wanted) =>
  Math.sqrt(wanted.reduce((total, value, i) => total + (got[i] - value) ** 2, 0) / wanted.length);
const runtime = createRuntime({ threads: 1 });

const tableOf = (x, y, units = upTo(y.length)) => ({
  x: flat(x),
  y: flat(y.map((value) => [value])),
  weights: new Float64Array(y.length).fill(1),
  units,
});

async function fitMember(table, own, on = runtime) {
  const [all, { columns }] = [upTo(table.x.rows), table.x];
  const task = {
    ...{
      kernel: 'matern',
      pieces: 8,
      scaling: 1,
      warping: 0.5,
      mixing: 0,
      reach: 20,
      steps: 30,
      batchRows: 200,
      seed: 1,
    },
    ...{
      wholeRows: 1000,
      cellRows: 100,
      expertRows: 300,
      features: upTo(columns),
      relevance: new Float64Array(columns).fill(1),
    },
    ...{ steering: all, fitted: all, tested: all, keepsModel: true, ...own },
  };
  const [fit] = await fitTableMembers(table, [task], on);
  const points = flat([...fit.rows].map((row) => [...table.x.data.subarray(row * columns, (row + 1) * columns)]));
  return { ...fit, predict: (x) => localExperts.predictor(fit.model, points, on.instructionSet)(flat(x)) };
}

test('a row is predicted as a fit without its unit would, whether or not other rows repeat it', async () => {
  const normal = normals(1);
  const x = listOf(120, (i) => [Math.sin(i % 100), Math.cos((i % 100) * 0.37)]);
  const y = x.map(([a, b]) => a * b + 0.3 * normal());
  // Rows 100 to 119 repeat rows 0 to 19, and only row 100 shares its twin's unit.
  const table = tableOf(
    x,
    y,
    upTo(120).map((row) => (row === 100 ? 0 : row)),
  );
  const steering = upTo(120).filter((row) => row % 100 > 2 && row !== 50);
  const { predictions } = await fitMember(table, { steering });
  for (const left of [[0, 100], [1], [50]]) {
    const without = await fitMember(table, { steering, fitted: upTo(120).filter((row) => !left.includes(row)) });
    // The two fits are centred on means that differ by those rows.
    expect(Math.abs(predictions[left[0]] - without.predictions[left[0]])).toBeLessThan(2e-3);
  }
});

test('a new row that repeats a training row gets its value where repeats always agree', async () => {
  const normal = normals(2);
  const values = listOf(200, normal);
  const fit = await fitMember(
    tableOf(
      listOf(380, (i) => [i % 200]),
      listOf(380, (i) => values[i % 200]),
    ),
  );
  expect(rmse(fit.predict(listOf(200, (i) => [i])), values)).toBeLessThan(0.25);
  expect(
    rmse(
      fit.predict(listOf(200, (i) => [i + 0.5])),
      values.map(() => 0),
    ),
  ).toBeLessThan(0.5);
});

test('local experts keep every row, come near the noise, and are the same on any number of threads', async () => {
  const normal = normals(3);
  const truth = ([a, b]) => Math.sin(2 * a) * b;
  const [x, fresh] = [1500, 200].map((rows) => listOf(rows, () => listOf(3, normal)));
  const table = tableOf(
    x,
    x.map((row) => truth(row) + 0.2 * normal()),
  );
  const [one, three] = await Promise.all(
    [1, 3].map((threads) => fitMember(table, { mixing: 0.2 }, createRuntime({ threads }))),
  );
  expect(one.model.experts.map(({ points }) => points.length)).toEqual(listOf(15, () => 300));
  expect(new Set(one.model.experts.flatMap(({ points }) => points)).size).toBe(1500);
  expect(rmse(one.predict(fresh), fresh.map(truth))).toBeLessThan(0.15);
  expect(rmse(one.predictions, [...table.y.data])).toBeGreaterThan(0.19);
  expect(one.predict([fresh[7]])[0]).toBe(three.predict(fresh)[7]);
  expect(Buffer.from(three.predictions.buffer)).toEqual(Buffer.from(one.predictions.buffer));
});

test('a warp becomes a step where the target has one', async () => {
  const normal = normals(4);
  const x = listOf(300, (i) => [i % 20, normal()]);
  const { model } = await fitMember(
    tableOf(
      x,
      x.map(([a]) => (a > 12 ? 2 : 0) + 0.3 * normal()),
    ),
    { kernel: 'product', pieces: 32, warping: 1.5 },
  );
  const [{ levels }] = model.warps;
  const rises = levels.slice(1).map((level, i) => level - levels[i]);
  expect(rises[12]).toBeGreaterThan(5 * Math.max(...rises.filter((_, i) => i !== 12)));
});

test('a trend goes on, but no input makes a member run away', async () => {
  const normal = normals(5);
  const x = listOf(150, (i) => [i / 150]);
  const line = await fitMember(
    tableOf(
      x,
      x.map(([a]) => 3 * a + 0.1 * normal()),
    ),
  );
  const [far, wild] = line.predict([[10], [1e300]]);
  // The line gives 30 there, and 3 at the last row. The kernel takes some of the slope, and its part stops.
  expect(Math.abs(far / 30 - 1)).toBeLessThan(0.5);
  expect(wild).toBeLessThan(75);

  const y = x.map(([a]) => Math.exp(5 * a + 0.1 * normal()));
  const growth = await fitMember(tableOf(x, y), { logOffset: 0, reach: 0 });
  expect(growth.predict([[0.5]])[0] / Math.exp(2.5)).toBeCloseTo(1, 1);
  expect(growth.predict([[1e6]])[0]).toBeLessThan(1.1 * Math.max(...y));
});

test.each([1, 8])('constant, tiny and huge columns give a sound model with %i pieces', async (pieces) => {
  const x = listOf(60, (i) => [7, (i % 9) * 5e-324, (i % 2 ? 1.7e308 : -1.7e308) * Math.cos(i), i === 3 ? 1e200 : i]);
  const { model, predictions } = await fitMember(
    tableOf(
      x,
      x.map((_, i) => Math.sin(i / 9)),
    ),
    { pieces, mixing: 0.2 },
  );
  expect(predictions.every(Number.isFinite)).toBe(true);
  expect(localExperts.schema.safeParse(model).success).toBe(true);
});

test('a stored member whose sizes disagree is refused', async () => {
  const { model } = await fitMember(
    tableOf(
      listOf(30, (i) => [i]),
      listOf(30, Math.sin),
    ),
  );
  const suits = (change) => localExperts.suits({ ...model, ...change }, { rows: 30, columns: 1, outputs: 1 });
  const [expert] = model.experts;
  expect(suits({})).toBe(true);
  for (const change of [
    { warps: [] },
    { planes: new Float64Array(2) },
    { mixing: new Float64Array(1) },
    { experts: [{ ...expert, points: expert.points.map((point) => point + 1) }] },
  ])
    expect(suits(change)).toBe(false);
});

test('screening finds two columns that tell only by their product, among 600', async () => {
  const normal = normals(6);
  const x = listOf(300, () => listOf(600, normal));
  const y = x.map((row) => Math.sign(row[77] * row[501]) + 0.3 * normal());
  const scores = await screenTable(tableOf(x, y), upTo(300), runtime);
  expect([...scores.keys()].filter((column) => scores[column] > 1)).toEqual([77, 501]);
});

test('tuneSvr finds three columns among 60, and its saved model predicts the same', async () => {
  const normal = normals(7);
  const truth = ([a, b, c]) => Math.sin(a) + b * c;
  const [x, fresh] = [250, 100].map((rows) => listOf(rows, () => listOf(60, normal)));
  const tuned = await tuneSvr(x, x.map(truth));
  expect(rmse(tuned.predict(fresh), fresh.map(truth))).toBeLessThan(0.1);
  expect(tuned.importance[0] + tuned.importance[1] + tuned.importance[2]).toBeGreaterThan(0.99);
  expect(loadTunedSvr(JSON.stringify(tuned)).predict(fresh)).toEqual(tuned.predict(fresh));
});

test('a class of one row in fifty is ranked nearly as well as by its true odds', async () => {
  const normal = normals(8);
  const oddsOf = ([a, b, c]) => 1.5 * a + b * c;
  const [x, fresh] = [1500, 3000].map((rows) => listOf(rows, () => listOf(5, normal)));
  const [y, labels] = [x, fresh].map((rows) => rows.map((row) => Number(oddsOf(row) + 1.5 * normal() > 4.8)));
  function areaUnderCurve(scores) {
    const [common, rare] = [0, 1].map((label) => scores.filter((_, row) => labels[row] === label));
    return (
      rare.reduce((pairs, own) => pairs + common.filter((other) => other < own).length, 0) / rare.length / common.length
    );
  }
  const tuned = await tuneSvr(x, y);
  expect(areaUnderCurve(tuned.probabilities(fresh).map(([, rare]) => rare))).toBeGreaterThan(
    areaUnderCurve(fresh.map(oddsOf)) - 0.07,
  );
});

test('version 1 of the form predicts as it did when it was recorded', () => {
  const { saved, x, predictions } = JSON.parse(
    readFileSync(path.join(__dirname, 'fixtures/local-experts-v1.json'), 'utf8'),
  );
  expect(rmse(loadTunedSvr(saved).predict(x), predictions)).toBeLessThan(1e-9);
});
