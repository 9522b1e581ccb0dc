'use strict';
// A whole krill search for a plain nu-SVR on 830 rows, from file to forecasts, on our solver and on libsvm.
const { runStudy } = require('..');
const { RATES } = require('./workload');

async function search(solver) {
  const study = {
    data: [RATES],
    targets: ['EURUSD'],
    exercises: [{ name: 'E', train: 830, validate: 511, test: ['2024-11-01', '2024-11-29'] }],
    pool: { ar: true, sma: true, ema: true },
    models: [{ model: 'kh-lsvr', local: 'none', fitness: 'return-rmse', patience: 30, solver }],
  };
  const started = performance.now();
  const { runs } = await runStudy(study, { threads: 1 });
  return { solver, seconds: (performance.now() - started) / 1000, ...runs[0].windows[0] };
}

module.exports = async function krillSearch() {
  const results = [await search('libsvm'), await search('simd')];
  return [
    ['Solver', 'Inputs', 'Candidates', 'Seconds', '× libsvm', 'Best fitness'],
    ...results.map(({ solver, inputs, seconds, search: { evaluations, fitness } }) => [
      solver,
      inputs.length,
      evaluations,
      seconds.toFixed(2),
      (results[0].seconds / seconds).toFixed(1),
      fitness.toFixed(4),
    ]),
  ];
};
