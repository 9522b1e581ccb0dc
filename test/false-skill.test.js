'use strict';
// Ordinary data on which a verdict or a figure could mislead. timing.test.js has the joins.
const path = require('node:path');
const { parse } = require('yaml');
const { fitForecaster, runStudy } = require('..');
const { krillcast, readText, scratch, scratchFile } = require('./support/files');
const { compareFile, rowsPerYear } = require('./support/internals');
const { firstRows, barsOf, walkLive, outputsOf } = require('./support/live');
const { randomSource } = require('./support/random');
const { plant, studyOf, toCsv, withPrices, workingDays } = require('./support/synthetic');

const SPLIT = { train: 300, validate: 0, test: 250 };
const fault = (name) => path.join(__dirname, 'faults', name);
const listOf = (length, make) => Array.from({ length }, (_, row) => make(row));
const noiseOf = (length, seed) => listOf(length, randomSource(seed).normal);
const daysAt = (length, dayAt) =>
  listOf(length, (row) => new Date(Date.UTC(2001, 0, 1 + dayAt(row))).toISOString().slice(0, 10));
const monthsOf = (length) => listOf(length, (row) => new Date(Date.UTC(1990, row)).toISOString().slice(0, 10));
const runOn = (P, rest) =>
  runStudy(studyOf({ dates: workingDays(P.length), columns: { P } }, ['ar'], { ...SPLIT, ...rest }));
const compare = (columns, options = {}) =>
  compareFile(scratchFile('theirs.csv', toCsv({ dates: workingDays(columns.actual.length), columns })), options);

describe('one model must beat every benchmark', () => {
  test('the verdict names the one that did, and not one that never traded', async () => {
    const [verdict] = (await compareFile(fault('verdict-names-flat-model.csv'), {})).verdicts;
    expect([verdict.accuracy.best, verdict.trading.best]).toEqual(['drift', 'drift']);
    expect(verdict.summary).not.toContain('lastValue');
  });

  test('one that beats buy-and-hold by staying out has not beaten cash', async () => {
    // The market falls, so staying out beats holding it.
    const actual = noiseOf(400, 'falling').map((noise) => -0.004 + noise / 100);
    const flat = actual.map(() => 0);
    const [{ trading }] = (await compare({ actual, flat }, { transform: 'pct-change' })).verdicts;
    expect(trading).toMatchObject({ pValue: 1, hardest: 'cash', best: null, tests: { 'buy-and-hold': { pValue: 0 } } });
  });

  test('it is no skill for one to be accurate and another to earn', async () => {
    const actual = noiseOf(400, 'two').map((noise) => noise / 100);
    // One is right about the large moves and has the sign of the small ones wrong. The other has only the signs.
    const sizes = actual.map((value) => (Math.abs(value) > 0.012 ? value : -value / 100));
    const [verdict] = (
      await compare({ actual, sizes, signs: actual.map((value) => Math.sign(value) / 4) }, { transform: 'pct-change' })
    ).verdicts;
    expect(verdict).toMatchObject({
      verdict: 'some evidence',
      summary: expect.stringMatching(/^sizes beat the naive .* signs beat buy-and-hold .* No one model did both\.$/),
    });
  });
});

describe('trading', () => {
  test('ruin ends it, warns, and is no skill', async () => {
    const { verdicts, warnings, runs, ledger, comparisons } = await runOn(plant('linear', 600).columns.P, {
      trading: { leverage: 80 },
    });
    const ruin = ledger.findIndex(({ equity }) => equity === 0);
    expect(ledger[ruin].netReturn).toBeLessThanOrEqual(-1);
    expect(ledger.slice(ruin + 1).filter(({ position, netReturn }) => position !== 0 || netReturn !== 0)).toEqual([]);
    expect(warnings).toContain(
      `P, exercise E: ar was wiped out on ${ledger[ruin].date}, and that ruin ended its trading.`,
    );
    for (const { trading } of [runs[0], comparisons[0].models[0]])
      expect(trading).toMatchObject({ annualisedReturn: -1, informationRatio: null, maxDrawdown: 1 });
    expect(verdicts).toMatchObject([
      { verdict: 'some evidence', summary: expect.stringContaining('No model beat buy-and-hold') },
    ]);
  });

  test('a late ruin is no skill either, however good the mean return', async () => {
    const { P } = plant('linear', 600).columns;
    const { ledger } = await runOn(P, { trading: { leverage: 10 } });
    const { verdicts } = await runOn(P.with(-1, P.at(-2) * (1 - Math.sign(ledger.at(-1).position) / 8)), {
      trading: { leverage: 10 },
    });
    expect(verdicts[0]).toMatchObject({
      verdict: 'some evidence',
      trading: { pValue: 1, tests: { cash: { pValue: 0 } } },
    });
  });

  describe('bid-ask bounce', () => {
    const { uniform } = randomSource('side');
    const P = plant('none', 600).columns.P.map((price) => price * (uniform() < 0.5 ? 0.98 : 1.02));

    test('is said to be before costs, with the break-even cost and a warning', async () => {
      const { verdicts, warnings, comparisons } = await runOn(P);
      const breakEven = (10_000 * comparisons[0].models[0].trading.breakEvenCost).toPrecision(3);
      expect(verdicts[0].summary).toMatch(
        new RegExp(`before costs .* ${breakEven} basis points a side .* bid-ask bounce`),
      );
      const halfSpread = Number(/bounces between bid and ask.* (\d+) basis points/.exec(warnings.join())[1]);
      expect(halfSpread).toBeNear(200, 30);
    });

    test('earns nothing once the spread is paid', async () => {
      const { verdicts, warnings } = await runOn(P, { trading: { costPerSide: 0.025 } });
      expect(verdicts[0].summary).toContain('No model beat buy-and-hold and cash after costs');
      expect(warnings.join()).not.toContain('bounce');
    });
  });
});

describe('an overlapping sum', () => {
  const sumsOf = (rows, seed) => {
    const noise = noiseOf(600 + rows, `sums ${seed}`);
    return listOf(600, (row) => noise.slice(row, row + rows).reduce((a, b) => a + b) / 100);
  };

  test.each([
    [2, 'level'],
    [5, 'level'],
    [5, 'change'],
    [5, 'difference'],
    [20, 'difference'],
  ])('of %d rows of noise is no skill under %s', async (rows, transform) => {
    const { verdicts, warnings } = await runOn(sumsOf(rows, 1), { transform, trading: false });
    expect(verdicts).toMatchObject([
      { verdict: 'some evidence', summary: expect.stringMatching(/^This may rest on nothing but the overlap/) },
    ]);
    expect(warnings).toEqual([expect.stringContaining(`with horizon: ${rows}.`)]);
  });

  test('is seen in a smoothed price, and by compare', async () => {
    const { P } = plant('none', 605).columns;
    const smooth = listOf(600, (row) => P.slice(row, row + 5).reduce((a, b) => a + b) / 5);
    const actual = sumsOf(5, 2);
    const found = [
      await runOn(smooth),
      await compare({ actual, damped: actual.map((_, row) => 0.8 * (actual[row - 1] ?? 0)) }),
    ];
    for (const { verdicts, warnings } of found)
      expect([verdicts[0].verdict, warnings[0]]).toEqual([
        'some evidence',
        expect.stringMatching(/over 5 rows that overlap/),
      ]);
  });

  test('is not seen in an autoregression or a season', async () => {
    const seasonal = noiseOf(600, 'season').map(
      (noise, row) => 50 + row / 20 + 4 * Math.sin((Math.PI * row) / 2) + noise,
    );
    const series = [
      seasonal,
      ...['persistence', 'reversion', 'linear'].flatMap((signal) =>
        [1, 2, 3].map((seed) => plant(signal, 600, seed).columns.P),
      ),
    ];
    for (const P of series) expect((await runOn(P, { trading: false })).warnings).toEqual([]);
  });
});

test('no evidence says what it could have seen, which shrinks with the rows', async () => {
  const [short, long] = await Promise.all(
    [60, 250].map(async (test) => (await runOn(plant('none', 600).columns.P, { test })).verdicts[0]),
  );
  // By hand: z = 1.645 + 0.842, and 4z² / (250 + 2z²) of the variance. With z = 1.645 + 1.036, z √(2 × 252 / (250 − z²)).
  expect([long.detectable.errorGain, long.detectable.informationRatio]).toBeNear([0.0483, 3.863], 0, 0.002);
  expect(long.summary).toMatch(
    /With 250 rows, a model is likely to pass only with an RMSE 4\.8% below the naive forecasts', or an information ratio of 3\.9\./,
  );
  expect(short.detectable.informationRatio).toBeGreaterThan(2 * long.detectable.informationRatio);
});

describe('rows per year', () => {
  test.each([
    ['every second day', (row) => 2 * row, 183],
    ['six days a week', (row) => row + Math.floor(row / 6), 313],
    ['four days a week', (row) => row + 3 * Math.floor(row / 4), 209],
    ['every tenth day', (row) => 10 * row, 36.5],
    ['every fourth week', (row) => 28 * row, 13],
  ])('are counted for %s, with a note', async (_, dayAt, rows) => {
    const table = { ...plant('none', 300), dates: daysAt(300, dayAt) };
    const { runs, notes } = await runStudy(studyOf(table, ['ar']));
    expect([runs[0].trading.periodsPerYear, notes]).toEqual([
      rows,
      [expect.stringContaining(`give ${rows} rows a year`)],
    ]);
  });

  test('stay 252 through holidays and a missing year', () => {
    const dates = workingDays(1000).filter((_, row) => row % 25 > 0 && (row < 300 || row > 560));
    expect(rowsPerYear(dates)).toEqual({ rows: 252, isCounted: false });
  });

  test('are 313 in a short file of six-day weeks', async () => {
    expect(krillcast(['inspect', fault('six-day-week.csv')]).stdout).toContain('give 313 rows a year');
    const exercises = [{ name: 'E', train: 10, validate: 0, test: ['2024-01-15', '2024-02-13'] }];
    const { runs } = await runStudy({
      data: fault('six-day-week.csv'),
      targets: ['close'],
      exercises,
      models: ['naive'],
    });
    expect(runs[0].trading.periodsPerYear).toBe(313);
  });
});

describe('a start from data alone', () => {
  function start(...files) {
    const out = scratch();
    const { stdout, status } = krillcast(['run', '--data', ...files, '--out', out, '--quick']);
    expect(status).toBe(0);
    return { stdout, study: parse(readText(out, 'study.yaml')), results: JSON.parse(readText(out, 'results.json')) };
  }
  const fileOf = (name, dates, values) => scratchFile(`${name}.csv`, toCsv({ dates, columns: { [name]: values } }));
  const walk = (rows, seed) => plant('none', rows, seed).columns.P;

  test('takes returns for changes', () => {
    const { stdout, results } = start(fault('noise-returns.csv'));
    const { accuracy } = results.runs.find(({ model }) => model === 'mean');
    expect([accuracy.hitRate, accuracy.rmse / accuracy.zeroRmse]).toBeNear([0.48, 1.01], 0.01);
    expect(stdout).toContain('It is taken for a series of changes');
  });

  test('warns of a code for missing values', () => {
    const { stdout, results } = start(fault('noise-returns-with-99.csv'));
    expect(stdout).toMatch(/Warning: ret is -99\.99 on 100 rows.*--missing/);
    expect(results.verdicts[0].verdict).toBe('no evidence');
  });

  test.each([
    ['passengers', monthsOf(144), (row) => 100 + 2 * row + 20 * Math.sin((Math.PI * row) / 6), false],
    ['Consumer Price Index', monthsOf(144), (row) => 100 * 1.002 ** row + Math.sin(row) / 9, false],
    ['visits', daysAt(144, (row) => row), (row) => 100 + row + 9 * (row % 7), false],
    ['sold', daysAt(144, (row) => row + Math.floor(row / 6)), (row) => 100 + row + 9 * (row % 6), false],
    ['Close', monthsOf(144), (row) => 100 + row + 9 * Math.sin(row ** 2), true],
  ])('trades %s only if it looks like a market price', (name, dates, valueAt, isTraded) => {
    const { study, stdout } = start(fileOf(name, dates, listOf(144, valueAt)));
    expect([Boolean(study.trading), stdout.includes('taken for a market price. If')]).toEqual([isTraded, isTraded]);
  });

  test.each([
    ['late-series.csv', 'log-return', [19, 13]],
    ['series-with-zeros.csv', { north: 'log-return', rare: 'level' }, [14, 14]],
  ])('gives each series of %s its own transform and split', (name, transform, rows) => {
    const { study, results } = start(fault(name), '--target', '*');
    expect(study.transform).toEqual(transform);
    expect(results.runs.filter(({ model }) => model === 'zero').map((run) => run.rows)).toEqual(rows);
  });

  test('tells files apart whose columns have one name', () => {
    const files = [1, 2].map((seed) =>
      scratchFile(`v${seed}.csv`, toCsv({ dates: workingDays(99), columns: { value: walk(99, seed) } })),
    );
    expect(start(...files).study.targets).toEqual(['v1', 'v2']);
  });

  test('uses every file that it can, and names the rest', () => {
    const dates = workingDays(200);
    const files = [
      ...[fileOf('A', dates, walk(200, 1)), fileOf('B', dates, walk(200, 2))],
      ...[fileOf('Spread', dates, noiseOf(200, 'spread')), fileOf('New', dates.slice(150), walk(50, 3))],
    ];
    const { study, stdout } = start(...files);
    expect([study.targets, study.models.at(-1)]).toEqual([['A', 'B'], { model: 'auto', columns: ['Spread'] }]);
    expect(stdout).toContain("Left out, as they cover too few of the target's dates: New.");
  });
});

test.each([-99.99, -999.25, -32768, 9999])('a forecast that lives on the code %d is no skill', async (code) => {
  const P = noiseOf(600, 'coded')
    .map((noise, row) => (row % 10 < 3 ? code : noise))
    .with(99, -999);
  expect((await runOn(P, { transform: 'change' })).verdicts).toMatchObject([
    { verdict: 'some evidence', summary: expect.stringContaining(`This may rest on the value ${code}`) },
  ]);
});

test('under transform change, a forecaster and the null test work as under any other', async () => {
  const table = { dates: workingDays(300), columns: { P: noiseOf(300, 'changes') } };
  const study = studyOf(table, ['ar'], { transform: 'change', nullTest: 19 });
  const { forecasts, verdicts } = await runStudy(study);
  expect(forecasts.map(({ actual }) => actual)).toEqual(table.columns.P.slice(-30));
  expect(verdicts).toMatchObject([{ verdict: 'no evidence', trading: null, nullTest: { verdict: 'no evidence' } }]);
  const forecaster = await fitForecaster({ ...study, data: firstRows(table, 270) });
  expect(await walkLive(forecaster, barsOf(table, 270))).toEqual(outputsOf(forecasts));
});

describe('compare', () => {
  const compareFault = (name) => compareFile(fault(name), {});

  test('does not take the row before for a cutoff that it has no value for', async () => {
    const { verdicts, comparisons, notes } = await compareFault('spaced-cutoffs.csv');
    expect(verdicts).toMatchObject([{ verdict: 'not tested', accuracy: null, trading: null }]);
    expect(comparisons[0].models).toMatchObject([{ dieboldMariano: null, trading: null, accuracy: { hitRate: null } }]);
    expect(notes.join()).toContain('does not hold the values at the origins');
  });

  test.each([
    ['cross 0', 'ds,cutoff', -100],
    ['have a cutoff alone', 'label,cutoff', 0],
    ['have other headers', 'target_end_date,forecast_date', 0],
  ])('nor for values that %s', async (_, headers, shift) => {
    const { dates, columns } = plant('none', 400);
    const P = columns.P.map((price) => price + shift);
    const lines = listOf(79, (week) => 5 * week).map((row) =>
      [headers.startsWith('label') ? 'a' : dates[row + 1], dates[row], P[row + 1], P[row]].join(),
    );
    const { verdicts } = await compareFile(scratchFile('theirs.csv', `${headers},y,mine\n${lines.join('\n')}\n`), {});
    expect(verdicts[0].verdict).toBe('not tested');
  });

  test('names the way out for dates that it cannot place', () =>
    expect(compareFile(scratchFile('theirs.csv', 'ds,made,y,mine\n2020-01-03,2020-01-02,1,2\n'), {})).toBeRefused(
      'ERR_INVALID_VALUE',
      /dates under made.*--date.*--origin/,
    ));

  test('compares overlapping cutoffs by horizon, each against the value at its origin', async () => {
    const { verdicts, comparisons } = await compareFault('overlapping-cutoffs.csv');
    expect(verdicts.map(({ horizon }) => horizon)).toEqual([1, 2]);
    // The file's model repeats the value at the cutoff.
    expect(comparisons.map(({ models }) => models[0].accuracy.theilU2)).toBeNear([1, 1], 1e-12);
  });

  test('reads origin and target dates', async () => {
    const [{ models }] = (await compareFault('origin-and-target-dates.csv')).comparisons;
    expect(models.map(({ model }) => model)).toEqual(['y_pred']);
    expect(models[0].accuracy.mae).toBeNear((1.04 + 0.91 + 0.37 + 0.36 + 1.83) / 5, 1e-9);
  });

  test.each(['total-row.csv', 'units-row.csv'])('leaves out the odd row of %s', async (name) => {
    const { comparisons, notes } = await compareFault(name);
    expect(comparisons[0].models[0].accuracy.mae).toBeNear(0.3, 1e-9);
    expect(notes[0]).toMatch(/^Left out line [25]/);
  });

  test('finds no skill in five-day forecasts of a walk, and finds it in those that know the way', async () => {
    const { dates, columns } = plant('none', 400);
    const { P } = columns;
    const fileWith = (knowledge) => {
      const lines = listOf(395, (row) =>
        [dates[row], dates[row + 5], P[row + 5], P[row] + knowledge * (P[row + 5] - P[row])].join(),
      );
      return scratchFile('theirs.csv', `cutoff,ds,y,mine\n${lines.join('\n')}\n`);
    };
    const found = await Promise.all(
      [0, 0.5].map(async (knowledge) => (await compareFile(fileWith(knowledge), {})).verdicts[0]),
    );
    expect(found).toMatchObject([
      { horizon: 5, verdict: 'no evidence', trading: null },
      { horizon: 5, verdict: 'skill' },
    ]);
  });
});

test.each(['nu-svr-grid', 'ga-svr'])('%s tells its candidates apart on tiny values', async (model) => {
  const entry = { model, inputs: { lags: 2 }, ...(model === 'ga-svr' && { population: 10, generations: 5 }) };
  const chosenAt = async (scale) => {
    const table = withPrices(plant('nonlinear', 300), (price) => price * scale);
    const { parameters } = (await runStudy(studyOf(table, [entry], { transform: 'difference' }))).runs[0].windows[0];
    return [parameters.C, parameters.gamma, parameters.nu];
  };
  expect(await chosenAt(2 ** -40)).toEqual(await chosenAt(2 ** -10));
});

test('EGARCH on a short stretch of noise stays near its volatility, in any units', async () => {
  for (let seed = 0; seed < 10; seed++) {
    const [own, rescaled] = await Promise.all(
      [1, 37.3].map(async (scale) => {
        const table = withPrices(plant('none', 250, seed), (price) => price * scale);
        const { forecasts } = await runStudy(studyOf(table, ['egarch'], { train: 140, validate: 0, test: 100 }));
        return forecasts.map(({ variance }) => Math.sqrt(variance));
      }),
    );
    expect(own.filter((volatility) => volatility < 0.004 || volatility > 0.025)).toEqual([]);
    expect(rescaled).toBeNear(own, 0, 0.01);
  }
});
