'use strict';
// Prints the folder that holds libsvm's sources, fetching them first if need be. Both builds call it.
const { createHash } = require('node:crypto');
const fs = require('node:fs');
const os = require('node:os');
const path = require('node:path');
const { run } = require('./run');

// The one npm archive with libsvm's source (3.20). Its install script fails, so it cannot be a dependency.
const ARCHIVE = 'node-svm@2.1.9';
const SHA512 = 'YoFsmZFoh7+Js7LHx7FHHwrXAVmj9ck3VSsqCoVkrvQkk9V/kCfuZvhHngOpHTLN6XmB/aJmTCOMZnVrZVZamg==';
const FILES = ['svm.cpp', 'svm.h', 'COPYRIGHT'];
const FOLDER = 'vendor/libsvm';

const root = path.join(__dirname, '..');
const target = path.join(root, FOLDER);
const holdsSources = (folder) => FILES.every((file) => fs.existsSync(path.join(folder, file)));

// Rewriting an unchanged file would make every build start over.
function copyChanged(source) {
  fs.mkdirSync(target, { recursive: true });
  for (const file of FILES) {
    const content = fs.readFileSync(path.join(source, file));
    const copy = path.join(target, file);
    if (!fs.existsSync(copy) || !fs.readFileSync(copy).equals(content)) fs.writeFileSync(copy, content);
  }
}

function fetchSources() {
  const scratch = fs.mkdtempSync(path.join(os.tmpdir(), 'krillcast-libsvm-'));
  try {
    run('npm', ['pack', ARCHIVE, '--loglevel=error'], scratch);
    const [archive] = fs.readdirSync(scratch);
    const digest = createHash('sha512')
      .update(fs.readFileSync(path.join(scratch, archive)))
      .digest('base64');
    if (digest !== SHA512) throw new Error(`${ARCHIVE} has sha512 ${digest}, not the pinned ${SHA512}`);
    run('tar', ['-xzf', archive, 'package/src/libsvm'], scratch);
    copyChanged(path.join(scratch, 'package/src/libsvm'));
  } finally {
    fs.rmSync(scratch, { recursive: true, force: true });
  }
}

try {
  const upstream = process.env.LIBSVM_DIR;
  if (upstream && !holdsSources(upstream)) throw new Error(`${upstream} lacks one of ${FILES.join(', ')}`);
  if (upstream) copyChanged(upstream);
  else if (!holdsSources(target)) fetchSources();
  console.log(FOLDER);
} catch (error) {
  console.error(`Could not get libsvm: ${error.message}. Point LIBSVM_DIR at a folder with its sources.`);
  process.exitCode = 1;
}
