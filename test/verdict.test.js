'use strict';
const fs = require('node:fs');
const path = require('node:path');
const { stringify } = require('yaml');
const { dieboldMariano, runStudy } = require('..');
const { MODEL_NAMES } = require('./support/package');
const { krillcast, readText, scratch, scratchFile } = require('./support/files');
const { plant, studyOf, toCsv } = require('./support/synthetic');

const SPLIT = { train: 200, validate: 80, test: 200, trading: { costPerSide: 0.0001 } };
const RIVALS = ['zero', 'ar', 'sma', { model: 'rg-svr', population: 6, generations: 3, retuneEvery: 200 }];
const verdictOn = async (table, settings) =>
  (await runStudy(studyOf(table, RIVALS, { ...SPLIT, ...settings }))).verdicts[0];

describe('the verdict', () => {
  test('is skill on a planted signal, and so is the null test', async () => {
    expect(await verdictOn(plant('linear', 520), { nullTest: 19 })).toMatchObject({
      verdict: 'skill',
      summary: expect.stringMatching(/beat the naive forecasts .* beat buy-and-hold/),
      nullTest: { resamples: 19, accuracyShare: 0.05, tradingShare: 0.05, verdict: 'skill' },
    });
  });

  test('is no evidence on noise, and so is the null test', async () => {
    expect(await verdictOn(plant('none', 520), { nullTest: 19 })).toMatchObject({
      verdict: 'no evidence',
      nullTest: { verdict: 'no evidence' },
    });
  });

  test('is seldom anything else on noise, and a drift is no skill', async () => {
    const verdicts = [];
    for (let seed = 0; seed < 40; seed++)
      verdicts.push((await verdictOn(plant(seed % 4 ? 'none' : 'drift', 520, seed))).verdict);
    expect(verdicts).not.toContain('skill');
    expect(verdicts.filter((verdict) => verdict !== 'no evidence').length).toBeLessThanOrEqual(2);
  });

  test('is no evidence on noise around a fixed level, which only the mean can forecast', async () => {
    const { dates, columns } = plant('none', 521);
    const P = columns.P.slice(1).map((price, row) => (100 * price) / columns.P[row]);
    const verdict = await verdictOn(
      { dates: dates.slice(1), columns: { P } },
      { transform: 'level', trading: false, models: ['ar'], nullTest: 19 },
    );
    expect(verdict).toMatchObject({
      verdict: 'no evidence',
      accuracy: { hardest: expect.stringMatching(/^the (in-sample mean|mean so far)$/) },
      nullTest: { verdict: 'no evidence' },
    });
  });

  test('points to the test of direction for a classifier that is not traded', async () => {
    const settings = { trading: false, models: [{ model: 'ga-svm', population: 2, generations: 1 }], nullTest: 19 };
    expect((await verdictOn(plant('linear', 520), settings)).summary).toMatch(
      /^The models give directions only.*tests\.$/,
    );
  });

  test('is only some evidence when costs eat the gain', async () => {
    expect((await verdictOn(plant('linear', 520), { trading: { costPerSide: 0.02 } })).verdict).toBe('some evidence');
  });

  test('is not given on too few rows, or on naive forecasts alone', async () => {
    expect(await verdictOn(plant('linear', 520), { test: 10 })).toMatchObject({
      verdict: 'not tested',
      summary: expect.stringMatching(/20 rows/),
    });
    expect((await verdictOn(plant('linear', 520), { models: ['zero', 'naive'] })).verdict).toBe('not tested');
  });

  test('allows for the number of targets: a modest result is skill alone, and less among six', async () => {
    // Few test rows make even a planted signal modest.
    const judge = (seed, targets) => {
      const { dates, columns } = plant('linear', 320, seed);
      const copies = Object.fromEntries(targets.map((name) => [name, columns.P]));
      return verdictOn(
        { dates, columns: copies },
        { test: 30, targets, models: [{ model: 'ar', p: 2 }], trading: false },
      );
    };
    const alone = await Promise.all(Array.from({ length: 10 }, (_, seed) => judge(seed, ['P'])));
    const modest = alone.findIndex(({ verdict, accuracy }) => verdict === 'skill' && accuracy.pValue > 0.01);
    expect(modest).not.toBe(-1);
    expect(await judge(modest, [...'PQRSTU'])).toMatchObject({
      verdict: 'some evidence',
      summary: expect.stringMatching(/Among 6 targets/),
    });
  });

  test('counts a date once when exercises overlap', async () => {
    const table = plant('linear', 520);
    const [exercise] = studyOf(table, [], SPLIT).exercises;
    const [once, twice] = [
      await verdictOn(table),
      await verdictOn(table, { exercises: [exercise, { ...exercise, name: 'again' }] }),
    ];
    expect(twice).toEqual(once);
  });
});

describe('the audit', () => {
  const table = plant('none', 300);
  const returns = table.columns.P.map((price, row) => Math.log((table.columns.P[row + 1] ?? price) / price));
  const auditOf = (entries, pool, files = {}) => {
    const study = { ...studyOf(table, entries, pool && { pool }), data: ['prices.csv'] };
    const data = toCsv({ dates: table.dates, columns: { ...table.columns, Tomorrow: returns } });
    return krillcast([
      'audit',
      path.join(scratch({ ...files, 'prices.csv': data, 'study.yaml': stringify(study) }), 'study.yaml'),
      '--quick',
    ]);
  };

  test('passes every built-in model', () => {
    const { status, stdout } = auditOf(MODEL_NAMES);
    expect(stdout).toMatch(/The audit passed/);
    expect(stdout).toContain(`Checked ${MODEL_NAMES.join(', ')}.`);
    expect(status).toBe(0);
  });

  test('names a predictor that keeps later rows from an earlier call, and the date', () => {
    const hoarder = `let longest = [];
      export default ({ values }) => {
        if (values.length >= longest.length) longest = values;
        return (longest.at(-1) ?? 0) / 100;
      };`;
    const pool = {
      mean: true,
      custom: [
        { name: 'hoarder', predict: { module: 'hoarder.mjs' } },
        { name: 'honest', predict: { module: 'honest.mjs' } },
      ],
    };
    const { status, stdout } = auditOf(['zero', 'best-rmse'], pool, {
      'hoarder.mjs': hoarder,
      'honest.mjs': 'export default ({ values }) => values.at(-1);',
    });
    expect(stdout).toMatch(
      /The predictor hoarder changed its forecast for 20\d\d-\d\d-\d\d when only the data from 20\d\d-\d\d-\d\d on/,
    );
    expect(stdout).not.toMatch(/predictor honest|model zero/);
    expect(status).toBe(1);
  });

  test('names a column built from the future, as every run does', async () => {
    const { status, stdout } = auditOf(['best-rmse'], { mean: true, custom: [{ name: 'tip', column: 'Tomorrow' }] });
    expect([status, stdout]).toEqual([
      1,
      expect.stringContaining(
        `The predictor tip tracks the outcome that it is used to forecast, with a correlation of 1.00 from ${table.dates[210]}`,
      ),
    ]);

    const columns = {
      ...table.columns,
      Early: [...table.columns.P.slice(1), 100],
      Other: plant('none', 300, 2).columns.P,
    };
    const { warnings } = await runStudy(
      studyOf({ ...table, columns }, [{ model: 'knn', columns: ['Early', 'Other'] }]),
    );
    expect(warnings).toEqual([
      expect.stringMatching(/The column Early tracks the outcome/),
      expect.stringMatching(/Early leads P by more than chance/),
      expect.stringMatching(/knn called over/),
    ]);
  });

  test('a run warns of a result too good for a market, as a centred average gives', async () => {
    const { dates, columns } = plant('none', 520);
    const Smooth = columns.P.map(
      (price, row) => ((columns.P[row - 1] ?? price) + price + (columns.P[row + 1] ?? price)) / 3,
    );
    const entry = { model: 'nu-svr-grid', inputs: { columns: ['P', 'Smooth'], lags: 2 }, gridSize: 3 };
    const { warnings } = await runStudy(studyOf({ dates, columns: { ...columns, Smooth } }, [entry], SPLIT));
    expect(warnings.at(-1)).toMatch(/nu-svr-grid called over 65% of the directions/);
  });
});

describe('compare', () => {
  const table = plant('linear', 200);
  const actual = table.columns.P.slice(1).map((price, row) => Math.log(price / table.columns.P[row]));
  const [dates, good] = [table.dates.slice(1), table.expected.slice(1)];
  const compare = (file, ...flags) => krillcast(['compare', file, ...flags]);
  const analysisOf = (...args) => JSON.parse(compare(...args, '--json').stdout);

  test.each(['log-return', 'level'])('gives the figures of the run that wrote the file (%s)', async (transform) => {
    const out = scratch();
    const entries = ['zero', { model: 'ar', label: '=ar' }, { model: 'ga-svm', population: 4, generations: 2 }];
    const { comparisons } = await runStudy(studyOf(plant('linear', 520), entries, { ...SPLIT, transform }), { out });
    const [found] = analysisOf(path.join(out, 'forecasts.csv')).comparisons;
    const figures = ({ models: [, ar, svm] }) => [
      ar.accuracy.rmse,
      ar.modifiedDieboldMariano.statistic,
      ar.trading.annualisedReturn,
      svm.trading.annualisedReturn,
    ];
    expect(found.models.map(({ model }) => model)).toEqual(['zero', '=ar', 'ga-svm']);
    // A file of levels loses its first row, which has no last level.
    expect(figures(found)).toBeNear(figures(comparisons[0]), 0, transform === 'level' ? 0.1 : 1e-9);
  });

  test.each([
    [{ model: 'naive', label: 'last' }, 'not tested'],
    [{ model: 'ar', label: 'naive' }, 'skill'],
  ])('knows a baseline by its model, as the run does: %j', async (entry, verdict) => {
    const out = scratch();
    const { verdicts } = await runStudy(studyOf(plant('linear', 520), ['zero', entry], SPLIT), { out });
    const found = analysisOf(path.join(out, 'forecasts.csv')).verdicts;
    expect([verdicts[0].verdict, found[0].verdict]).toEqual([verdict, verdict]);
  });

  test("trades forecasts that come without positions by the study's rules", async () => {
    const out = scratch();
    const trading = { leverage: 2, delay: 1, longOnly: true, threshold: 0.001 };
    const { runs } = await runStudy(studyOf(plant('linear', 520), ['ar'], { ...SPLIT, trading }), { out });
    const file = path.join(out, 'forecasts.csv');
    fs.writeFileSync(file, readText(file).replace(/,[^,\n]*,[^,\n]*$/gm, ''));
    const [found] = analysisOf(file).comparisons[0].models;
    expect(found.trading.annualisedReturn).toBeNear(runs[0].trading.annualisedReturn, 0, 1e-9);
  });

  test("reads another tool's wide file and long file alike", () => {
    const wide = toCsv({ dates, columns: { y: actual, Good: good, Poor: good.toReversed() } });
    const long = [
      'unique_id,ds,model,yhat,y',
      ...dates
        .flatMap((date, t) => [
          `y,${date},Good,${good[t]},${actual[t]}`,
          `y,${date},Poor,${good.at(-1 - t)},${actual[t]}`,
        ])
        .reverse(),
    ];
    const [a, b] = [wide, long.join('\n')].map((content) =>
      analysisOf(scratchFile('theirs.csv', content), '--cost', '0.0001'),
    );
    expect(a.verdicts[0]).toMatchObject({ verdict: 'skill', accuracy: { best: 'Good' } });
    expect(a.comparisons[0].models[0].modifiedDieboldMariano).toEqual(
      dieboldMariano(
        actual,
        good,
        actual.map(() => 0),
      ),
    );
    expect(b.comparisons[0].models.toReversed()).toEqual(a.comparisons[0].models);
  });

  const [up, down] = ['0.01', '-0.02'];
  test.each([
    [
      'pandas',
      `Unnamed: 0,month,y,A,A-lo-95,error,remark,empty\n0,2020-02,${down},0,0,0,ok,\n1,2020-01,${up},1,0,0,ok,\n`,
      12 * 0.005,
    ],
    ['R', `"","model","actual",".mean"\n"1","A",${up},1\n"2","A",${down},0\n`, 252 * 0.005],
    ['a database', `date,actual,A\n20200108,${down},0\n20200101,${up},1\n`, 52 * 0.005],
  ])('reads a file as %s writes it', (_, content, yearly) => {
    const [{ models: found }] = analysisOf(scratchFile('theirs.csv', content), '--transform', 'pct-change').comparisons;
    expect(found).toMatchObject([
      {
        model: 'A',
        trading: { annualisedReturn: expect.closeTo(yearly, 12), turnover: expect.closeTo(yearly / 0.005, 9) },
      },
    ]);
  });

  test('takes a positive series as levels, and its columns from the flags', () => {
    const file = scratchFile('theirs.csv', 'when,seen,A,junk\nQ1,100,1,x\nQ2,103,101,x\nQ3,99,104,x\n');
    const { notes, comparisons } = analysisOf(
      file,
      '--date',
      'when',
      '--actual',
      'seen',
      '--periods',
      '4',
      '--models',
      'A',
    );
    expect(notes.join()).toMatch(/seen is taken as a level/);
    expect(comparisons[0].models).toMatchObject([{ model: 'A', accuracy: { mae: 3.5, hitRate: 0.5 } }]);
  });

  test('prints no NaN for twins, constants, gaps and three undated rows', () => {
    const { status, stdout } = compare(
      scratchFile('odd.csv', 'actual,a,twin,flat\n0,0.1,0.1,0\n0.1,,0.2,0\n0.1,0.1,0.1,0\n-0.1,0.2,0.2,0\n'),
    );
    expect([status, /NaN|Infinity/.test(stdout)]).toEqual([0, false]);
    expect(stdout).toMatch(/left out 1 row[^]*not tested/);
  });

  test.each([
    ['date,a,b\n2020-01-02,1,2\n', /no column "actual" for --actual/],
    ['actual,a\n1,1x\n', /line 2, column a must be a number/],
    ['date,actual,a\n2020-01-02,1,1\nHoliday,1,1\n2020-01-03,1,1\n', /line 3, column date must be a date/],
    ['date,actual,a\n2020-01-02,1,1\n2020-01-02,1,2\n', /lines 2 and 3: a has two forecasts/],
    ['date,model,forecast,actual\n2020-01-02,a,1,1\n2020-01-02,b,1,2\n', /different outcomes/],
    ['actual,a\n1\n', /line 2 has 1 cell/],
    ['', /is empty/],
  ])('refuses %j', (content, message) =>
    expect(compare(scratchFile('bad.csv', content))).toMatchObject({
      status: 2,
      stderr: expect.stringMatching(message),
    }),
  );
});
