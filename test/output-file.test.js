'use strict';
// What a command may write over, and what a killed write leaves.
const { spawnSync } = require('node:child_process');
const { randomUUID } = require('node:crypto');
const fs = require('node:fs');
const path = require('node:path');
const { readText, root, scratch } = require('./support/files');
const { claimOutput, writeAtomically } = require('./support/internals');

describe('an output', () => {
  let [folder, out, request] = [];
  const write = async (text, changes) => (await claimOutput(out, { ...request, ...changes })).write(text);
  beforeEach(() => {
    folder = scratch({ 'in.csv': 'rows', 'other.csv': 'rows' });
    [out, request] = [path.join(folder, 'out.csv'), { job: ['a'], inputs: [path.join(folder, 'in.csv')] }];
    return write('first');
  });

  test('is replaced by the same job', async () => {
    await write(['sec', 'ond']);
    await write('third');
    expect(readText(out)).toBe('third');
  });

  test.each([
    ['another job', () => ({ job: ['b'] })],
    ['another input', () => ({ inputs: [path.join(folder, 'other.csv')] })],
    ['the same job after an edit', () => fs.appendFileSync(out, ' and mine')],
  ])('is replaced by %s only with overwrite', async (_, change) => {
    const changes = change();
    await expect(write('second', changes)).toBeRefused('ERR_OUTPUT_FOLDER', /out.csv.*--overwrite/);
    expect(readText(out)).toMatch(/^first/);
    await write('second', { ...changes, overwrite: true });
    expect(readText(out)).toBe('second');
  });

  test('spares a file that appeared during the work', async () => {
    const output = await claimOutput(out, request);
    fs.writeFileSync(out, 'mine');
    await expect(output.write('second')).toBeRefused('ERR_OUTPUT_FOLDER', /--overwrite/);
  });

  test('never replaces an input, under any name, or a folder', async () => {
    const link = path.join(folder, 'link.csv');
    fs.linkSync(request.inputs[0], link);
    const forced = { ...request, overwrite: true };
    await expect(claimOutput(link, forced)).toBeRefused('ERR_OUTPUT_FOLDER', /made from that file/);
    await expect(claimOutput(folder, forced)).toBeRefused('ERR_OUTPUT_FOLDER', /is a folder/);
  });
});

test.each(['a.xlsx', 'a.PARQUET', 'a.csv.gz'])('text is not written under the name %s', async (name) => {
  const folder = scratch();
  const claimed = claimOutput(path.join(folder, name), { job: ['predict'], inputs: [], flag: '--out' });
  await expect(claimed).toBeRefused('ERR_OUTPUT_FOLDER', /plain text.* Choose another --out/);
  expect(fs.readdirSync(folder)).toEqual([]);
});

test("the next write removes the draft of a killed process, and neither a live one nor a user's file", async () => {
  const folder = scratch({ '.notes.draft': 'mine' });
  const script = `const { Draft } = require(${JSON.stringify(path.join(root, 'dist/core/draft'))});
    new Draft('a.csv').complete().then(() => process.kill(process.pid, 'SIGKILL'));`;
  const { pid } = spawnSync(process.execPath, ['-e', script], { cwd: folder });
  const dead = fs.readdirSync(folder).find((name) => name.startsWith('.a.csv'));
  const kept = [dead.replace(`-${pid}-`, `-${process.pid}-`), `.a.csv.00000000-${pid}-${randomUUID()}.draft`];
  for (const name of kept) fs.writeFileSync(path.join(folder, name), '');
  await writeAtomically(path.join(folder, 'b.csv'), 'text');
  expect(fs.readdirSync(folder).sort()).toEqual([...kept, '.notes.draft', 'b.csv'].sort());
});
