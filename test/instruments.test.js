'use strict';
const path = require('node:path');
const { runStudy } = require('..');
const { scratch } = require('./support/files');

const DATES = ['2020-01-02', '2020-01-03', '2020-01-06', '2020-01-07'];
const csv = (header, rows) => [header, ...rows.map((row, i) => `${DATES[i]},${row}`)].join('\n');
const folder = scratch({
  // It splits two for one before the last row.
  'AAA.csv': csv('Date,Open,High,Low,Close,Adj Close,Volume', [
    '9,9,9,8,4,1',
    '9,9,9,8,4,1',
    '9,16,10,10,5,1',
    '5,7,5,6,6,1',
  ]),
  'download.csv': csv('date,high,low,close,ticker', ['3,1,2,BBB', '3,1,2,BBB', '3,1,2,BBB', '9,1,3,BBB']),
  'BBB.csv': csv('Date,Close', [1, 1, 1, 1]),
});
const run = (files, targets, model = 'pivot') =>
  runStudy({
    data: files.map((file) => path.join(folder, file)),
    targets,
    transform: 'level',
    exercises: [{ name: 'E', train: 1, validate: 0, test: [DATES[3], DATES[3]] }],
    models: [model],
  });

test('an instrument goes by its ticker, else its file, and means its adjusted close', async () => {
  const { forecasts, notes } = await run(['AAA.csv', 'download.csv'], ['AAA', 'BBB']);
  expect(forecasts).toMatchObject([
    { target: 'AAA', actual: 6, forecast: 6 }, // The mean of 8, 5 and 5.
    { target: 'BBB', actual: 3, forecast: 2 },
  ]);
  expect(notes).toEqual(['AAA.csv: AAA is the adjusted close, and its other prices are adjusted alike.']);
});

test('a field is a series too, adjusted alike, and so is a header', async () => {
  expect((await run(['AAA.csv'], ['AAA.high', 'High'], 'naive')).forecasts.map(({ forecast }) => forecast)).toEqual([
    8, 16,
  ]);
});

test('without highs and lows the pivot point says so', async () => {
  expect((await run(['BBB.csv'], ['BBB'])).notes).toEqual([expect.stringMatching(/no highs and lows/)]);
});

test('two files of one instrument are refused', () =>
  expect(run(['BBB.csv', 'download.csv'], ['BBB'])).toBeRefused(
    'ERR_DUPLICATE_NAME',
    /BBB.csv and .*download.csv both have/,
  ));
