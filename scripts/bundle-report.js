'use strict';
// Makes the two bundles of dist/: the script that every report.html carries, and the rules of holidays.
const fs = require('node:fs');
const path = require('node:path');
const { buildSync } = require('esbuild');

const root = path.join(__dirname, '..');
const common = { absWorkingDir: root, bundle: true, minify: true, target: 'es2023' };

/** The licence of each package that has a file in a bundle. */
function licencesOf({ inputs }) {
  const folders = new Set(
    Object.keys(inputs).flatMap((file) => /^.*node_modules\/(?:@[^/]+\/)?[^/]+/.exec(file) ?? []),
  );
  return [...folders].sort().map((folder) => {
    const read = (name) => fs.readFileSync(path.join(root, folder, name), 'utf8');
    const { name, version, license } = JSON.parse(read('package.json'));
    const texts = fs.readdirSync(path.join(root, folder)).filter((file) => /^licen[cs]e/i.test(file));
    return [`${name} ${version}, ${license}`, ...texts.map(read)].join('\n\n');
  });
}

const { metafile } = buildSync({
  ...common,
  stdin: { contents: "export { default } from 'date-holidays';", resolveDir: root },
  outfile: 'dist/data/holiday-rules.js',
  platform: 'node',
  metafile: true,
});
fs.writeFileSync(path.join(root, 'dist/data/holiday-rules.LICENSE.txt'), licencesOf(metafile).join('\n\n----\n\n'));

buildSync({ ...common, entryPoints: ['lib/report/browser/main.ts'], outfile: 'dist/report/page.js' });
