'use strict';
// Plain loops over a saved model.

const dot = (a, b) => a.reduce((sum, value, i) => sum + value * b[i], 0);

function kernelValue({ kernel, gamma, degree, coef0 }, a, b) {
  if (kernel === 'linear') return dot(a, b);
  if (kernel === 'poly') return (gamma * dot(a, b) + coef0) ** degree;
  return Math.exp(-gamma * a.reduce((sum, value, i) => sum + (value - b[i]) ** 2, 0));
}

function decisionValue(saved, row) {
  return (
    saved.intercept +
    dot(
      saved.coefficients,
      saved.vectors.map((vector) => kernelValue(saved, vector, row)),
    )
  );
}

module.exports = { dot, decisionValue };
