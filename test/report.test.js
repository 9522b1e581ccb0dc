'use strict';
// What a report holds. report-browser.test.js uses one.
const fs = require('node:fs');
const path = require('node:path');
const { runStudy } = require('..');
const { krillcast, readText, scratch, scratchFile } = require('./support/files');
const { answersOf, blockOf, readReport, recordsOf } = require('./support/report');
const { plant, regression, studyOf } = require('./support/synthetic');

const FORMULA = '=HYPERLINK("x")';
const SEARCH = { model: 'rg-svr', population: 6, generations: 4, retuneEvery: 40, settleWithin: 0 };
const mean = (values) => values.reduce((total, value) => total + value) / values.length;
const near = (value, digits = 5) => expect.closeTo(value, digits);

async function reportOf(study) {
  const out = scratch();
  const result = await runStudy(study, { out });
  const report = readReport(out);
  return { out, result, report, page: report.pages[0] };
}

describe('a study with seeds and costs', () => {
  const pool = { mean: true, sma: [2, 30], ema: [2, 30] };
  let [out, result, report, page] = [];
  const runsOf = (label) => result.runs.filter(({ model }) => model === label);

  beforeAll(async () => {
    const models = ['zero', { model: 'ar', label: FORMULA }, SEARCH];
    const settings = { test: 120, seeds: [3, 4], pool, trading: { costPerSide: 0.0002, leverage: 2 } };
    ({ out, result, report, page } = await reportOf(studyOf(plant('linear', 400), models, settings)));
  });

  test('labels do not become formulas in a spreadsheet, and negative numbers stay numbers', () => {
    for (const file of ['forecasts.csv', 'trades.csv', 'ledger.csv']) {
      expect(readText(out, file)).toContain(`,"'=HYPERLINK(""x"")",`);
      expect(readText(out, file)).toMatch(/,-2,/);
      expect(readText(out, file)).not.toMatch(/,"?=|'-/);
    }
  });

  test('krillcast report writes the same file again, and refuses a folder that has lost rows', () => {
    const copy = scratch();
    fs.cpSync(out, copy, { recursive: true, filter: (file) => !file.endsWith('report.html') });
    expect(krillcast(['report', copy]).status).toBe(0);
    expect(readText(copy, 'report.html')).toBe(readText(out, 'report.html'));
    fs.writeFileSync(path.join(copy, 'ledger.csv'), readText(out, 'ledger.csv').split('\n')[0]);
    expect(krillcast(['report', copy])).toMatchObject({
      status: 2,
      stderr: expect.stringMatching(/ledger.csv .* Run the study again/),
    });
  });

  test('the model that the signal was planted for is named and marked, beside buy-and-hold and the costs', () => {
    expect(report.title).toBe(`P: zero, ${FORMULA}, rg-svr`);
    expect(answersOf(page)).toMatchObject([{ headline: `Best model: ${FORMULA}`, verdict: 'skill' }]);
    const table = blockOf(page, 'Results');
    expect(table.rows.map(({ isBest }) => Boolean(isBest))).toEqual([false, true, false, false]);
    expect(table.caption).toContain('Costs charged: 2 basis points a side.');
    expect(recordsOf(table)).toMatchObject([
      { Model: 'zero', Costs: 0 },
      { Costs: near(runsOf(FORMULA)[0].trading.annualisedCost) },
      { Model: 'rg-svr' },
      { Model: 'buy-and-hold', Return: near(result.comparisons[0].buyAndHold.annualisedReturn) },
    ]);
  });

  test('a model has one row, which opens to its seeds only if they differ', () => {
    const table = blockOf(page, 'Results');
    expect(table.rows.map(({ parts }) => parts?.map(([name]) => name))).toEqual([
      ...[undefined, undefined],
      ['rg-svr, seed 3', 'rg-svr, seed 4'],
      undefined,
    ]);
    expect(recordsOf(table)[2].RMSE).toBeCloseTo(mean(runsOf('rg-svr').map(({ accuracy }) => accuracy.rmse)), 6);
    expect(recordsOf(blockOf(page, 'Spread over seeds')).map(({ Model }) => Model)).toEqual(['rg-svr', 'buy-and-hold']);
  });

  test('what shows one seed says which', () => {
    expect(recordsOf(blockOf(page, 'Parameters of the last fit')).at(-1).Parameters).toMatch(/^Seed 3: C /);
    for (const title of ['Equity', 'Drawdown', 'Forecast against', 'Parameters of rg-svr'])
      expect(blockOf(page, title).caption).toContain('It shows seed 3.');
  });

  test('buy-and-hold is drawn with the leverage that it has', () => {
    const rows = result.ledger.filter(({ model, seed }) => model === 'zero' && seed === 3);
    const wealth = rows.reduce((total, { priceReturn }) => total * (1 + 2 * priceReturn), 1);
    expect(blockOf(page, 'Equity').lines.at(-1).values.at(-1)).toBeCloseTo(wealth - 1, 3);
  });

  test('a month shows what it earned, and not a yearly rate', () => {
    const rows = result.ledger.filter(({ model, seed }) => model === FORMULA && seed === 3);
    const month = rows.at(-1).date.slice(0, 7);
    const earned = rows.filter(({ date }) => date.startsWith(month)).reduce((sum, row) => sum + row.netReturn, 0);
    expect(recordsOf(blockOf(page, 'Returns by month'))[1][month]).toBeCloseTo(earned, 5);
  });

  test("every input is listed, each search says why it stopped, and the solver's flag is not shown", () => {
    const windows = runsOf('rg-svr').flatMap((run) => run.windows);
    const used = new Set(windows.flatMap(({ inputs }) => inputs));
    expect(used.size).toBeGreaterThan(30);
    expect(new Set(recordsOf(blockOf(page, 'Inputs chosen')).map(({ Input }) => Input))).toEqual(used);
    expect(recordsOf(blockOf(page, 'Searches'))).toMatchObject([
      { 'Why it stopped': '6 of 6: it had used its generations', Generations: 4 },
    ]);
    expect(JSON.stringify(page.blocks)).not.toContain('converged');
  });

  test('every column is explained, and every chart has its unit', () => {
    const explained = page.blocks.flatMap(({ columns = [], yLabel, kind }) =>
      kind === 'chart' ? yLabel : columns.map(({ meaning }) => meaning),
    );
    expect(explained.length).toBeGreaterThan(60);
    expect(explained.filter((text) => !(text?.length > 10))).toEqual([]);
  });

  test('a search that never improved is named, and not drawn', () => {
    const copy = scratch();
    fs.cpSync(out, copy, { recursive: true });
    const summary = JSON.parse(readText(out, 'results.json'));
    const { search } = runsOf('rg-svr')[0].windows[0];
    const histories = { [FORMULA]: [1, 2, 2, 5], 'rg-svr': [7, 7, 7, 7] };
    for (const { model, windows } of summary.runs.filter((run) => run.model !== 'zero'))
      for (const window of windows) window.search = { ...search, history: histories[model] };
    fs.writeFileSync(path.join(copy, 'results.json'), JSON.stringify(summary));
    krillcast(['report', copy]);
    const [edited] = readReport(copy).pages;
    expect(blockOf(edited, 'Progress')).toMatchObject({
      caption: expect.stringMatching(/never improved .*: rg-svr\./),
      lines: [{ label: FORMULA, values: [0, 0.25, 0.25, 1] }],
    });
    expect(recordsOf(blockOf(edited, 'Searches')).map((row) => row['Last gain'])).toEqual([4, 1]);
  });
});

test('under no evidence the best is still named, a naive one as such, and warnings leave the notes', async () => {
  const table = plant('none', 400);
  table.columns.P[100] *= 10;
  const models = [{ model: 'zero', label: 'flat' }, 'naive', { model: 'sma', length: 2 }];
  const { report, page } = await reportOf(studyOf(table, models, { test: 120 }));
  expect(answersOf(page)).toMatchObject([{ headline: 'Best model: flat', verdict: 'no evidence' }]);
  expect(answersOf(page)[0].paragraphs.join(' ')).toMatch(/naive forecast; the best of the others is sma/);
  expect(report.warnings).toEqual([expect.stringContaining('bad tick')]);
  expect(JSON.stringify(page.blocks)).not.toContain('bad tick');
});

test('horizons get their errors, coverage and intervals, and an untraded study says nothing of returns', async () => {
  const settings = { test: 100, horizon: [5, 1], intervals: 0.8, trading: false, inSample: true, seeds: [1, 2] };
  const { result, report, page } = await reportOf(studyOf(plant('first order', 500), ['zero', 'ar'], settings));
  const ofAr = (rows, wanted) => rows.find(({ model, horizon }) => model === 'ar' && horizon === wanted);
  const ratioAt = (horizon) => ofAr(result.runs, horizon).accuracy.rmse / ofAr(result.runs, horizon).accuracy.zeroRmse;
  const errors = [1, 5].map((horizon) => ofAr(result.runs, horizon).accuracy.rmse);
  expect(blockOf(page, 'Error as the horizon grows')).toMatchObject({
    ...{ scale: 'percent', lines: [{}, { values: errors.map((error) => near(error, 4)) }] },
  });
  expect(recordsOf(blockOf(page, 'Error against no change'))[1]).toEqual({
    ...{ Model: 'ar', 'Horizon 1': near(ratioAt(1)), 'Horizon 5': near(ratioAt(5)) },
  });
  const rows = result.forecasts.filter(({ model, horizon, seed }) => model === 'ar' && horizon === 5 && seed === 1);
  const covered = mean(rows.map(({ actual, lower80, upper80 }) => Number(lower80 <= actual && actual <= upper80)));
  expect(recordsOf(blockOf(page, 'Coverage by horizon'))[1]).toMatchObject({ Aim: 0.8, 'Horizon 5': near(covered) });
  expect(blockOf(page, 'Coverage of the 80% intervals').lines[1].values[1]).toBeCloseTo(covered, 3);

  const ofFive = report.pages.find(({ title }) => title === 'P, exercise E, horizon 5');
  const { bands } = blockOf(ofFive, 'Forecast against outcome').lines.at(-1);
  expect(bands[0].lower).toEqual(rows.map(({ lower80 }) => near(lower80, 4)));

  const shown = report.pages.flatMap(({ blocks }) => blocks.filter(({ kind }) => kind !== 'code'));
  expect(JSON.stringify(shown).replaceAll('log return', '')).not.toMatch(/return|buy-and-hold|cost/i);
});

test('a benchmark that is best is called so, and a portfolio that lost to holding says it', async () => {
  const { page } = await reportOf(studyOf(plant('linear', 400), ['sma', 'ar'], { test: 120, benchmark: 'ar' }));
  const [{ headline, paragraphs }] = answersOf(page);
  expect(headline).toBe('Best model: ar, the benchmark');
  expect(paragraphs.join(' ')).toContain('It is the benchmark; the best of the others is sma');
  expect(paragraphs.join(' ')).not.toContain('lead may be luck');

  const { dates } = plant('none', 300);
  const rising = (seed) => plant('none', 300, seed).columns.P.map((price, row) => price * 1.01 ** row);
  const study = studyOf({ dates, columns: { A: rising(1), B: rising(2) } }, ['zero'], { test: 80 });
  const book = await reportOf({ ...study, targets: ['A', 'B'], portfolio: {} });
  expect(answersOf(book.page)[0].paragraphs[0]).toContain('It lost to holding every target.');
});

describe('the coming steps of a study', () => {
  const table = plant('first order', 420);
  const exercisesTo = (last) => [
    { name: 'late', train: 200, validate: 50, test: [table.dates[340], table.dates[last]] },
    { name: 'early', train: 200, validate: 50, test: [table.dates[300], table.dates[339]] },
  ];

  test.each([[false], [{}]])('are what a longer test forecasts from that row, with trading %j', async (trading) => {
    const settings = { horizon: [1, 4], intervals: 0.8, seeds: [1, 2], trading };
    const study = studyOf(table, ['ar', 'ets'], settings);
    const { outlooks } = await runStudy({ ...study, exercises: exercisesTo(399) });
    const { forecasts } = await runStudy({ ...study, exercises: exercisesTo(419) });
    const last = table.columns.P[399];
    const inPrices = (change) => near(last * Math.exp(change), 8);
    const steps = forecasts
      .filter(({ origin, seed }) => origin === table.dates[399] && seed === 1)
      .map(({ model, horizon, date, forecast, lower80, upper80 }) => ({
        ...{ model, horizon, date, value: inPrices(forecast) },
        intervals: [{ coverage: 0.8, lower: inPrices(lower80), upper: inPrices(upper80) }],
      }));
    expect(steps).toHaveLength(4);
    expect(outlooks).toEqual([
      {
        target: 'P',
        dates: table.dates.slice(300, 400),
        values: [...table.columns.P.slice(300, 400)],
        steps,
        missing: [],
      },
    ]);
  });

  test('are left out, with the reason, where a known input ends with the data, and its effect is shown', async () => {
    const offer = table.dates.map((_, row) => Number((row * row) % 11 < 3));
    const sales = offer.map((isOn, row) => 100 + 30 * isOn + ((row * 7) % 5));
    const models = ['zero', { model: 'auto', knownAhead: ['offer'], evaluations: 4 }];
    const study = studyOf({ dates: table.dates, columns: { P: sales, offer } }, models, { trading: false });
    const { page } = await reportOf(study);
    expect(recordsOf(blockOf(page, 'Coming steps'))).toMatchObject([{ Model: 'zero', Forecast: sales.at(-1) }]);
    expect(blockOf(page, 'Models with no coming steps').items).toEqual([expect.stringMatching(/^auto: .*offer/)]);
    expect(recordsOf(blockOf(page, 'What mattered')).find(({ Effect }) => Effect === 'offer').Size).toBeCloseTo(1, 1);
  });
});

test('a network that a genetic algorithm trains has a table of its search', async () => {
  const network = { model: 'rbf', training: 'ga', lags: 1, nodes: [3, 4], population: 20, generations: 6 };
  const { page } = await reportOf(studyOf(plant('none', 300), [network]));
  expect(recordsOf(blockOf(page, 'Searches'))).toMatchObject([{ Generations: 6, Candidates: 2 * 20 * 6 }]);
});

test('a ruined account ranks behind one that stayed flat', async () => {
  const [first, second] = [plant('linear', 300), plant('linear', 300, 2)];
  const table = { dates: first.dates, columns: { A: first.columns.P, B: second.columns.P } };
  const study = studyOf(table, ['naive', 'zero'], { trading: { leverage: 300 } });
  const { result, report } = await reportOf({ ...study, targets: ['A', 'B'] });
  expect(result.runs.map(({ trading }) => trading.annualisedReturn)).toEqual([-1, 0, -1, 0]);
  expect(result.rankings[1].ranks).toEqual([
    { name: 'zero', meanRank: 1 },
    { name: 'naive', meanRank: 2 },
  ]);
  for (const page of report.pages) expect(answersOf(page)[0].paragraphs.at(-1)).toContain('zero traded best');
});

test("a portfolio's answer and results open the report", async () => {
  const [first, second] = [plant('linear', 300), plant('linear', 300, 2)];
  const table = { dates: first.dates, columns: { A: first.columns.P, B: second.columns.P } };
  const { result, page } = await reportOf({
    ...studyOf(table, ['sma', 'ar'], { test: 80 }),
    ...{ targets: ['A', 'B'], portfolio: {} },
  });
  const [{ runs, buyAndHold }] = result.portfolios;
  expect(answersOf(page)[0]).toMatchObject({ subject: 'Portfolio, exercise E', headline: 'Best model: ar' });
  expect(page.sections[1].title).toBe('Portfolio');
  expect(recordsOf(page.blocks[1]).map(({ Return }) => Return)).toEqual(
    [...runs.map(({ trading }) => trading), buyAndHold].map(({ annualisedReturn }) => near(annualisedReturn, 4)),
  );
});

describe('krillcast tune', () => {
  const { x, y } = regression(120, 3);
  function tune(targets, ...flags) {
    const file = scratchFile('rows.csv', `a,b,c,y\n${x.map((row, i) => `${row},${targets[i]}\n`).join('')}`);
    const ran = krillcast(['tune', file, '--target', 'y', '--evaluations', '32', '--progress', 'none', ...flags]);
    return { ...ran, open: () => readReport(ran.cwd, 'results/rows.report.html').pages[0] };
  }

  test('writes a report beside the model, with the figures that it prints', () => {
    const { stdout, open } = tune(y, '--json');
    const [{ fit, expectedError, importance, trials }, page] = [JSON.parse(stdout), open()];
    const gain = (100 * (1 - Math.sqrt(expectedError) / fit.ofConstant)).toFixed(0);
    expect(answersOf(page)[0].headline).toBe(`${gain}% less error than the mean`);
    expect(recordsOf(blockOf(page, 'Importance'))).toEqual(
      importance.map(({ column, share }) => ({ Column: column, Importance: near(share) })),
    );
    const [outcomes, predictions] = blockOf(page, 'Prediction').lines.map(({ values }) => values);
    expect(Math.sqrt(mean(outcomes.map((value, i) => (value - predictions[i]) ** 2)))).toBeCloseTo(fit.value, 4);
    expect(blockOf(page, 'Trials').rows).toHaveLength(trials.length);
    expect(blockOf(page, 'Trials').columns[1].title).toBe('MSE');
    expect(JSON.stringify(page.blocks)).not.toContain('stopped short');
  });

  test('counts the labels of a classifier, and claims no gain on noise', () => {
    const labels = y.map((value) => (value > 0 ? 'up' : 'down'));
    const page = tune(labels).open();
    const counts = recordsOf(blockOf(page, 'Prediction'));
    const bands = recordsOf(blockOf(page, 'Probabilities'));
    const total = (read) => bands.reduce((sum, band) => sum + read(band), 0);
    expect(total(({ Rows }) => Rows)).toBe(labels.length);
    expect(total(({ Rows, Right }) => Rows * Right)).toBeCloseTo(counts[0]['Called down'] + counts[1]['Called up'], 2);
    expect(counts.map((row) => [row.Outcome, row['Called down'] + row['Called up']])).toEqual(
      ['down', 'up'].map((label) => [label, labels.filter((own) => own === label).length]),
    );
    expect(answersOf(tune(regression(120, 3, 2).y).open())[0].headline).toBe('No clear gain over the mean');
  });

  test("replaces no file of the user's, and can be told to write none", () => {
    const own = scratchFile('notes.html', '<p>mine</p>');
    expect(tune(y, '--report', own)).toMatchObject({ status: 2, stderr: expect.stringMatching(/--overwrite/) });
    expect(tune(y, '--report', 'a.json', '--out', 'a.json')).toMatchObject({ status: 2 });
    expect(readText(own)).toBe('<p>mine</p>');
    expect(fs.readdirSync(path.join(tune(y, '--no-report').cwd, 'results'))).toEqual([
      '.krillcast-outputs',
      'rows.model.json',
    ]);
  });
});
