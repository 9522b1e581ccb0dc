// The libraries that only some files need, each loaded when it is first used. `import()` would fail in a user's Jest.
/* eslint-disable @typescript-eslint/no-require-imports */
import type Holidays from 'date-holidays' with { 'resolution-mode': 'import' };
import type * as Jschardet from 'jschardet' with { 'resolution-mode': 'import' };
import type readWorkbook from 'read-excel-file/universal' with { 'resolution-mode': 'import' };

export const admZip = (): typeof import('adm-zip') => require('adm-zip') as ReturnType<typeof admZip>;
export const excelReader = (): typeof readWorkbook =>
  require('read-excel-file/universal') as ReturnType<typeof excelReader>;
export const holidayRules = (): typeof Holidays => (require('./holiday-rules') as { default: typeof Holidays }).default;
export const iconv = (): typeof import('iconv-lite') => require('iconv-lite') as ReturnType<typeof iconv>;
export const jschardet = (): typeof Jschardet => require('jschardet') as ReturnType<typeof jschardet>;
export const undici = (): typeof import('undici') => require('undici') as ReturnType<typeof undici>;
export const xmlParser = (): typeof import('fast-xml-parser') =>
  require('fast-xml-parser') as ReturnType<typeof xmlParser>;
