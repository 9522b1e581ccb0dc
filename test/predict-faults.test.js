'use strict';
// `predict` reads a file as `tune` read its own, and loses nothing. The answers are planted in the files.
const path = require('node:path');
const { krillcast, readText, scratchFile } = require('./support/files');
const { modelFileText, predictFile, readPlainTable, tuneFile } = require('./support/internals');
const { lines, workbookOf } = require('./support/tables');

const fault = (name) => path.join(__dirname, 'faults/tables', `${name}.csv`);
const fileOf = (...rows) => scratchFile('rows.csv', lines(...rows));

async function tuned(file, roles, read = {}) {
  const result = await tuneFile(file, roles, read, { evaluations: 16, threads: 1 });
  const model = scratchFile('model.json', modelFileText(result.model));
  return { ...result, path: model, predict: (fresh, options = {}) => predictFile(model, fresh, options, []) };
}

let houses;
beforeAll(async () => (houses = await tuned(fault('houses'), { target: 'price', text: ['zone'] })));

describe('the reading of tune', () => {
  test('keeps its codes for missing values', async () => {
    const model = await tuned(fault('missing-train'), { target: 'y' }, { missing: ['-999'] });
    const [coded, blank] = (await model.predict(fault('missing-new'))).predictions;
    expect(coded).toBe(blank);
  });

  test('keeps its decimal mark, unless the file shows another', async () => {
    const { predict } = await tuned(fault('german-train'), { target: 'preis' });
    const { predictions } = await predict(fault('german-new'));
    expect(predictions).toBeNear([153, 359], 0, 0.05);
    expect((await predict(fileOf('gewicht,laenge', '"1,250",3.0', '"3,400",2.0'))).predictions).toEqual(predictions);
  });

  test('keeps its separator and names, for a file that needs them', async () => {
    const rows = Array.from({ length: 30 }, (_, i) => `${2 * i}:${i}.5`);
    const { predict } = await tuned(fileOf(...rows), { target: 'y' }, { separator: ':', names: ['y', 'a'] });
    for (const file of [fileOf('20:10.5'), fileOf('10.5'), fileOf('other,a', '1,10.5')])
      expect((await predict(file)).predictions).toBeNear([20], 1);
  });

  test('keeps the unit of a column', async () => {
    const { fit, predict } = await tuned(fault('units'), { target: 'price' });
    expect(fit.value).toBeLessThan(15);
    const house = (area) => predict(fileOf('area,zone,garden,town', `${area},3,False,South`));
    expect((await house('100')).predictions).toEqual((await house('100 m²')).predictions);
    await expect(house('1076 sqft')).toBeRefused('ERR_INVALID_VALUE', /'1076 sqft' is in sqft, but .* m2/);
  });
});

test('dollars with a comma are thousands, and mixed units are named', async () => {
  expect((await readPlainTable(fault('dollars'), {}, ['price'])).numbersAt([4])[0][0]).toBe(317_800);
  const mixed = scratchFile('mixed.csv', readText(fault('units')).replace('188 m2', '2024 sqft'));
  await expect(tuned(mixed, { target: 'price' })).toBeRefused('ERR_INVALID_VALUE', /'2024 sqft' .* unit than '100 m2'/);
});

test('a unit on some rows only is refused, and one does not hide the separator', async () => {
  const rows = (cellAt) => fileOf('a;y', ...Array.from({ length: 30 }, (_, i) => `${cellAt(i)};${i}`));
  await expect(
    tuned(
      rows((i) => (i % 3 ? i : `${i} m2`)),
      { target: 'y' },
    ),
  ).toBeRefused('ERR_INVALID_VALUE', /'0 m2'/);
  expect(
    (
      await readPlainTable(
        rows((i) => `${i},5 km`),
        {},
        ['y'],
      )
    ).numbersAt([0])[0][2],
  ).toBe(2.5);
});

test("the order of a file's columns changes no prediction, and stays the order of the model's own", async () => {
  const rows = readText(fault('houses')).trim().split('\n');
  const reversed = fileOf(...rows.map((row) => row.split(',').reverse()));
  const other = await tuned(reversed, { target: 'price', text: ['zone'] });
  const [expected, found] = await Promise.all([houses, other].map(({ predict }) => predict(fault('far'))));
  expect(found.predictions).toEqual(expected.predictions);
  expect(found.intervals(0.9).upper).toBeNear(expected.intervals(0.9).upper, 1e-9);
  expect([other.importance, found.notes]).toEqual([houses.importance, expected.notes]);
  expect(other.model.table.inputs.map(({ name }) => name)).toEqual(['town', 'garden', 'zone', 'area']);
});

test('JSON may hold columns without dates', async () =>
  expect((await readPlainTable(scratchFile('a.json', '{"a":[1,2,3],"y":[4,5,6]}'), {}, ['y'])).rows).toBe(3));

describe('a category that is typed twice', () => {
  test.each(['zone-as-float', 'boolean-as-01'])('is found in %s.csv', async (name) =>
    expect((await houses.predict(fault(name))).fit.value).toBeLessThan(15),
  );

  test('is one in tuning too, and a yes is a 1', async () => {
    const spellings = [
      ['yes', 'yes', 'True', '1', 'no', 'no', '0'],
      ['Caf\u00e9', 'Cafe\u0301', 'Bar', 'Bar', 'bar'],
    ];
    const rows = Array.from({ length: 35 }, (_, i) => [
      spellings[0][i % 7],
      spellings[1][i % 5],
      i % 2,
      9 * (i % 2) + (i % 3),
    ]);
    const { model, predict } = await tuned(fileOf('a,b,c,y', ...rows), { target: 'y' });
    expect(model.table.inputs.map(({ categories }) => categories)).toEqual([
      ['yes', 'no'],
      ['Bar', 'Caf\u00e9'],
      undefined,
    ]);
    const predicted = async (row) => (await predict(fileOf('a,b,c', row))).predictions;
    expect(await predicted('TRUE,BAR,True')).toEqual(await predicted('yes,Bar,1'));
  });
});

describe('the output of predict', () => {
  const predict = (file, ...flags) => krillcast(['predict', houses.path, file, ...flags]).stdout;

  test('has every kept number as it was', () =>
    expect(predict(fault('keep-negative'), '--keep', 'profit').match(/^[^,\n]+/gm)).toEqual([
      'profit',
      '-1.25',
      '-1.50',
      '-3.0',
      '-1e-05',
    ]));

  test('keeps a formula as text, and gives a column of JSON one type', () => {
    const file = fileOf('n,code,f,area,zone,garden,town', '-1.50,007,-1+2,90,1,True,East', ',12,3,90,1,True,East');
    expect(predict(file, '--keep', 'f')).toMatch(/^f,prediction\n'-1\+2,/);
    expect(JSON.parse(predict(file, '--keep', 'n,code,f', '--json'))).toMatchObject([
      { n: -1.5, code: '007', f: '-1+2' },
      { n: null, code: '12', f: '3' },
    ]);
  });

  test('of a file that is read in parts has every row, and counts over all of them', async () => {
    const rows = ['100,1,True,North', ',2,False,Nowhere', '9000,3,True,East'];
    const [header, padding] = [
      `area,zone,garden,town,${[...Array(500).keys()].map((i) => `c${i}`)}`,
      ','.repeat(499) + ',0',
    ];
    const few = await houses.predict(fileOf('area,zone,garden,town', ...rows));
    const many = await houses.predict(fileOf(header, ...Array.from({ length: 1200 }, (_, i) => rows[i % 3] + padding)));
    expect(many.predictions).toBeNear(Array(400).fill(few.predictions).flat(), 1e-9);
    expect(many.intervals(0.9).upper.subarray(-3)).toBeNear(few.intervals(0.9).upper, 1e-9);
    expect(many.notes).toEqual(
      [/area \(400\)/, /^In 400 rows, town/, /^In 400 rows, first on line 4, area/].map((note) =>
        expect.stringMatching(note),
      ),
    );
  });

  test('has a blank row for an empty one', async () => {
    expect(predict(fault('empty-row'))).toMatch(/^prediction\n[\d.]+\n""\n[\d.]+\n[\d.]+\n$/);
    const [header, row] = [
      ['area', 'zone', 'garden', 'town'],
      [100, 1, true, 'North'],
    ];
    const workbook = scratchFile('a.xlsx', await workbookOf({ Houses: [header, [], row, [], [], row] }));
    expect((await houses.predict(workbook)).skippedRows).toEqual([0, 1, 1]);
    const records = scratchFile('a.json', '[{"area":1,"zone":1,"garden":true,"town":"East"},{}]');
    expect((await houses.predict(records)).predictions).toEqual([expect.any(Number), null]);
  });
});

test.each([
  ['among numbers', ['id,v', '1,2', '2,3', 'Total,5'], 2],
  ['that sums the rows', ['town,v', 'East,2', 'West,3', 'Grand Total,5'], 2],
  ['without the other text', ['v,town,roof', '2,East,flat', '3,West,flat', '9,Summe,'], 2],
  ['under each part', ['town,v', 'E,2', 'E,3', 'E Total,5', 'W,1', 'W,1', 'W Total,2', 'Total,7'], 4],
  ['that is a category', ['grade,v', 'Good,2', 'Poor,3', 'Average,4'], 3],
  ['that is a brand', ['brand,v', 'Total,2', 'Shell,3', 'Esso,1', 'Total,4'], 4],
])('a total %s leaves the right rows', async (_, rows, left) =>
  expect((await readPlainTable(fileOf(...rows), {}, ['v'])).rows).toBe(left),
);
