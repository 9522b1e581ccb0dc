'use strict';
// The model that docs/architecture.md adds, put into a copy of the source as that page says.
const fs = require('node:fs');
const path = require('node:path');
const { readText, root, scratch } = require('../support/files');
const { startNode } = require('../support/processes');
const { studyOf, workingDays } = require('../support/synthetic');

test('one file and one registry line add a model', async () => {
  const [[, source], [, line]] = readText(root, 'docs/architecture.md').matchAll(/^```ts\n([^]*?)^```/gm);
  const copy = scratch();
  for (const name of ['lib', 'package.json', 'tsconfig.json'])
    fs.cpSync(path.join(root, name), path.join(copy, name), { recursive: true });
  for (const name of ['node_modules', 'build']) fs.symlinkSync(path.join(root, name), path.join(copy, name));
  fs.writeFileSync(path.join(copy, 'lib/models/median.ts'), source);
  fs.appendFileSync(path.join(copy, 'lib/models/registry.ts'), line);
  expect(
    await startNode([path.join(root, 'node_modules/@typescript/native/bin/tsc')], { cwd: copy }).ended,
  ).toMatchObject({
    status: 0,
    output: '',
  });

  const prices = { dates: workingDays(7), columns: { P: [1, 2, 3, 9, 4, 5, 6] } };
  const study = studyOf(prices, [{ model: 'median', length: 3 }], {
    train: 1,
    validate: 0,
    test: 2,
    transform: 'level',
  });
  const script = `require('.').runStudy(${JSON.stringify(study)}).then(({ forecasts }) => console.log(forecasts.map((row) => row.forecast)))`;
  expect((await startNode(['-e', script], { cwd: copy }).ended).output).toBe('[ 4, 5 ]\n');
});
