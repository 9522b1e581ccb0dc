'use strict';
// Joins lib/report/browser into the one script that every report.html carries.
const path = require('node:path');
const { buildSync } = require('esbuild');

buildSync({
  absWorkingDir: path.join(__dirname, '..'),
  entryPoints: ['lib/report/browser/main.ts'],
  outfile: 'dist/report/page.js',
  bundle: true,
  minify: true,
  target: 'es2023',
});
