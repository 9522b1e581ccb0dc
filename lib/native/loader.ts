import { join } from 'node:path';
import { messageOf, SystemError } from '../core/errors';
import { packageRoot } from '../core/package';
import { isForbidden } from '../core/permission';
import { isRecord } from '../core/schema';

/** Unless LIBC is set, node-gyp-build looks for Alpine's file as it loads, which --permission would refuse. */
function findAddon(root: string): unknown {
  if (process.platform === 'linux' && isForbidden('fs.read', '/etc/alpine-release')) {
    const { header } = process.report.getReport() as { header: { glibcVersionRuntime?: string } };
    process.env.LIBC ??= header.glibcVersionRuntime ? 'glibc' : 'musl';
  }
  // eslint-disable-next-line @typescript-eslint/no-require-imports
  return (require('node-gyp-build') as (folder: string) => unknown)(root);
}

export function loadAddon(): unknown {
  const root = packageRoot();
  try {
    const found = findAddon(root) as { tryLock?: unknown };
    if (!found.tryLock) throw new Error('The addon found there is not the one that this version needs.');
    return found;
  } catch (cause) {
    if (isRecord(cause) && cause.code === 'ERR_DLOPEN_DISABLED') {
      const remedy = 'Start Node with --allow-addons beside --permission, and without --no-addons.';
      throw new SystemError('ERR_ADDON_LOAD', `krillcast may not load its addon. ${remedy}`, cause);
    }
    const folder = process.env.KRILLCAST_PREBUILD ?? root;
    const places = ['build/Release', 'build/Debug', `prebuilds/${process.platform}-${process.arch}`];
    throw new SystemError(
      'ERR_ADDON_LOAD',
      `krillcast could not load its addon. It looked in ${places.map((place) => join(folder, place)).join(', ')}. ` +
        'To compile it, with a C++20 compiler, run "npx krillcast build" (or "pnpm exec krillcast build", or ' +
        '"yarn krillcast build"). For a bundle, mark krillcast as external, ' +
        `or copy its prebuilds or build folder next to the bundle. The loader said: ${messageOf(cause).trim()}`,
      cause,
    );
  }
}
