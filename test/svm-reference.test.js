'use strict';
const { evaluateSvr, fitSvr } = require('..');
const { allFeatures, toSamples, weightedRows, withDefaults, withSvmData } = require('./support/internals');
const { runnableInstructionSets } = require('./support/package');
const { decisionValue, dot } = require('./support/plain-svm');

const KEYS = ['type', 'kernel', 'C', 'gamma', 'nu', 'epsilon', 'degree', 'coef0'];
const cases = ['svr', 'svc'].flatMap((file) => {
  const { inputs, cases: listed } = require(`./reference/${file}.json`);
  return listed.map(({ weights, expected, tolerance, ...rest }, index) => {
    const parameters = Object.fromEntries(KEYS.filter((key) => key in rest).map((key) => [key, rest[key]]));
    return {
      name: `${file} ${index} ${JSON.stringify(parameters)}`,
      ...inputs,
      parameters,
      weights,
      expected,
      tolerance,
    };
  });
});
const backends = [
  ...runnableInstructionSets().map((instructionSet) => ({ solver: 'simd', instructionSet })),
  { solver: 'libsvm', instructionSet: runnableInstructionSets()[0] },
];

/** The dual objective. Rows repeat with other targets, so the targets are looked up by row number. */
async function objectiveOf(saved, { x, y, weights, parameters }, { solver, instructionSet }) {
  const samples = toSamples({ x, y, weights });
  const settings = withDefaults({ ...parameters, tolerance: 1e-6 }, allFeatures(samples.x.columns));
  const [{ supportRows }] = await withSvmData(samples, solver, { threads: 1, instructionSet }, (_, train) =>
    train([settings]),
  );
  const rows = weightedRows(samples);
  const beta = saved.coefficients;
  const quadratic = dot(
    beta,
    saved.vectors.map((vector) => decisionValue(saved, vector) - saved.intercept),
  );
  const linear = dot(
    beta,
    Array.from(supportRows, (row) => y[rows[row]]),
  );
  return quadratic / 2 - linear + (parameters.epsilon ?? 0) * dot(beta, beta.map(Math.sign));
}

describe.each(backends)('scikit-learn values on $solver ($instructionSet)', (backend) => {
  test.each(cases.filter(({ weights }) => backend.solver === 'simd' || !weights))('$name', async (one) => {
    const { x, y, xTest, parameters, weights, expected, tolerance } = one;
    const model = await fitSvr(x, y, { ...parameters, ...backend, weights, tolerance: 1e-6 });
    const saved = model.toJSON();
    const values = expected.predictions ?? expected.decisionValues;

    expect(model.converged).toBe(true);
    expect(model.decisionValues(xTest)).toBeNear(values, tolerance.predictions ?? tolerance.decisionValues);
    expect([...model.predict(xTest)]).toEqual(expected.labels ?? [...model.decisionValues(xTest)]);
    expect(saved.intercept).toBeNear(expected.intercept, tolerance.intercept);
    expect(model.supportVectors).toBeNear(expected.supportVectors, tolerance.supportVectors);
    expect(await objectiveOf(saved, one, backend)).toBeNear(expected.objective, 0, tolerance.objectiveRelative);
  });
});

test.each(cases.filter(({ expected }) => expected.predictions))('at the default tolerance: $name', async (one) => {
  const { x, y, xTest, weights, parameters, expected } = one;
  const [fit] = await evaluateSvr({ x, y, xTest, weights }, [parameters]);
  expect(fit.predictions).toBeNear(expected.predictions, 0.02);
});
