'use strict';
// The Cholesky factorisation of a kernel matrix against OpenBLAS's, through SciPy, by CPU time on one thread.
const { execFileSync } = require('node:child_process');
const { addon } = require('../dist/native/addon');
const { fitLeastSquares } = require('../dist/native/least-squares');
const { createRuntime } = require('../dist/native/runtime');
const { leastCpu } = require('./timing');

const [ROWS, TRIES] = [2000, 7];
const PEER = `
import time, numpy as np
from scipy.linalg import lapack
from scipy.spatial.distance import cdist
x = np.sin(np.arange(${ROWS} * 5.0) ** 2).reshape(-1, 5)
matrix = np.exp(-cdist(x, x)) + np.eye(len(x))
def seconds(factor, dtype, lower):
    own = np.array(matrix, dtype, order="F")
    started = time.process_time()
    assert factor(own, lower=lower, clean=0, overwrite_a=1)[1] == 0
    return time.process_time() - started
print([min(seconds(*kind, lower) for lower in (0, 1) for _ in range(${TRIES})) for kind in ((lapack.spotrf, "f4"), (lapack.dpotrf, "f8"))])
`;

const matrixOf = (rows, columns) => ({
  rows,
  columns,
  data: Float64Array.from({ length: rows * columns }, (_, i) => Math.sin(i ** 2)),
});

/** OpenBLAS takes part when KRILLCAST_BENCH_PYTHON names a Python with SciPy. */
exports.cholesky = function cholesky() {
  const python = process.env.KRILLCAST_BENCH_PYTHON;
  const env = { ...process.env, OPENBLAS_NUM_THREADS: '1', OMP_NUM_THREADS: '1' };
  const peer = python && JSON.parse(execFileSync(python, ['-c', PEER], { env }));
  const [x, { instructionSet }] = [matrixOf(ROWS, 5), createRuntime({})];
  const rows = ['float', 'double'].map((precision, i) => {
    const own = Math.min(
      ...Array.from({ length: TRIES }, () => addon().measureFactorisation(x, precision, instructionSet)),
    );
    return [
      precision,
      (1000 * own).toFixed(1),
      ...(peer ? [(1000 * peer[i]).toFixed(1), (peer[i] / own).toFixed(2)] : ['', '']),
    ];
  });
  return [[`${ROWS} rows`, 'Ours, ms', 'OpenBLAS, ms', 'Our speed over its'], ...rows];
};

/** Whole fits with 40 inputs and 18 outputs. */
exports.fits = async function fits() {
  const features = Uint32Array.from({ length: 40 }, (_, i) => i);
  const kernel = { kernel: 'laplace', gamma: 0.1, degree: 1, coef0: 0, features };
  const settings = { ...kernel, constant: 1, linear: new Float64Array(40).fill(0.1), penalty: 3 };
  const table = [['Rows', 'Floats, ms', 'Doubles, ms', 'Floats with leave-one-out, ms']];
  for (const rows of [20, 300, 3500]) {
    const [data, count, times] = [{ x: matrixOf(rows, 40), y: matrixOf(rows, 18) }, rows > 1000 ? 1 : 100, []];
    for (const [precision, leaveOneOut] of [
      ['float', false],
      ['double', false],
      ['float', true],
    ]) {
      const candidates = Array(count).fill({ ...settings, precision, leaveOneOut });
      const { seconds } = await leastCpu(2, () => fitLeastSquares(data, candidates, createRuntime({ threads: 1 })));
      times.push(((1000 * seconds) / count).toPrecision(3));
    }
    table.push([rows, ...times]);
  }
  return table;
};
