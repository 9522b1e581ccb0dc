'use strict';
const { ema, macd, roc, rsi, sma, williamsR } = require('..');
const { inputs, cases } = require('./reference/indicators.json');

function compute({ indicator, series, period, useHighLow, ...periods }) {
  const values = inputs[series];
  if (indicator === 'macd') return macd(values, periods);
  if (indicator === 'williamsR')
    return { values: williamsR(values, period, useHighLow ? { high: inputs.high, low: inputs.low } : {}) };
  return { values: { sma, ema, rsi, roc }[indicator](values, period) };
}

test.each(cases)('matches TA-Lib: $params', ({ params, expected: { firstValidIndex, ...lines } }) => {
  const found = compute(params);
  for (const [line, values] of Object.entries(lines)) {
    expect([...found[line].slice(0, firstValidIndex)]).toEqual(Array(firstValidIndex).fill(NaN));
    expect(found[line].slice(firstValidIndex)).toBeNear(values.slice(firstValidIndex), 1e-12, 1e-9);
  }
});

test('a series shorter than the period is all NaN, and an empty one is empty', () => {
  for (const indicator of [sma, ema, rsi, roc, williamsR, (values) => macd(values).histogram]) {
    expect([...indicator([1, 2], 5)]).toEqual([NaN, NaN]);
    expect(indicator([], 5)).toHaveLength(0);
  }
});

test.each([
  [() => sma([1, NaN], 1), 'ERR_INVALID_VALUE', /^values row 1 must be a finite number/],
  [() => ema([1, 2], 0), 'ERR_INVALID_VALUE', /^period must be a whole number/],
  [() => rsi(null), 'ERR_INVALID_VALUE', /^values must be an array/],
  [() => macd([1], { fast: 30 }), 'ERR_INVALID_VALUE', /fast must be below options.slow/],
  [() => williamsR([1, 2], 2, { high: [1] }), 'ERR_LENGTH_MISMATCH', /^range.high has 1 value, but values has 2 rows/],
])('refuses bad input %#', (call, code, message) => expect(call).toBeRefused(code, message));
