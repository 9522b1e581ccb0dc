import { resolve } from 'node:path';
import { isRecord } from '../core/schema';
import { invalid } from '../core/wording';
import { importModule } from '../spec/study-file';

export const MODULE_FLAG = [
  '--module <files...>',
  "modules that export the study's own fitness and predict functions",
] as const;

/** Every function that the modules export, by default or by name. */
export async function functionsOf(paths: string[] = []): Promise<unknown[]> {
  const functions: unknown[] = [];
  for (const path of paths) {
    const exported = await importModule(resolve(path), '--module');
    const own = [exported, exported.default]
      .flatMap((holder) => (isRecord(holder) ? Object.values(holder) : []))
      .filter((value) => typeof value === 'function');
    if (own.length === 0) throw invalid(`--module ${path}`, 'a module that exports a function', exported);
    functions.push(...own);
  }
  return functions;
}
