'use strict';
// The probability of backtest overfitting, beside the paper's steps written out plainly.
const { backtestOverfitting } = require('..');
const { quickSource } = require('./support/random');

const sum = (values) => values.reduce((total, value) => total + value, 0);

function noise(strategies, rows, seed) {
  const { normal } = quickSource(`overfitting ${seed}`);
  return Array.from({ length: strategies }, () => Array.from({ length: rows }, () => normal() / 100));
}

function sharpeOf(returns) {
  const mean = sum(returns) / returns.length;
  return mean / Math.sqrt(sum(returns.map((value) => (value - mean) ** 2)) / (returns.length - 1)) || 0;
}

function halvesOf(blocks, size = blocks.length / 2) {
  if (size === 0) return [[]];
  return blocks.flatMap((block, i) => halvesOf(blocks.slice(i + 1), size - 1).map((rest) => [block, ...rest]));
}

function byThePaper(returns, count) {
  const rows = returns[0].length;
  const blocks = [...Array(count).keys()];
  const rowsOf = (own, block) =>
    own.slice(Math.floor((block * rows) / count), Math.floor(((block + 1) * rows) / count));
  const ratiosOn = (half) => returns.map((own) => sharpeOf(half.flatMap((block) => rowsOf(own, block))));
  return halvesOf(blocks).map((half) => {
    const [inside, outside] = [half, blocks.filter((block) => !half.includes(block))].map(ratiosOn);
    const later = outside[inside.indexOf(Math.max(...inside))];
    const rank = outside.filter((own) => own < later).length + (outside.filter((own) => own === later).length + 1) / 2;
    const share = rank / (returns.length + 1);
    return { logit: Math.log(share / (1 - share)), later };
  });
}

test.each([
  [2, 2, 9],
  [7, 6, 61],
  [12, 10, 200],
])(
  '%d strategies in %d blocks of %d rows in all equal the paper, with a twin and an idle one too',
  async (size, blocks, rows) => {
    const plain = noise(size, rows, 1);
    for (const returns of [plain, [...plain, plain[0], Array(rows).fill(0)]]) {
      const splits = byThePaper(returns, blocks);
      const shareOf = (holds) => splits.filter(holds).length / splits.length;
      const { logits, ...shares } = await backtestOverfitting(returns, { blocks });
      const rising = (values) => values.toSorted((a, b) => a - b);
      expect(rising(logits)).toBeNear(rising(splits.map(({ logit }) => logit)), 1e-12);
      expect(shares).toEqual({
        probability: shareOf(({ logit }) => logit <= 1e-12),
        probabilityOfLoss: shareOf(({ later }) => later < 0),
      });
    }
  },
);

test('it averages a half on noise, and is near 0 beside one strategy that is good', async () => {
  const found = [];
  for (let seed = 0; seed < 200; seed++)
    found.push((await backtestOverfitting(noise(20, 96, seed), { blocks: 8 })).probability);
  // One sample's probability has a standard deviation of about 0.2.
  expect(sum(found) / found.length).toBeNear(0.5, 0.045);

  const [first, ...others] = noise(20, 800, 0);
  const { probability, logits } = await backtestOverfitting({ ...others, good: first.map((own) => own + 0.004) });
  expect([probability, logits.length]).toEqual([0, 12_870]);
});

const [a, b] = noise(2, 40, 0);
test.each([
  [[a], {}, 'ERR_INVALID_VALUE', /^returns must be an array of returns for each of two or more/],
  [a, {}, 'ERR_INVALID_VALUE', /^returns\[0\] must be an array of numbers/],
  [[a, b.slice(1)], {}, 'ERR_LENGTH_MISMATCH', /^returns\[1\] has 39 values, but returns\[0\] has 40/],
  [{ a, b: b.with(3, NaN) }, {}, 'ERR_INVALID_VALUE', /^returns.b row 3 must be a finite number/],
  [[a, b], { blocks: 7 }, 'ERR_INVALID_VALUE', /^options.blocks must be an even number from 2 to 24/],
  [[a, b], { blocks: 22 }, 'ERR_TOO_FEW_ROWS', /^22 blocks need 44 rows, and returns\[0\] has 40/],
  [Array(1e9), {}, 'ERR_TOO_LARGE', /the limit is 1000000/],
])('bad input %# is refused', (returns, options, code, message) =>
  expect(backtestOverfitting(returns, options)).toBeRefused(code, message),
);
