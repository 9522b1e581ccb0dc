'use strict';
// Prints 1 if the newest Visual Studio, which node-gyp takes, has its Clang toolset, and otherwise 0.
const { spawnSync } = require('node:child_process');
const path = require('node:path');

const vswhere = path.join(process.env['ProgramFiles(x86)'] ?? '', 'Microsoft Visual Studio/Installer/vswhere.exe');
const newest = (...args) =>
  spawnSync(vswhere, ['-latest', '-products', '*', '-property', 'instanceId', ...args], { encoding: 'utf8' }).stdout;

const found =
  process.platform === 'win32' && newest('-requires', 'Microsoft.VisualStudio.Component.VC.Llvm.ClangToolset');
console.log(found && found === newest() ? '1' : '0');
