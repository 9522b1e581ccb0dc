import { readFileSync, realpathSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { SystemError } from '../core/errors';
import { packageRoot } from '../core/package';

export interface ReportAssets {
  styles: string;
  charts: string;
  page: string;
}

export function readReportAssets(): ReportAssets {
  const root = packageRoot();
  const ofCharts = (name: string): string =>
    readFileSync(createRequire(join(realpathSync(root), 'package.json')).resolve(`uplot/dist/${name}`), 'utf8');
  try {
    return {
      styles: ofCharts('uPlot.min.css') + readFileSync(join(root, 'assets/report.css'), 'utf8'),
      charts: ofCharts('uPlot.iife.min.js'),
      page: readFileSync(join(root, 'dist/report/page.js'), 'utf8'),
    };
  } catch (cause) {
    throw new SystemError(
      'ERR_WRITE',
      `report.html needs files of the krillcast package that are not in ${root}. A bundle that sets "out" must have node_modules/krillcast in reach.`,
      cause,
    );
  }
}
