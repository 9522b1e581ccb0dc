// One line for all targets: least squares through 0, on the first input.
export default {
  name: 'pooled-line',
  global: true,
  fit({ x, y }) {
    const sum = (term) => x.reduce((total, [value], row) => total + term(value, y[row]), 0);
    return { slope: sum((value, outcome) => value * outcome) / sum((value) => value * value) };
  },
  predict: ({ slope }, [value]) => slope * value,
};
