import { resolve } from 'node:path';
import { isRecord } from '../core/schema';
import { invalid } from '../core/wording';
import { isUserCode } from '../spec/functions';
import { importModule } from '../spec/study-file';

export const MODULE_FLAG = [
  '--module <files...>',
  "modules that export the study's own models, rules and functions",
] as const;

/** Every function, model and rule that the modules export, by default or by name. */
export async function functionsOf(paths: string[] = []): Promise<unknown[]> {
  const functions: unknown[] = [];
  for (const path of paths) {
    const exported = await importModule(resolve(path), '--module');
    const own = [exported, exported.default]
      .flatMap((holder) => (isRecord(holder) ? [holder, ...Object.values(holder)] : []))
      .filter((value) => typeof value === 'function' || isUserCode(value));
    if (own.length === 0)
      throw invalid(`--module ${path}`, 'a module that exports a function, a model or a rule', exported);
    functions.push(...own);
  }
  return functions;
}
