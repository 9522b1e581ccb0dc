// Long while the fast moving average is above the slow one, and short while it is below.
import { sma } from 'krillcast';

export default {
  name: 'cross',
  space: { fast: { int: [2, 50] }, slow: { int: [20, 200] } },
  constraints: ({ fast, slow }) => fast < slow,
  positions({ closes }, { fast, slow }) {
    const [recent, usual] = [sma(closes, fast), sma(closes, slow)];
    // An average is NaN until it has its rows, and the rule is flat until then.
    return recent.map((average, row) => Math.sign(average - usual[row]) || 0);
  },
};
