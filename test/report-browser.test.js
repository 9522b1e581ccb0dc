'use strict';
// A report as it is used in a browser: offline, on a desktop, on a phone and on paper.
/* global document, window, getComputedStyle */
const { execFileSync } = require('node:child_process');
const path = require('node:path');
const { compareRanks, runStudy } = require('..');
const { colouredPixels, figureOf, goBack, printTo, reportTest, rowsOf, showing } = require('./support/browser');
const { krillcast, readText, scratch } = require('./support/files');
const { months, plant, studyOf } = require('./support/synthetic');

const MARKUP = '</title></script><img src=x onerror="window.ran=1">';
const PHONE = { viewport: { width: 375, height: 667 }, hasTouch: true, isMobile: true };
const [funds, crowd, years] = [scratch(), scratch(), scratch()];
const { dates } = plant('none', 500);

beforeAll(async () => {
  const columns = { P: plant('linear', 500).columns.P, [MARKUP]: plant('none', 500).columns.P };
  const search = { model: 'rg-svr', label: MARKUP, population: 6, generations: 4, retuneEvery: 30, settleWithin: 0 };
  const exercises = [320, 380, 440].map((from, i) => ({
    ...{ name: `E${i}`, train: 150, validate: 60 },
    test: [dates[from], dates[from + 59]],
  }));
  const study = studyOf({ dates, columns }, ['zero', 'ar', 'sma', search], { seeds: [1, 2], intervals: 0.8 });
  await runStudy({ ...study, targets: ['P', MARKUP], exercises }, { out: funds });
  const averages = Array.from({ length: 35 }, (_, i) => ({
    model: 'sma',
    length: i + 2,
    label: `the average of the last ${i + 2} rows`,
  }));
  await runStudy(studyOf({ dates, columns }, [...averages, 'ar']), { out: crowd });
  const exercise = { name: 'E', train: 100, validate: 0, test: [dates[110], dates[499]] };
  const long = studyOf({ dates, columns }, ['sma', { model: 'ar', label: 'a'.repeat(90) }], {
    intervals: [0.5, 0.8, 0.95],
  });
  await runStudy({ ...long, exercises: [exercise] }, { out: years });
});

const browserTest = (name, options, body) => reportTest(name, { folder: funds, ...options }, body);
const asP = (value) => (value < 0.001 ? '<0.001' : value.toFixed(3));

browserTest('the overview has the figures of results.json', {}, async (page) => {
  const { rankings, verdicts, runs } = JSON.parse(readText(funds, 'results.json'));
  for (const [i, title] of ['Ranking by RMSE', 'Ranking by information ratio'].entries()) {
    const { ranks, pairs, friedman } = rankings[i];
    const ofFirst = (name) => pairs.find(({ better, worse }) => better === ranks[0].name && worse === name);
    expect(await figureOf(page, title).locator('h3').innerText()).toContain(
      `6 cases, Friedman's p ${asP(friedman.pValue)}`,
    );
    expect(await rowsOf(figureOf(page, title))).toEqual(
      ranks.map(({ name, meanRank }, place) => [
        ...[name, meanRank.toFixed(2)],
        ...(place === 0 ? ['-', '-'] : [String(ofFirst(name).losses), asP(ofFirst(name).holm)]),
      ]),
    );
  }
  expect(await page.locator('.answer h2').innerText()).toBe(`Best model: ${rankings[0].ranks[0].name}`);
  expect(
    await figureOf(page, /^Targets$/)
      .locator('.badge')
      .allTextContents(),
  ).toEqual(verdicts.map(({ verdict }) => verdict));

  const logErrors = (model) =>
    ['E0', 'E1', 'E2'].map((exercise) =>
      runs
        .filter((run) => run.target === 'P' && run.exercise === exercise && run.model === model)
        .reduce((total, { accuracy }) => total + Math.log(accuracy.rmse), 0),
    );
  const ofP = compareRanks(Object.fromEntries(['zero', 'ar', 'sma', MARKUP].map((model) => [model, logErrors(model)])));
  const meanRanks = ofP.ranks.map(({ meanRank }) => meanRank.toFixed(2));
  expect((await rowsOf(figureOf(page, 'Mean rank by target')))[0]).toEqual(['P', ...meanRanks]);
  expect((await rowsOf(figureOf(page, /^Targets$/)))[0]).toEqual(
    expect.arrayContaining(['ar', asP(ofP.friedman.pValue), asP(ofP.pairs[0].holm)]),
  );
  await page.getByRole('link', { name: 'P', exact: true }).first().click();
  await showing(page, /^P/);
  expect((await rowsOf(figureOf(page, 'Ranking by RMSE'))).map(([, rank]) => rank)).toEqual(meanRanks);
});

browserTest('a reload and Back keep the page after a section link', {}, async (page) => {
  const overviewTitle = await page.title();
  const [second, first] = [`${MARKUP}, exercise E1`, 'P, exercise E0'];
  const isAtTrading = async (subject) => {
    await showing(page, subject);
    await page.waitForFunction(
      () => Math.abs(document.querySelector('[id$="/trading"]').getBoundingClientRect().top) < 150,
    );
  };
  await page.selectOption('select', { label: second });
  await showing(page, second);
  await page.getByRole('link', { name: 'Trading' }).click();
  const figures = await rowsOf(figureOf(page, 'Trading'));
  await page.reload();
  await isAtTrading(second);
  expect(await rowsOf(figureOf(page, 'Trading'))).toEqual(figures);
  expect(await page.title()).toBe(`${second} · ${overviewTitle}`);

  await page.selectOption('select', { label: first });
  await showing(page, first);
  await goBack(page);
  await isAtTrading(second);
  await goBack(page);
  await goBack(page);
  await showing(page, '2 targets');
  expect(await page.title()).toBe(overviewTitle);
});

browserTest('the scroll and the sort outlast a visit to a case, and a reload', {}, async (page) => {
  const ranking = figureOf(page, 'Ranking by RMSE');
  const first = await rowsOf(ranking);
  for (let clicks = 0; clicks < 2; clicks++) await ranking.getByRole('button', { name: 'Mean rank' }).click();
  await ranking.getByText('What the columns mean').click();
  const sorted = await rowsOf(ranking);
  expect(sorted.at(-1)).toEqual(first[0]);
  const link = page.getByRole('link', { name: 'P', exact: true }).first();
  const top = await link.evaluate((own) => (own.scrollIntoView({ block: 'center' }), window.scrollY));
  expect(top).toBeGreaterThan(300);
  async function expectAsLeft() {
    await showing(page, '2 targets');
    expect(await rowsOf(ranking)).toEqual(sorted);
    expect(await ranking.locator('[aria-sort=descending]').innerText()).toBe('Mean rank');
    expect(await page.evaluate(() => window.scrollY)).toBeCloseTo(top, -0.5);
  }

  await link.click();
  await showing(page, /^P/);
  expect(await page.evaluate(() => window.scrollY)).toBe(0);
  await goBack(page);
  await expectAsLeft();
  await page.reload();
  await expectAsLeft();
  await link.click();
  await showing(page, /^P/);
  await page.reload();
  await goBack(page);
  await expectAsLeft();
});

browserTest(
  "a study's coming steps are drawn and listed in the series' units",
  { address: '#target-1' },
  async (page) => {
    const [{ values, steps }] = JSON.parse(readText(funds, 'results.json')).outlooks;
    const shown = (value) => String(Number(value.toPrecision(6)));
    const { date, value, intervals } = steps.find(({ model }) => model === 'ar');
    const [lower, upper] = [intervals[0].lower, intervals[0].upper].map(shown);
    expect(date > dates[499]).toBe(true);
    expect((await rowsOf(figureOf(page, 'Coming steps')))[0]).toEqual(['ar', date, '1', shown(value), lower, upper]);

    const chart = figureOf(page, 'History and forecast');
    expect(await colouredPixels(chart)).toBeGreaterThan(50);
    await chart.locator('.plot').press('End');
    expect(await chart.locator('[aria-live]').textContent()).toBe(
      `${date}, ar ${shown(value)}, ar 80%: ${lower} to ${upper}`,
    );
    const readout = await chart.locator('.ranges').boundingBox();
    expect(readout.y + readout.height).toBeLessThanOrEqual(page.viewportSize().height + 1);
    await chart.locator('.plot').press('ArrowLeft');
    expect(await chart.locator('.value').first().innerText()).toBe(shown(values.at(-1)));
    expect(
      await chart.locator('.value').evaluateAll((all) => all.some((own) => own.scrollWidth > own.clientWidth)),
    ).toBe(false);
  },
);

for (const [format, [inches, height]] of Object.entries({ A4: [8.27, 11.7], Letter: [8.5, 11] })) {
  browserTest(
    `a PDF on ${format} holds every column and whole charts`,
    { folder: years, program: 'pdftotext' },
    async (page) => {
      const file = path.join(scratch(), 'report.pdf');
      const texts = await page.locator('.scroll th, .scroll td.number').allTextContents();
      expect(await figureOf(page, 'Returns by month').locator('th').count()).toBeGreaterThan(14);
      await printTo(page, file, [inches, height]);
      const poppler = (program, ...args) => execFileSync(program, args, { encoding: 'utf8' });

      const boxes = [...poppler('pdftotext', '-bbox', file, '-').matchAll(/xMax="([\d.]+)".*>(.*)<\/word>/g)];
      const printed = boxes.map(([, , word]) => word.replace('&lt;', '<'));
      const words = texts.flatMap((text) => text.split(' ')).filter((word) => word !== '' && word.length < 30);
      const timesIn = (all, word) => all.filter((own) => own === word).length;
      expect([...new Set(words)].filter((word) => timesIn(printed, word) < timesIn(words, word))).toEqual([]);
      expect(Math.max(...boxes.map(([, right]) => right / 72))).toBeLessThan(inches - 0.4);

      // Chromium prints a chart as lines and text, and Firefox as a picture. The label of an axis stands at its middle.
      const images = poppler('pdfimages', '-list', file)
        .split('\n')
        .map((line) => line.trim().split(/\s+/));
      const widths = images.filter((fields) => fields[2] === 'image').map((fields) => fields[3] / fields[12]);
      const middles = boxes.filter(([, , word]) => word === 'Lag,').map(([, right]) => (2 * right) / 72);
      expect(Math.max(...widths, ...middles)).toBeGreaterThan(6);
      expect(Math.max(...widths, ...middles)).toBeLessThan(inches + 0.2);
    },
  );
}

browserTest(
  'charts are drawn, tables sort, and a model opens to its seeds',
  { address: '#target-1-1' },
  async (page) => {
    for (const chart of await page.locator('figure.chart').all())
      expect(await colouredPixels(chart)).toBeGreaterThan(50);
    const results = figureOf(page, 'Results');
    await results.getByRole('button', { name: 'RMSE' }).click();
    const errors = (await rowsOf(results)).slice(0, -1).map((row) => Number(row[1]));
    expect(errors).toEqual(errors.toSorted((a, b) => a - b));
    await results.getByRole('button', { name: MARKUP }).click();
    expect(await results.locator('tr.part td:first-child').allTextContents()).toEqual(
      [1, 2].map((seed) => `${MARKUP}, seed ${seed}`),
    );
    await results.getByText('What the columns mean').click();
    expect(await results.locator('dt').allInnerTexts()).toEqual(await results.locator('th').allTextContents());
  },
);

browserTest('a chart can be used by the keyboard alone', { address: '#target-1-1' }, async (page) => {
  const { keyboard } = page;
  const chart = figureOf(page, 'Equity');
  for (let tabs = 0; tabs < 60 && (await chart.locator('.plot:focus').count()) === 0; tabs++)
    await keyboard.press('Tab');
  const after = async (...keys) => {
    for (const key of keys) await keyboard.press(key);
    return chart.locator('.place').innerText();
  };
  const isReset = () => chart.getByRole('button', { name: 'Reset zoom' }).isDisabled();
  expect(await after('ArrowRight', 'ArrowRight', 'ArrowRight', 'ArrowLeft')).toBe(dates[321]);
  expect(await after('End')).toBe(dates[379]);
  const ledger = readText(funds, 'ledger.csv').split('\n');
  const equity = Number(
    ledger
      .find((line) => line.startsWith(`${dates[379]},P,E0,ar,1,`))
      .split(',')
      .at(-1),
  );
  expect(parseFloat(await chart.locator('.value').nth(1).innerText())).toBeCloseTo(100 * (equity - 1), 1);
  expect(await chart.locator('[aria-live]').textContent()).toMatch(new RegExp(`^${dates[379]}, zero 0%, ar `));

  expect([await isReset(), await after('+', '+'), await isReset()]).toEqual([true, dates[379], false]);
  expect([await after('Home', 'PageDown'), await isReset()]).toEqual([dates[330], false]);
  await after('0');
  expect(await isReset()).toBe(true);
  await after('Tab', 'Tab', 'Tab', 'Tab', 'Enter');
  expect(await chart.locator('.legend [aria-pressed=false] .name').allInnerTexts()).toEqual(['zero']);
});

browserTest('intervals are drawn and read with their forecast', { address: '#target-1-1/accuracy' }, async (page) => {
  const chart = figureOf(page, 'Forecast against outcome');
  await chart.locator('.plot').press('Home');
  const line = readText(funds, 'forecasts.csv')
    .split('\n')
    .find((own) => own.startsWith(`${dates[320]},P,E0,ar,1,`));
  const [, ...bounds] = /^ar 80%: (\S+)% to (\S+)%$/.exec(await chart.locator('.ranges').innerText());
  expect(bounds.map(Number)).toEqual(
    line
      .split(',')
      .slice(-2)
      .map((bound) => Number((100 * bound).toPrecision(4))),
  );
  const { width, height } = await chart.locator('.u-over').boundingBox();
  expect(await colouredPixels(chart)).toBeGreaterThan(0.1 * width * height);
  await chart.getByRole('button', { name: /^ar/ }).click();
  expect(await colouredPixels(chart)).toBeLessThan(0.01 * width * height);
});

browserTest(
  'on a phone, the best model is on the first screen and nothing overflows',
  { device: PHONE },
  async (page) => {
    for (const address of ['overview', 'target-2', 'target-2-1']) {
      await page.evaluate((hash) => (window.location.hash = hash), address);
      await page.locator(`[id="${address}/answer"]`).waitFor();
      const { y, height } = await page.locator('.answer h2').boundingBox();
      expect(y + height).toBeLessThan(PHONE.viewport.height);
      expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(PHONE.viewport.width);
    }
  },
);

browserTest(
  'a tap on a name after a readout hides that model',
  { address: '#target-1-1', device: PHONE },
  async (page) => {
    const chart = figureOf(page, 'Equity');
    await chart.evaluate((figure) => figure.scrollIntoView(false));
    const places = () =>
      chart.locator('.legend button').evaluateAll((all) => all.map((own) => own.getBoundingClientRect().toJSON()));
    const before = await places();
    await chart.locator('.u-over').tap();
    expect(await chart.locator('.value').nth(2).innerText()).toMatch(/^-?[\d.]+%$/);
    expect(await places()).toEqual(before);
    await page.touchscreen.tap(before[2].x + 30, before[2].y + before[2].height / 2);
    await chart.locator('.legend [aria-pressed=false]').waitFor();
    expect(await chart.locator('.legend [aria-pressed=false] .name').allInnerTexts()).toEqual(['sma']);
  },
);

browserTest('two fingers zoom, and a button resets it', { address: '#target-1-1', device: PHONE }, async (page) => {
  const chart = figureOf(page, 'Equity');
  await chart.evaluate((figure) => figure.scrollIntoView());
  const { x, y, width, height } = await chart.locator('.u-over').boundingBox();
  const rowAtLeft = async () => {
    await page.touchscreen.tap(x + 1, y + height / 2);
    return dates.indexOf(await chart.locator('.place').innerText()) - 320;
  };
  const session = await page.context().newCDPSession(page);
  const touch = (type, ...shares) =>
    session.send('Input.dispatchTouchEvent', {
      type,
      touchPoints: shares.map((share, id) => ({ id, x: x + share * width, y: y + height / 2 })),
    });
  expect(await chart.locator('.hint').innerText()).toMatch(/pinch to zoom/);
  await touch('touchStart', 0.4, 0.6);
  for (const half of [0.2, 0.3, 0.4]) await touch('touchMove', 0.5 - half, 0.5 + half);
  await touch('touchEnd');
  // Four times as wide, so the middle quarter of 60 rows is left.
  expect(Math.abs((await rowAtLeft()) - 22)).toBeLessThanOrEqual(2);
  expect(await page.evaluate(() => window.visualViewport.scale)).toBe(1);
  await chart.getByRole('button', { name: 'Reset zoom' }).tap();
  expect(await rowAtLeft()).toBe(0);
});

browserTest(
  'many models have a colour each, whole labels, and a table that filters',
  { folder: crowd, device: PHONE },
  async (page) => {
    const colours = await figureOf(page, 'Equity')
      .locator('.swatch')
      .evaluateAll((all) => all.map((own) => getComputedStyle(own).borderTopColor));
    expect(new Set(colours).size).toBe(37);
    const results = figureOf(page, 'Results');
    const cut = await results
      .locator('td:first-child')
      .evaluateAll((all) => all.filter((own) => own.scrollWidth > own.clientWidth).length);
    expect(cut).toBe(0);
    const names = async () => (await rowsOf(results)).map(([name]) => name);
    expect((await names()).slice(29)).toEqual(['the average of the last 31 rows', 'ar', 'buy-and-hold']);
    await results.getByRole('button', { name: 'Show all 37 rows' }).tap();
    expect(await names()).toHaveLength(37);
    await results.getByRole('searchbox').fill('LAST 36');
    expect(await names()).toEqual(['the average of the last 36 rows']);
  },
);

describe('the report of krillcast forecast', () => {
  const names = Array.from({ length: 60 }, (_, i) => (i === 47 ? MARKUP : `shop ${i}`));
  const sales = names.map((name, i) => [name, Array.from({ length: 30 }, (_, row) => 50 + i + ((row * row) % 7))]);
  const folder = scratch({ 'sales.json': JSON.stringify({ dates: months(30), columns: Object.fromEntries(sales) }) });
  const [file, out, report] = ['sales.json', 'next.json', 'report.html'].map((name) => path.join(folder, name));
  beforeAll(() =>
    krillcast(['forecast', file, '--steps', '3', '--intervals', '0.9', '--out', out, '--report', report]),
  );

  browserTest('finds a series, and shows its coming steps', { folder }, async (page) => {
    await figureOf(page, 'Series').getByRole('searchbox').fill('img src');
    await page.getByRole('link', { name: MARKUP }).click();
    const chart = figureOf(page, 'History and forecast');
    await chart.locator('canvas').waitFor();
    expect(await colouredPixels(chart)).toBeGreaterThan(50);
    const { dates, values, intervals } = JSON.parse(readText(out)).series[47];
    const shown = (step) =>
      [values, intervals[0].lower, intervals[0].upper].map((own) => `${+own[step].toPrecision(6)}`);
    expect(await rowsOf(figureOf(page, 'Coming steps'))).toEqual(dates.map((date, step) => [date, ...shown(step)]));
  });
});
