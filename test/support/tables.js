'use strict';
const { execFileSync } = require('node:child_process');
const writeWorkbook = require('write-excel-file/node');
const { readTable } = require('../..');

/** A table's dates and columns as plain arrays, which print well when they differ. */
function contentOf({ dates, columns }) {
  return { dates, ...Object.fromEntries(Object.entries(columns).map(([name, values]) => [name, [...values]])) };
}

const readContent = (content, options) => readTable(Buffer.from(content), options);
const lines = (...rows) => `${rows.join('\n')}\n`;
const workbookOf = (sheets) =>
  writeWorkbook(Object.entries(sheets).map(([sheet, data]) => ({ sheet, data }))).toBuffer();

/** `columns` is the source text of the writer's `columnData`. The writer is an ES module, which jest cannot load. */
function parquetOf(columns, rowGroupSize = 1000) {
  const script = `import { parquetWriteBuffer } from 'hyparquet-writer';
    process.stdout.write(Buffer.from(parquetWriteBuffer({ rowGroupSize: ${rowGroupSize}, columnData: ${columns} })));`;
  return execFileSync(process.execPath, ['--input-type=module', '-e', script], { cwd: __dirname });
}

module.exports = { parquetOf, contentOf, readContent, lines, workbookOf };
