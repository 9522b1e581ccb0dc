'use strict';
const fs = require('node:fs');
const os = require('node:os');
const path = require('node:path');

const root = path.join(__dirname, '../..');
const folders = [];
afterAll(() => folders.forEach((folder) => fs.rmSync(folder, { recursive: true, force: true })));

/** A folder that goes when the test file ends, holding the given files. */
function scratch(files = {}) {
  const folder = fs.mkdtempSync(path.join(os.tmpdir(), 'krillcast-'));
  folders.push(folder);
  for (const [name, content] of Object.entries(files)) fs.writeFileSync(path.join(folder, name), content);
  return folder;
}

const scratchFile = (name, content) => path.join(scratch({ [name]: content }), name);
const readText = (...parts) => fs.readFileSync(path.join(...parts), 'utf8');

/** A test on data that may not be redistributed. Without the data it is skipped aloud, and fails in CI. */
function testWithShared(name, file, body) {
  const location = path.join(root, '../shared', file);
  const canRun = fs.existsSync(location) || process.env.CI;
  if (!canRun) process.stderr.write(`Skipped "${name}": ../shared/${file} is absent.\n`);
  (canRun ? test : test.skip)(name, () => body(location));
}

module.exports = { root, scratch, scratchFile, readText, testWithShared };
