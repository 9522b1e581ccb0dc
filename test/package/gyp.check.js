'use strict';
// binding.gyp as node-gyp's own gyp resolves it for each system, after Node's common.gypi has had its say.
const { execFileSync } = require('node:child_process');
const path = require('node:path');
const { root, scratchFile } = require('../support/files');

const nodeGyp = path.dirname(require.resolve('node-gyp/package.json'));
const nodeFolder = path.join(process.execPath, '../..');
const RESOLVE = `
import json, sys, types
sys.path.insert(0, sys.argv[1])
import gyp
variables, includes = json.loads(sys.argv[2])
params = {'parallel': False, 'root_targets': None, 'options': types.SimpleNamespace(generator_output='build')}
targets = gyp.Load(['binding.gyp'], 'gypd', variables, includes, '.', params)[2]
print(json.dumps([{**own, **own['configurations']['Release']} for own in targets.values() if own['type'] != 'none']))`;

const given = (...AdditionalOptions) => ({ AdditionalOptions });
/** What the common.gypi of Node 26 adds on Windows. */
const THIN_LTO = {
  VCCLCompilerTool: given('-flto=thin'),
  VCLibrarianTool: given('-flto=thin'),
  VCLinkerTool: given('-flto=thin', '/opt:lldltojobs=2'),
};

function targetsFor(OS, arch, hasClangCl = false) {
  const config = {
    target_defaults: { msbuild_toolset: 'v143', configurations: { Release: { msvs_settings: THIN_LTO } } },
    variables: {
      ...process.config.variables,
      standalone_static_library: 1,
      target_arch: arch,
      node_with_ltcg: true,
      clang: Number(OS === 'mac'),
    },
  };
  const includes = [
    scratchFile(
      'config.gypi',
      JSON.stringify(config, (_, value) => (typeof value === 'boolean' ? `${value}` : value)),
    ),
    path.join(nodeGyp, 'addon.gypi'),
    path.join(nodeFolder, 'include/node/common.gypi'),
  ];
  const variables = {
    OS,
    ...(hasClangCl && { clang_cl: 1 }),
    library: 'shared_library',
    visibility: 'default',
    node_root_dir: nodeFolder,
    node_gyp_dir: nodeGyp,
    node_lib_file: 'node.lib',
    node_engine: 'v8',
    module_root_dir: root,
  };
  const args = ['-B', '-c', RESOLVE, path.join(nodeGyp, 'gyp/pylib'), JSON.stringify([variables, includes])];
  return JSON.parse(execFileSync('python3', args, { cwd: root, encoding: 'utf8' }));
}

const standardsIn = (flags) => flags.filter((flag) => /^[-/]std[:=]/.test(flag));

const CHECKS = {
  linux({ cflags_cc: flags }) {
    expect(standardsIn(flags)).toEqual(['-std=c++20']);
    expect(flags.filter((flag) => /exceptions|rtti/.test(flag))).toEqual(['-fexceptions']);
  },
  mac({ xcode_settings: settings }) {
    expect(settings).toMatchObject({
      CLANG_CXX_LANGUAGE_STANDARD: 'c++20',
      GCC_ENABLE_CPP_EXCEPTIONS: 'YES',
      GCC_ENABLE_CPP_RTTI: 'YES',
      MACOSX_DEPLOYMENT_TARGET: '11.0',
    });
  },
  win({ msvs_settings: tools, defines }) {
    const settings = tools.VCCLCompilerTool;
    expect(
      Object.values(tools)
        .flatMap((tool) => tool.AdditionalOptions)
        .join(),
    ).not.toMatch(/flto|lldlto/);
    expect(standardsIn(settings.AdditionalOptions)).toEqual(['-std:c++20']);
    expect(settings).toMatchObject({ ExceptionHandling: '1', RuntimeTypeInfo: 'true' });
    expect(defines.filter((name) => /_HAS_EXCEPTIONS|NOMINMAX/.test(name))).toEqual(['NOMINMAX', '_HAS_EXCEPTIONS=1']);
  },
};

test.each([
  ['linux', 'x64', 6],
  ['linux', 'arm64', 4],
  ['mac', 'x64', 6],
  ['mac', 'arm64', 4],
  ['win', 'x64', 4],
])('on %s %s, all %i targets get C++20, exceptions and RTTI', (system, arch, count) => {
  const targets = targetsFor(system, arch);
  expect(targets).toHaveLength(count);
  for (const target of targets) CHECKS[system](target);
});

test('on Windows, clang-cl builds the vector kernels where it is there, and MSVC the rest', () => {
  const targets = targetsFor('win', 'x64', true);
  targets.forEach(CHECKS.win);
  expect(targets.find((own) => own.target_name === 'krillcast').defines).toContain('KRILLCAST_CLANG_CL');
  const byClang = targets.filter((own) => own.msbuild_toolset === 'ClangCL');
  const widths = byClang.map(({ target_name: name, msvs_settings: tools }) => {
    expect(tools.VCLibrarianTool.AdditionalOptions).toEqual([]);
    return [name, tools.VCCLCompilerTool.AdditionalOptions.filter((flag) => flag.startsWith('-m')).join(' ')];
  });
  expect(Object.fromEntries(widths)).toEqual({
    kernels_baseline: '',
    kernels_avx2: '-mavx2 -mfma',
    kernels_avx512: '-mavx512f -mavx512dq -mavx512vl -mfma',
  });
});
