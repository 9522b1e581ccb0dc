'use strict';
// No input is read before it was known, and a verdict that may rest on one says so.
const path = require('node:path');
const { stringify } = require('yaml');
const { fitForecaster, loadForecaster, readTable, runStudy } = require('..');
const { alignedValues } = require('./support/aligned');
const { krillcast, scratch, scratchFile, testWithShared } = require('./support/files');
const { randomSource } = require('./support/random');
const { csvOf, PERIODS, resample } = require('./support/resampled');
const { plant, studyOf, workingDays } = require('./support/synthetic');

const reader = (column, lags = 1) => ({ model: 'nu-svr-grid', gridSize: 2, inputs: { columns: [column], lags } });
const fileOf = (...given) => scratchFile('prices.csv', csvOf(...given));

async function studyOnFiles(target, input, { model = reader('X'), train, validate, test, ...rest }) {
  const { dates } = await readTable(target);
  const exercises = [{ name: 'E', train, validate, test: [dates.at(-test), dates.at(-1)] }];
  return { data: [target, input], targets: ['P'], exercises, models: [model], ...rest };
}

describe('one walk joined to itself', () => {
  const SIZES = { train: 12, validate: 5, test: 8, trading: false };

  /** Two files whose stamps can tell which came first. */
  function drawPair(seed) {
    const { uniform } = randomSource(`pair ${seed}`);
    const pick = (choices) => choices[Math.floor(uniform() * choices.length)];
    const draw = (period) => ({
      ...{ period, dated: pick(['start', 'first trade', 'end']), hasWeekends: pick([true, false]) },
      ...{
        isTimed: pick([true, false]),
        part: pick([true, false]),
        offset: pick([-8, -5, 0, 1, 9]),
        close: pick([7, 15, 21]),
      },
    });
    const target = draw(pick(Object.keys(PERIODS).slice(0, -1)));
    const ratioTo = (name) => PERIODS[name].days / PERIODS[target.period].days;
    const input = draw(pick(Object.keys(PERIODS).filter((name) => ratioTo(name) < 100 && ratioTo(name) > 1 / 200)));
    const [isBar, isBarToo] = [target, input].map(({ period }) => PERIODS[period].hours !== undefined);
    // Dates alone do not say in which zone a day ends, and two of them do not say when.
    if ((!isBar && !target.isTimed) || (!isBarToo && !input.isTimed)) input.offset = target.offset;
    if (!target.isTimed && !input.isTimed) input.close = target.close;
    // Nor do equal dates say that two periods end on different days, or a bar which of its ends is stamped.
    if (target.period === input.period && target.period !== 'day') input.hasWeekends = target.hasWeekends;
    if (isBar && isBarToo) input.dated = target.dated;
    return { target, input, uniform };
  }

  test.each(Array.from({ length: 120 * (process.env.FUZZ ?? 1) }, (_, seed) => seed))(
    'later prices change no earlier forecast, in a backtest or live: pair %d',
    async (seed) => {
      const { target, input, uniform } = drawPair(seed);
      const [lead, span] = [
        Math.ceil(6 * PERIODS[input.period].days) + 7,
        Math.ceil(45 * PERIODS[target.period].days) + 4,
      ];
      const from = 1 + Math.floor(300 * uniform());
      const targets = resample(target, from + lead, span);
      const inputs = resample(input, from, lead + span + Math.floor(10 * uniform()));
      const made = Math.floor(SIZES.test * uniform());
      const { instant } = targets.at(made - SIZES.test - 1);
      const moved = (price, at) => (at > instant ? price * (1.01 + (at % 7) / 1000) : price);
      const [real, changed] = await Promise.all(
        [undefined, moved].map((change) =>
          studyOnFiles(fileOf('P', targets, change), fileOf('X', inputs, change), SIZES),
        ),
      );
      const [before, after] = await Promise.all(
        [real, changed].map(async (study) => (await runStudy(study)).forecasts.map(({ forecast }) => forecast)),
      );
      expect({ target, input, early: after.slice(0, made + 1) }).toEqual({
        target,
        input,
        early: before.slice(0, made + 1),
      });

      // The forecaster is even handed the input's later rows.
      const upTo = (row) => fileOf('P', targets.slice(0, row - SIZES.test));
      const fitted = await fitForecaster({ ...changed, data: [upTo(0), changed.data[1]] });
      const { forecast } = await (await loadForecaster(JSON.stringify(fitted))).update(upTo(made));
      expect({ target, input, forecast }).toEqual({ target, input, forecast: before[made] });
    },
  );
});

describe('files that gave a false skill', () => {
  const SIZES = { train: 500, validate: 200, test: 500 };
  const daily = { period: 'day', dated: 'end' };
  const hourly = { period: 'hour', dated: 'start', hasWeekends: true };
  const filesOf = (target, input, days) => [
    fileOf('P', resample(target, 100, days)),
    fileOf('X', resample(input, 1, days + 99)),
  ];
  const runOn = async (target, input, { days = 1830, ...rest } = {}) =>
    runStudy(await studyOnFiles(...filesOf(target, input, days), { ...SIZES, ...rest }));

  test.each([
    [
      'months dated by their first trading day',
      daily,
      { period: 'month', dated: 'first trade' },
      /last day of the month/,
    ],
    [
      'months with a part month at the end',
      daily,
      { period: 'month', dated: 'start', part: true },
      /last day of the month/,
    ],
    [
      'a later close',
      { ...daily, isTimed: true, close: 7 },
      { ...daily, isTimed: true, close: 21 },
      /time of its stamp\.$/,
    ],
    ['hours at another offset', { ...hourly, offset: 1 }, hourly, /when its bar has ended/],
    [
      'weeks of seven days',
      { ...daily, hasWeekends: true },
      { period: 'week', dated: 'start', hasWeekends: true },
      /last day of the week/,
    ],
  ])('%s', async (_, target, input, rule) => {
    const { verdicts, warnings, notes } = await runOn(target, input, { days: target.period === 'hour' ? 60 : 1830 });
    expect([verdicts[0].verdict, warnings]).toEqual(['no evidence', []]);
    expect(notes.find((note) => note.startsWith('A value of X counts as known'))).toMatch(rule);
  });

  describe('two closes without times', () => {
    const [early, late] = [7, 21].map((close) => ({ ...daily, close }));
    const zone = 'UTC';

    test('are at most some evidence, which the verdict says first', async () => {
      const { verdicts, warnings } = await runOn(early, late);
      expect(verdicts[0]).toMatchObject({
        verdict: 'some evidence',
        summary: expect.stringMatching(/^This may rest on look-ahead: X leads P/),
        accuracy: { pValue: 0 },
      });
      expect(warnings).toContainEqual(expect.stringMatching(/X leads P by more than chance .*timing/));
    });

    test('stay in doubt when their forecasts are compared', async () => {
      const out = scratch();
      await runStudy(await studyOnFiles(...filesOf(early, late, 1830), SIZES), { out });
      expect(krillcast(['compare', path.join(out, 'forecasts.csv')]).stdout).toContain(
        'some evidence. This may rest on look-ahead',
      );
    });

    test('fail the audit, though their correlation is far below 0.5', async () => {
      const study = await studyOnFiles(...filesOf({ ...daily, close: 16 }, late, 1830), SIZES);
      const { status, stdout } = krillcast(['audit', scratchFile('study.yaml', stringify(study))]);
      expect([status, stdout]).toEqual([1, expect.stringMatching(/The audit failed:\n[^\n]*X leads P[^\n]*\n$/)]);
    });

    test.each([
      ['times', { timing: { P: { time: '07:00', zone }, X: { time: '16:00', zone: 'America/New_York' } } }],
      ["the input's time", { timing: { 'X*': { time: '21:00' } } }],
      ['a lag', { model: reader({ column: 'X', publicationLag: 1 }) }],
    ])('are no evidence once a study states %s', async (_, stated) =>
      expect(await runOn(early, late, stated)).toMatchObject({ verdicts: [{ verdict: 'no evidence' }], warnings: [] }),
    );
  });

  test("a day's bar that is stamped with its open is hidden from that day's hours, and doubted beside a close", async () => {
    const atOpen = resample({ ...daily, isTimed: true, close: 21 }, 1, 1929).map((row) => ({
      ...row,
      stamp: row.stamp.replace('T21', 'T05'),
    }));
    const bars = scratchFile(
      'X.csv',
      csvOf('Close', atOpen)
        .replace('Close', 'Open,Close')
        .replace(/(,[\d.]+)\n/g, '$1$1\n'),
    );
    const targets = [resample(hourly, 100, 60), resample({ ...daily, isTimed: true, close: 7 }, 100, 1830)];
    const results = await Promise.all(
      targets.map(async (rows) => runStudy(await studyOnFiles(fileOf('P', rows), bars, SIZES))),
    );
    expect(results.map(({ verdicts }) => verdicts[0].verdict)).toEqual(['no evidence', 'some evidence']);
  });

  describe('two closes, however they are written', () => {
    const [P, X] = [8, 21].map((close) => resample({ ...daily, close }, 100, 1830));
    const stamped = (rows, suffix) => rows.map((row) => ({ ...row, stamp: row.stamp + suffix }));
    const verdictOn = async (target, input, rest) =>
      (await runStudy(await studyOnFiles(target, input, { ...SIZES, ...rest }))).verdicts[0].verdict;
    const ticked = (price, instant) => (instant === X[900].instant ? 10 * price : price);
    const zone = 'America/New_York';

    test.each([
      ['with a bad tick', () => [fileOf('P', P), fileOf('X', X, ticked)]],
      [
        "as New York's midnight in UTC",
        () => [fileOf('P', stamped(P, 'T05:00:00Z')), fileOf('X', stamped(X, 'T05:00:00Z'))],
      ],
      [
        "under a name that starts like the target's",
        () => [fileOf('P', P), fileOf('P.US', X), { model: reader('P.US') }],
      ],
      [
        'with a statement that says no time',
        () => [fileOf('P', P), fileOf('X', X), { timing: { X: { dated: 'end' } } }],
      ],
      [
        'with a zone for one alone',
        () => [fileOf('P', stamped(P, ' 17:00')), fileOf('X', X), { timing: { X: { time: '16:00', zone } } }],
      ],
    ])('stay in doubt %s', async (_, make) => expect(await verdictOn(...make())).toBe('some evidence'));

    test('keep their own offsets in a long file', async () => {
      const linesOf = (name, rows) =>
        csvOf(name, rows)
          .split('\n')
          .slice(1, -1)
          .map((line) => `${line},${name}\n`);
      const lines = [...linesOf('P', stamped(P, 'T16:00:00+08:00')), ...linesOf('X', stamped(X, 'T16:00:00-05:00'))];
      const long = scratchFile('long.csv', `date,close,symbol\n${lines.join('')}`);
      expect(await verdictOn(long, long, { data: [long] })).toBe('no evidence');
    });
  });

  test('an audit knows that a later date can be an earlier instant', async () => {
    const files = filesOf({ ...hourly, offset: -8 }, { ...hourly, offset: 9 }, 20);
    const study = await studyOnFiles(...files, { train: 100, validate: 50, test: 50 });
    expect(krillcast(['audit', scratchFile('study.yaml', stringify(study))]).stdout).toMatch(/The audit passed/);
  });

  testWithShared("the ECB's fixing beside a fund's later close", 'data', async (folder) => {
    const study = {
      data: ['ecb/eurofxref-hist.csv', 'etf/UUP.csv'].map((file) => path.join(folder, file)),
      targets: ['USD'],
      exercises: [{ name: 'E', train: 500, validate: 250, test: ['2018-01-01', '2019-12-31'] }],
      models: [reader('UUP')],
    };
    const timing = { USD: { time: '14:15', zone: 'Europe/Berlin' }, UUP: { time: '16:00', zone: 'America/New_York' } };
    const [unstated, stated] = await Promise.all([study, { ...study, timing }].map((own) => runStudy(own)));
    expect(unstated.verdicts).toMatchObject([
      { verdict: 'some evidence', summary: expect.stringMatching(/^This may rest on look/) },
    ]);
    expect(stated).toMatchObject({ verdicts: [{ verdict: 'no evidence' }], warnings: [] });
  });
});

describe('a signal in another column', () => {
  const SPLIT = { train: 300, validate: 100, test: 300 };
  const { normal } = randomSource('signal');
  const dates = workingDays(720);
  const walkOf = (stepAt) =>
    dates.reduce((prices, _, row) => [...prices, (prices.at(-1) ?? 100) * Math.exp(stepAt(row))], []);
  const steps = dates.map(() => normal() / 100);
  const columns = { X: walkOf((row) => steps[row]), P: walkOf((row) => 0.45 * (steps[row - 1] ?? 0) + normal() / 100) };
  const verdictOf = async (models, rest) =>
    (await runStudy(studyOf({ dates, columns }, models, { ...SPLIT, ...rest }))).verdicts[0];
  const tableOf = (name, time) => ({
    dates,
    columns: { [name]: columns[name] },
    clock: [{ from: dates[0], time, offset: 0 }],
  });

  test.each([
    ['a lag of 0', [reader({ column: 'X', publicationLag: 0 })], {}],
    [
      'times in the study',
      [reader('X')],
      { timing: { X: { time: '15:00', zone: 'Asia/Tokyo' }, P: { time: '09:00', zone: 'UTC' } } },
    ],
    ['the stamps', [reader('X')], { data: [tableOf('P', '21:00'), tableOf('X', '15:00')] }],
  ])('is skill when %s state its timing', async (_, models, rest) =>
    expect((await verdictOf(models, rest)).verdict).toBe('skill'),
  );

  test('is doubted otherwise, also through a glob or the pool', async () => {
    const custom = [{ name: 'tip', column: 'S' }];
    const data = [{ dates, columns: { ...columns, S: steps.map((step) => 0.45 * step) } }];
    const verdicts = [
      await verdictOf([reader('X*')]),
      await verdictOf(['best-rmse'], { data, pool: { mean: true, custom } }),
    ];
    expect(verdicts.map(({ verdict }) => verdict)).toEqual(['some evidence', 'some evidence']);
  });

  test('casts no doubt on a model that has skill without it', async () => {
    const table = plant('linear', 720);
    const Early = [...table.columns.P.slice(1), 100];
    const study = studyOf({ ...table, columns: { ...table.columns, Early } }, ['ar', reader('Early')], {
      ...SPLIT,
      trading: { costPerSide: 0.0001 },
    });
    expect((await runStudy(study)).verdicts).toMatchObject([
      { verdict: 'skill', accuracy: { best: 'ar' }, trading: { best: 'ar' } },
    ]);
  });

  test('is not seen among 200 columns of noise', async () => {
    const noise = Array.from({ length: 200 }, (_, i) => [`N${i}`, plant('none', 720, i).columns.P]);
    const table = { dates, columns: { P: columns.P, ...Object.fromEntries(noise) } };
    expect((await runStudy(studyOf(table, [reader('N*')], SPLIT))).warnings).toEqual([]);
  });
});

describe('the rule for an input, by hand', () => {
  const series = (dates, rest) => ({ name: 'X', dates, levels: Float64Array.from(dates.keys()), ...rest });
  const everyDay = (first, length) =>
    Array.from({ length }, (_, day) => new Date(Date.parse(first) + day * 86_400_000).toISOString().slice(0, 10));
  /** The first day on which each of the input's rows is read. */
  function firstRead(input) {
    const days = everyDay('2019-12-31', 200);
    const rows = alignedValues(input, series(days), 'level', 0);
    return input.dates.map((_, row) => days[1 + rows.findIndex((own) => own >= row)].slice(5));
  }

  test.each([
    [['01-02', '02-03', '03-02', '04-01'], {}, ['01-31', '02-29', '03-31', '04-30']],
    [['01-01', '02-01', '03-01', '04-01', '04-09'], {}, ['01-31', '02-29', '03-31', '04-30', '05-08']],
    [['01-31', '02-28', '03-02', '04-30', '05-29'], {}, ['01-31', '02-28', '03-31', '04-30', '05-29']],
    [['01-15', '02-15', '03-15'], {}, ['02-14', '03-14', '04-14']],
    [['01-15', '02-15', '03-15'], { dated: 'end' }, ['01-15', '02-15', '03-15']],
    [['01-03', '01-10', '01-16', '01-24', '01-31'], {}, ['01-03', '01-10', '01-17', '01-24', '01-31']],
    [['01-03', '01-10', '01-17'], { dated: 'start' }, ['01-09', '01-16', '01-23']],
    [['01-01', '01-03', '01-05'], {}, ['01-02', '01-06', '01-08']],
  ])('%j, with %j stated', (dates, stated, expected) =>
    expect(
      firstRead(
        series(
          dates.map((date) => `2020-${date}`),
          { stated },
        ),
      ),
    ).toEqual(expected),
  );

  test('the early, monthly rows of a daily series are known late too', () => {
    const dates = ['2020-01-01', '2020-02-01', '2020-03-01', ...everyDay('2020-04-01', 9)];
    expect(firstRead(series(dates)).slice(0, 5)).toEqual(['01-31', '03-02', '03-31', '04-02', '04-02']);
  });

  test("whole days keep their offsets, so that New York's is after Tokyo's", async () => {
    const tableIn = (offset) =>
      readTable(
        Buffer.from(
          `Date,P\n${everyDay('2020-01-06', 3)
            .map((day) => `${day} 00:00:00${offset},1`)
            .join('\n')}`,
        ),
      );
    const [tokyo, york] = (await Promise.all(['+09:00', '-05:00'].map(tableIn))).map(({ dates, clock }) =>
      series(dates, { clock }),
    );
    expect([alignedValues(york, tokyo, 'level', 0), alignedValues(tokyo, york, 'level', 0)]).toEqual([
      [0, 1],
      [1, 2],
    ]);
  });

  test('a table keeps its clock by date, through summer time and a zone that is given', async () => {
    const text = 'Date,P\n2020-03-26 16:00,1\n2020-03-27 16:00,2\n2020-03-30 16:00,3\n';
    expect((await readTable(Buffer.from(text), { timeZone: 'Europe/Berlin' })).clock).toEqual([
      { from: '2020-03-26', time: '16:00:00', offset: 60 },
      { from: '2020-03-30', time: '16:00:00', offset: 120 },
    ]);
  });

  test.each([
    [{ Q: { time: '16:00' } }, 'ERR_UNKNOWN_NAME', /^study.timing names "Q"/],
    [{ P: { time: '4pm' } }, 'ERR_INVALID_VALUE', /^study.timing.P.time must be a time of day/],
    [{ P: { zone: 'Mars' } }, 'ERR_INVALID_VALUE', /^study.timing.P.zone must be a time zone/],
  ])('the timing %j is refused', (timing, code, message) =>
    expect(runStudy(studyOf(plant('none', 300), ['zero'], { timing }))).toBeRefused(code, message),
  );
});
