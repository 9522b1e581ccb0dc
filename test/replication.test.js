'use strict';
const fs = require('node:fs');
const path = require('node:path');
const { runStudy } = require('..');
const { findDataFiles } = require('../replication/data-files');
const { splitsTable, statisticsTable } = require('../replication/facts');
const { fillPage } = require('../replication/page');
const { PRESETS, readPaper } = require('../replication/papers');
const { rankCorrelation } = require('../replication/ranks');
const { readCases } = require('../replication/results');
const { isFinished, runPart } = require('../replication/run');
const { partsOf } = require('../replication/studies');
const { casesTable, modelsTable, rankingTable } = require('../replication/tables');
const { scratch } = require('./support/files');

const day = (row) => new Date(Date.UTC(2020, 0, 1 + row)).toISOString().slice(0, 10);

// The price doubles and halves in turn, so an AR(1) is exact, no change errs by ln 2 and the last value by twice that.
const prices = ['Date,X', ...Array.from({ length: 100 }, (_, row) => `${day(row)},${row % 2 ? 200 : 100}`)].join('\n');

function plantedPart(models = ['zero', 'naive', { model: 'ar', p: 1 }]) {
  const folder = scratch({ 'prices.csv': prices });
  const exercises = [
    { name: 'A', train: 20, validate: 5, test: [day(40), day(69)] },
    { name: 'B', train: 20, validate: 5, test: [day(70), day(99)] },
  ];
  const study = { data: [path.join(folder, 'prices.csv')], targets: ['X'], exercises, models };
  return { name: 'planted', folder: path.join(folder, 'out'), quick: false, study };
}

// It claims the opposite of what was planted.
const paper = {
  proposed: 'naive',
  noChange: 'zero',
  models: { ar: 'AR', naive: 'RW' },
  measures: { rmse: { source: 'table 1', figures: { X: { A: [0.4, 0.1], B: [0.6, 0.3] } } }, returnPercent: {} },
  splits: { source: 'table 2', columns: ['trainFrom', 'testRows'], exercises: { A: [day(15), 30], B: [day(45), 31] } },
  statistics: {
    source: 'table 3',
    columns: ['rows', 'kurtosis', 'standardDeviation'],
    periods: [{ dates: [day(40), day(99)], targets: { X: ['60', '1.00', '0.500'] } }],
  },
};

/** The cells below the header. */
const cellsOf = (table) =>
  table
    .split('\n')
    .slice(2)
    .map((line) => line.slice(2, -2).split(' | '));

describe('the tables of a planted result', () => {
  const part = plantedPart();
  let cases;
  beforeAll(async () => {
    await runStudy(part.study, { out: part.folder });
    cases = readCases(part.folder);
  });

  test('each case stands beside its printed figure and no change', () => {
    const { rmse } = paper.measures;
    expect(cellsOf(casesTable({ ...paper, measures: { rmse } }, cases))).toEqual([
      ['X A', '0.1000', '1.38629', '0.69315'],
      ['X B', '0.3000', '1.38629', '0.69315'],
    ]);
  });

  test('models are averaged over the cases, and tested against the proposed one', () => {
    // Always wrong is ruined at once. Always right earns 100% and 50% in turn, on 365 days a year. A gap in errors that never varies has no test.
    expect(cellsOf(modelsTable(paper, cases))).toEqual([
      ['`zero`', '–', '–', '0.69315', '0 : 0', '0.00', '0 : 0', '–'],
      ['`ar`', 'AR', '0.50000', '0.00000', '0 : 0', '27375.00', '0 : 2', '2 of 2'],
      ['`naive`', 'RW', '0.20000', '1.38629', '–', '−100.00', '–', '0 of 2'],
    ]);
    expect(cellsOf(modelsTable({ ...paper, proposed: 'ar' }, cases)).map((row) => row[6])).toEqual([
      '2 : 0',
      '–',
      '2 : 0',
    ]);
  });

  test('a ranking that is reversed shows as such', () => {
    expect(cellsOf(rankingTable(paper, cases))).toEqual([['RMSE', '1 of 2', '2 of 2', '2 of 2', '0 of 2', '−1.00']]);
  });

  test('only the facts that differ show our value', async () => {
    expect(cellsOf(splitsTable(paper, cases))).toEqual([
      ['A', day(15), '30'],
      ['B', day(45), '31 **(30)**'],
    ]);
    expect(cellsOf(await statisticsTable(paper, 'log-return', part.study.data))).toEqual([
      ['X 2020–2020', '60', '1.00', '0.500 **(0.699)**'],
    ]);
  });
});

test('tied models share their places in the rank correlation', () => {
  expect(rankCorrelation([1, 2, 2, 4], [1, 2, 3, 4])).toBeCloseTo(4.5 / Math.sqrt(4.5 * 5), 12);
});

test('a finished study is skipped until its settings or data change', async () => {
  const log = jest.spyOn(console, 'error').mockImplementation(() => {});
  const part = plantedPart(['zero']);
  const changed = { ...part, study: { ...part.study, models: ['naive'] } };
  expect(isFinished(part)).toBe(false);
  await runPart(part);
  expect([part, changed].map(isFinished)).toEqual([true, false]);
  await runPart(changed);
  expect([part, changed].map(isFinished)).toEqual([false, true]);
  fs.writeFileSync(part.study.data[0], prices.replace(',200', ',201'));
  expect(isFinished(changed)).toBe(false);
  log.mockRestore();
});

test('filling a page replaces its tables and keeps its prose', () => {
  const page = (table) => `Before\n<!-- table: a -->\n\n${table}\n\n<!-- end -->\nAfter`;
  const tables = new Map([['a', 'new']]);
  expect(fillPage(page('old'), tables, 'page.md')).toBe(page('new'));
  expect(() => fillPage('Prose', tables, 'page.md')).toThrow(/page.md needs the line <!-- table: a -->/);
  expect(() => fillPage(`<!-- table: a -->${page('').replace(': a', ': b')}`, tables, 'page.md')).toThrow(
    /next marker/,
  );
});

test('data files are found flat or in subfolders, and every missing one comes with its source', () => {
  const folder = scratch({ 'DEXCAUS.csv': '' });
  fs.mkdirSync(path.join(folder, 'fx'));
  fs.writeFileSync(path.join(folder, 'fx/DEXUSUK.csv'), '');
  expect(findDataFiles(folder, ['usdcad-rbf', 'gbp-hybrid'])).toEqual({
    'usdcad-rbf': [path.join(folder, 'DEXCAUS.csv')],
    'gbp-hybrid': [path.join(folder, 'fx/DEXUSUK.csv')],
  });
  expect(() => findDataFiles(folder, PRESETS)).toThrow(
    /fred-md.csv, for us-macro: get it from https[^]*IAU[^]*ecb.europa/,
  );
  expect(() => findDataFiles(path.join(folder, 'none'), PRESETS)).toThrow(/none is not a folder/);
});

test.each(PRESETS)("the %s preset holds all of its paper's series, exercises and models", (preset) => {
  const { measures, models, noChange, budget } = readPaper(preset);
  const studies = partsOf(readPaper(preset), { data: [], budget: 'default', out: '' }).map(({ study }) => study);
  const labels = studies[0].models.map((entry) => entry.label ?? entry.model ?? entry);
  expect(labels).toEqual(expect.arrayContaining([noChange, ...budget.models, ...Object.keys(models)]));
  const cases = studies.flatMap(({ targets, exercises }) =>
    targets.flatMap((target) => exercises.map(({ name }) => [target, String(name), Object.keys(models).length])),
  );
  for (const { figures } of Object.values(measures).filter(({ source }) => source)) {
    const printed = Object.entries(figures).flatMap(([target, byExercise]) =>
      Object.entries(byExercise).map(([exercise, row]) => [target, exercise, row.length]),
    );
    expect(printed).toEqual(cases);
  }
});
