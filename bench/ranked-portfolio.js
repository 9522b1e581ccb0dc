'use strict';
// A global model that ranks 500 assets over ten years of days, in a process of its own.
const { execFileSync } = require('node:child_process');
const { runStudy } = require('..');
const { market, pooledSlope, studyOf } = require('../test/support/synthetic');
const { peakMegabytes } = require('./timing');

const [ASSETS, TRAIN, TEST] = [500, 500, 2520];

async function measure() {
  const keys = { targets: ['*'], train: TRAIN, validate: 0, test: TEST };
  const study = studyOf(market(ASSETS, TRAIN + TEST + 1, 0.05, 1), [{ ...pooledSlope, retuneEvery: 252 }], {
    ...keys,
    portfolio: { weights: 'rank', targetVolatility: 0.1 },
  });
  const { portfolios } = await runStudy(study, { keepRows: false });
  const { user, system } = process.cpuUsage();
  const [{ informationCoefficient, runs }] = portfolios;
  const figures = [informationCoefficient.mean, runs[0].trading.annualisedVolatility].map((own) => own.toFixed(3));
  return [ASSETS, ((user + system) / 1e6).toFixed(0), peakMegabytes().toFixed(0), ...figures];
}

if (require.main === module) measure().then((row) => console.log(JSON.stringify(row)));

module.exports = function rankedPortfolio() {
  return [
    ['Assets', 'CPU seconds', 'Peak MB', 'IC', 'Volatility'],
    JSON.parse(execFileSync(process.execPath, [__filename])),
  ];
};
