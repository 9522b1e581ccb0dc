'use strict';
// The manual's samples run, and its links lead somewhere.
const fs = require('node:fs');
const path = require('node:path');
const { zipSync } = require('fflate');
const { parse, stringify } = require('yaml');
const savedSvr = require('./fixtures/svr-v1.json');
const { fitForecaster, loadSvr, runStudy, tuneSvr } = require('..');
const { scripts } = require('../package.json');
const { readText, root, scratch } = require('./support/files');
const { startCli, startNode } = require('./support/processes');
const { months, plant, regression, toCsv, workingDays } = require('./support/synthetic');

const PAGES = [
  'README.md',
  'examples/README.md',
  ...fs.readdirSync(path.join(root, 'docs'), { recursive: true }).map((name) => `docs/${name}`),
].filter((name) => name.endsWith('.md'));
/** These need a server, or the ECB's whole history. Only their flags are checked. */
const NOT_RUN = /fetch|--queue|ecb-fx|\[/;
/** These install other people's software. */
const INSTALLS = /^(npm install|micromamba create) /;
/** Python stands only beside our own counterpart, and text is a diagram or what a command prints. */
const LANGUAGES = ['js', 'ts', 'yaml', 'json', 'sh', 'text', 'python'];

function samplesOf(page) {
  const text = readText(root, page);
  // The API reference also shows signatures, which are not samples.
  const parts = page === 'docs/api.md' ? (text.match(/^#+ Examples?\n(\s*```[^]*?\n```\n)+/gm) ?? []) : [text];
  return parts.flatMap((part) =>
    Array.from(part.matchAll(/^```(\w*)\n([^]*?)^```/gm), ([, language, code]) => ({ language, code })),
  );
}

let tuned;
beforeAll(async () => {
  const { x, y } = regression(30, 2);
  tuned = await tuneSvr(x, y, { evaluations: 2 });
});

/** A folder with every file that some sample names. */
function readersFolder(samples) {
  const named = samples.flatMap(({ code }) =>
    Array.from(code.matchAll(/^# ([\w-]+\.yaml)/g), ([, name]) => [name, code]),
  );
  const prices = readText(root, 'examples/eurusd.csv');
  const series = (names, rows) =>
    Object.fromEntries(names.map((name, seed) => [name, plant('none', rows, seed).columns.P]));
  const rates = toCsv({ dates: workingDays(3000), columns: series(['USD', 'GBP'], 3000) });
  const { dates } = plant('none', 6300);
  const others = toCsv({ dates, columns: series(['HOUST', 'TB3MS', 'INDPRO', 'SURVEY'], 6300) });
  const exercises = [{ name: 'autumn', train: 300, validate: 100, test: ['2024-10-01', '2024-11-29'] }];
  const study = { data: ['prices.csv', 'others.csv'], targets: ['EURUSD'], exercises, models: ['zero', 'ar'] };
  const houses = Array.from({ length: 40 }, (_, i) => `h${i},${i % 7},${'AB'[i % 2]},${(i % 7) + (i % 2)}`);
  const sales = ['north', 'south'].flatMap((id, shift) =>
    Array.from({ length: 120 }, (_, i) => {
      const month = new Date(Date.UTC(2015, i)).toISOString().slice(0, 10);
      return { id, month, y: 100 + i + 10 * Math.sin((i * Math.PI) / 6) + ((i * i + shift) % 7) };
    }),
  );
  const validated = sales
    .slice(96, 120)
    .map(({ id, month, y }, i) => [id, month, sales[95 + i].month, y, y + (i % 3) - 1, sales[84 + i].y]);
  const folder = scratch({
    ...{ 'prices.csv': prices, 'others.csv': others, 'eurofxref-hist.csv': rates },
    'eurofxref-hist.zip': zipSync({ 'eurofxref-hist.csv': new TextEncoder().encode(rates) }),
    'fred-md.csv': toCsv({ dates: months(780), columns: series(['CPIAUCSL'], 780) }),
    'kurse.csv': 'Datum;DAX\n01/02/2020;13.385,93\n02/02/2020;13.219,14\n',
    'houses.csv': ['id,rooms,town,price', ...houses].join('\n'),
    housing_scale: '1 1:0.5 2:1\n2 1:0.7\n3 2:-1\n',
    'model.json': JSON.stringify(savedSvr),
    'tuned.json': JSON.stringify(tuned),
    'svr.model': loadSvr(savedSvr).toLibsvm(),
    'study.yaml': stringify(study),
    'us-macro.csv': readText(root, 'examples/us-macro.csv'),
    'currencies.csv': readText(root, 'examples/currencies.csv'),
    'pooled-line.mjs': readText(root, 'examples/pooled-line.mjs'),
    'sweep.yaml': samples.find(({ code }) => code.includes('sweep:'))?.code ?? '',
    'sales.csv': ['unique_id,ds,y', ...sales.map(Object.values)].join('\n'),
    'cv.csv': ['unique_id,ds,cutoff,y,AutoETS,SeasonalNaive', ...validated].join('\n'),
    ...Object.fromEntries(named),
    'samples.json': JSON.stringify(samples),
  });
  for (const name of ['prices', 'node_modules']) fs.mkdirSync(path.join(folder, name));
  for (const name of ['AAA', 'BBB'])
    fs.writeFileSync(path.join(folder, `prices/${name}.csv`), prices.replace('EURUSD', 'Close'));
  fs.symlinkSync(root, path.join(folder, 'node_modules/krillcast'));
  return folder;
}

/** A line's words, whatever its figures and its padding: another CPU may end a search on another winner. */
const wordsOf = (text) => text.replace(/-?\d[\d.]*/g, '0').replace(/ +/g, ' ');

/** Gives what the command printed. A study is shrunk, unless the page shows its output. */
async function tryKrillcast(line, cwd, isShown) {
  const args = line.match(/'[^']*'|\S+/g).map((word) => word.replaceAll("'", ''));
  if (NOT_RUN.test(line)) {
    const { output } = await startCli([args[0], '--help']).ended;
    for (const flag of line.match(/--[a-z-]+/g) ?? []) expect(output).toContain(`${flag} `);
    return '';
  }
  const shrunk = ['run', 'audit'].includes(args[0]) && !isShown ? [...args, '--quick'] : args;
  const { status, output } = await startCli(shrunk, { cwd }).ended;
  expect(status === 0 ? '' : `${line}\n${output}`).toBe('');
  return output;
}

/** Runs a block of commands. `shown` is the part of their output that the page shows. */
async function tryCommands(code, cwd, shown) {
  let output = '';
  for (const line of code.replace(/ *#.*/g, '').split('\n').filter(Boolean)) {
    const [, ours] = /^(?:npx )?krillcast (.*)/.exec(line) ?? [];
    const [, from, to] = /^cp (\S+) (\S+)$/.exec(line) ?? [];
    // A script builds the addon or takes minutes, so it need only exist.
    const [, script] = /^(?:\w+=\S+ )?npm (?:run )?(\S+)/.exec(line) ?? [];
    if (ours) output += await tryKrillcast(ours, cwd, shown !== undefined);
    else if (from) fs.copyFileSync(path.join(cwd, from), path.join(cwd, to, path.basename(from)));
    else if (!INSTALLS.test(line)) expect([...Object.keys(scripts), 'pack']).toContain(script ?? line);
  }
  for (const line of shown?.split('\n') ?? []) expect(wordsOf(output)).toContain(wordsOf(line));
}

// The architecture page's sample is a source file, which test/package/new-model.check.js builds.
test.each(PAGES.filter((page) => page !== 'docs/architecture.md' && samplesOf(page).length > 0))(
  'the samples of %s run',
  async (page) => {
    const samples = samplesOf(page);
    expect(LANGUAGES).toEqual(expect.arrayContaining(samples.map(({ language }) => language)));
    const cwd = readersFolder(samples);
    const { status, output } = await startNode([path.join(__dirname, 'support/run-samples.mjs'), 'samples.json'], {
      cwd,
    }).ended;
    expect(status === 0 ? '' : output).toBe('');
    for (const [index, { language, code }] of samples.entries()) {
      const next = samples[index + 1];
      if (language === 'sh') await tryCommands(code, cwd, next?.language === 'text' ? next.code : undefined);
    }
  },
);

test('no sample is indented, where it would not be run', () => {
  expect(PAGES.filter((page) => /^ +```/m.test(readText(root, page)))).toEqual([]);
});

describe('the example with skill', () => {
  const study = { ...parse(readText(root, 'examples/housing.yaml')), data: path.join(root, 'examples/us-macro.csv') };

  test('is the study of the tutorial', () => {
    const { code } = samplesOf('docs/tutorial.md').find(({ language }) => language === 'yaml');
    expect({ ...parse(code), data: study.data }).toEqual(study);
  });

  test('shows skill, even allowing for the nine series that were tried', async () => {
    const { runs, verdicts } = await runStudy(study);
    expect(verdicts[0]).toMatchObject({ verdict: 'skill', accuracy: { best: 'auto' } });
    expect(verdicts[0].accuracy.pValue).toBeLessThanOrEqual(0.05 / 9);
    expect(runs[1].accuracy.rmse / runs[1].accuracy.zeroRmse).toBeCloseTo(0.935, 2);
  });

  test('has the forecast that the tutorial shows', async () => {
    const forecaster = await fitForecaster({
      data: study.data,
      targets: ['HOUST'],
      models: ['auto'],
      intervals: [0.8],
    });
    const { value, intervals } = forecaster.forecast();
    expect([value, intervals[0].lowerValue, intervals[0].upperValue]).toEqual(
      [930, 826, 1027].map((shown) => expect.closeTo(shown, -1)),
    );
  });
});

test('the figures of the README are those of the pages that measure them', () => {
  const cellsOf = (page, label) => {
    const rows = readText(root, page)
      .split('\n')
      .map((line) =>
        line
          .replaceAll('*', '')
          .split(/ *\| */)
          .slice(1),
      );
    return rows.find(([first]) => first === label);
  };
  const gain = (label, column) => {
    const share = 1 - cellsOf('docs/accuracy.md', label)[column];
    return `${(100 * Math.abs(share)).toFixed(1)}% ${share > 0 ? 'less' : 'more'}`;
  };
  const speed = cellsOf('docs/performance.md', 'ours, `avx512`');
  const readme = readText(root, 'README.md').replace(/\s+/g, ' ');
  for (const figure of [
    `\`auto\` has ${gain('`auto`', 1)}`,
    `AutoARIMA has ${gain('AutoARIMA', 1)}`,
    `\`forecast()\` has ${gain('Over AutoETS', 1)}`,
    `\`tuneTable\` has ${gain('Regression, geometric mean', 2)}`,
    `classes it has ${gain('Classes, geometric mean', 2)}`,
    `\`forecast()\` is ${cellsOf('docs/performance.md', '`forecast()`')[2]} times as fast`,
    `${speed[2]} times as fast as by libsvm with 130 inputs, and ${speed[5]} times`,
  ])
    expect(readme).toContain(figure);
});

test.each(PAGES.filter((page) => page !== 'docs/api.md'))('the links of %s lead somewhere', (page) => {
  const anchorsOf = (file) =>
    Array.from(readText(file).matchAll(/^#+ (.*)/gm), ([, title]) =>
      title
        .toLowerCase()
        .replace(/[^\w -]/g, '')
        .replaceAll(' ', '-'),
    );
  const links = Array.from(readText(root, page).matchAll(/\]\((?!https?:)([^)]*)\)/g), ([, link]) => link);
  const broken = links.filter((link) => {
    const [name, anchor] = link.split('#');
    const file = name ? path.join(root, page, '..', name) : path.join(root, page);
    return !fs.existsSync(file) || (anchor && !anchorsOf(file).includes(anchor));
  });
  expect(broken).toEqual([]);
});
