'use strict';
// What a strict TypeScript project may and may not write. Each comment expects an error on the line after it.
const path = require('node:path');
const { root, scratch } = require('./support/files');
const { startNode } = require('./support/processes');

const PROGRAM = `
  import { createSearch, defineStudy, minimize, fitForecaster, type Forecaster, runStudy, type Rule, type UserModel } from ${JSON.stringify(root)};
  const base = { data: 'prices.csv', targets: ['P'] };
  const ridge: UserModel<number[]> = { name: 'ridge', fit: ({ y }) => y, predict: (state, row) => state[0] * row[0] };
  const saved: UserModel<Set<number>> = {
    ...{ name: 'set', fit: async ({ y }) => new Set(y), predict: (state) => state.size },
    ...{ save: (state) => [...state], load: (list: number[]) => new Set(list) },
  };
  void runStudy(defineStudy({
    ...base,
    models: ['auto', ridge, { model: saved, inputs: { lags: [1, 5] } }, { model: 'rg-svr', population: 20, sweep: { maxInputs: [3] } }],
    features: { calm: 'volatility', last: ({ values }) => values[0] },
    pool: { ar: [1, 5], knn: { lags: 2 }, custom: [{ name: 'own', predict: ({ values }) => values[0] }] },
    trading: { sizing: 'volatility' },
  }));
  void runStudy({ ...base, transform: 'change', exercises: [], models: ['ar', ridge, { model: saved, inputs: { lags: 2 } }] });
  void fitForecaster(defineStudy({ ...base, transform: 'change', models: [{ model: 'ga-svr', fitness: ({ rmse }) => -rmse }] }));
  // @ts-expect-error
  defineStudy({ ...base, models: ['rg-srv'] });
  // @ts-expect-error
  defineStudy({ ...base, models: [{ model: 'rg-srv' }] });
  // @ts-expect-error
  defineStudy({ ...base, models: [{ model: 'rg-svr', populaton: 20 }] });
  // @ts-expect-error
  defineStudy({ ...base, models: [{ model: 'ar', population: 20 }] });
  // @ts-expect-error
  defineStudy({ ...base, models: [{ model: 'rg-svr', search: 'anneal' }] });
  // @ts-expect-error
  defineStudy({ ...base, models: [{ model: 'rg-svr', sweep: { populaton: [20] } }] });
  // @ts-expect-error
  defineStudy({ ...base, models: [{ model: ridge, input: { lags: 5 } }] });
  // @ts-expect-error
  defineStudy({ ...base, models: ['ar'], pool: { knn: { neigbours: 3 } } });
  // @ts-expect-error
  defineStudy({ ...base, models: ['ar'], pool: { arima: true } });

  const rule: Rule<{ rows: number; side: 'long' | 'short' }> = {
    ...{ name: 'own', space: { rows: { int: [1, 9] }, side: { choice: ['long', 'short'] } } },
    positions: ({ closes }, { rows, side }) => closes.map((_, i) => Number(i > rows && side === 'long')),
  };
  void runStudy({ ...base, exercises: [], models: [rule, { rule, evaluations: 9, fitness: ({ sharpe }) => sharpe }] });
  void runStudy({ ...base, exercises: [], models: [{ model: 'ga-svr', fitness: ({ rmse }) => -rmse }] });
  // @ts-expect-error
  defineStudy({ ...base, models: [{ rule, evaluation: 9 }] });

  interface Candle { time: Date; close: number }
  export const feed = (own: Forecaster, candle: Candle) => [own.update(candle), own.update([candle]), own.update([[1, 2, 3, 4, 5, 6]])];

  const space = { fast: { int: [2, 50] }, kind: { choice: ['sma', 'ema'] } } as const;
  export const kind: Promise<'sma' | 'ema'> = minimize(({ fast }) => fast, { space }).then(({ x }) => x.kind);
  void minimize(({ kind }) => kind.length, { space: { kind: { choice: ['sma', 'ema'] } }, start: { kind: 'sma' } });
  void minimize(({ fast }) => [fast, -fast], { space, objectives: 2 }).then(({ front }) => front[0].value[1]);
  export const asked: number = createSearch({ space }).ask()[0].fast;
  // @ts-expect-error
  void minimize(({ fats }) => fats, { space });
  // @ts-expect-error
  void minimize(({ kind }) => Number(kind === 'wma'), { space });
  // @ts-expect-error
  createSearch({ space, start: { fast: 2, kind: 'wma' } });`;

test('defineStudy rejects what is misspelt', async () => {
  const flags = ['--noEmit', '--strict', '--skipLibCheck', '--module', 'node16', '--target', 'es2022'];
  const tsc = path.join(root, 'node_modules/@typescript/native/bin/tsc');
  const cwd = scratch({ 'program.cts': PROGRAM });
  expect(await startNode([tsc, ...flags, 'program.cts'], { cwd }).ended).toMatchObject({ status: 0, output: '' });
});
