{
  # CMakeLists.txt builds the same sources with the same flags. Only the kernels may fuse multiply-adds.
  'variables': {
    'libsvm': '<!(node scripts/libsvm.js)',
    # MSVC has no vector extensions, so on Windows clang-cl builds the vector kernels, if it is there.
    'clang_cl%': '<!(node scripts/has-clang-cl.js)',
    'common_flags': ['-std=c++20', '-O3', '-fexceptions', '-fno-math-errno', '-fvisibility=hidden'],
    'avx2_flags': ['-mavx2', '-mfma'],
    'avx512_flags': ['-mavx512f', '-mavx512dq', '-mavx512vl', '-mfma'],
  },
  'target_defaults': {
    'include_dirs': ['native', '<(libsvm)'],
    'cflags_cc!': ['-fno-exceptions', '-fno-rtti', '-std=gnu++17'],
    'cflags_cc': ['<@(common_flags)'],
    'xcode_settings': {'OTHER_CPLUSPLUSFLAGS': ['<@(common_flags)']},
    # Node's common.gypi is merged over these defaults. Only target_conditions come late enough to replace its values.
    'target_conditions': [
      ['OS=="mac"', {
        'xcode_settings': {
          'CLANG_CXX_LANGUAGE_STANDARD': 'c++20',
          'GCC_ENABLE_CPP_EXCEPTIONS': 'YES',
          'GCC_ENABLE_CPP_RTTI': 'YES',
          'MACOSX_DEPLOYMENT_TARGET': '11.0',
        },
      }],
      ['OS=="win"', {
        'defines': ['NOMINMAX', '_HAS_EXCEPTIONS=1'],
        'defines!': ['_HAS_EXCEPTIONS=0'],
        'msvs_settings': {
          'VCCLCompilerTool': {
            'AdditionalOptions': ['-std:c++20', '/utf-8'],
            'AdditionalOptions!': ['-std:c++17'],
            'ExceptionHandling': 1,
          },
        },
        # Node 26 hands down its own flags for LLVM's link-time optimisation, on which Microsoft's linker fails.
        'configurations': {'Release': {'msvs_settings': {
          'VCCLCompilerTool': {'RuntimeTypeInfo': 'true', 'AdditionalOptions/': [['exclude', 'flto']]},
          'VCLibrarianTool': {'AdditionalOptions/': [['exclude', 'flto']]},
          'VCLinkerTool': {'AdditionalOptions/': [['exclude', 'flto|lldlto']]},
        }}},
      }],
      ['<(clang_cl)==1 and _target_name in ("kernels_baseline", "kernels_avx2", "kernels_avx512")', {
        'msbuild_toolset': 'ClangCL',
        'msvs_settings': {
          'VCCLCompilerTool': {'AdditionalOptions': ['/clang:-O3', '/clang:-fno-math-errno', '/clang:-ffp-contract=fast']},
        },
        # LLVM's librarian fails on Microsoft's link-time code generation.
        'configurations': {'Release': {'msvs_settings': {
          'VCCLCompilerTool': {'WholeProgramOptimization': 'false'},
          'VCLibrarianTool': {'AdditionalOptions/': [['exclude', 'LTCG']]},
        }}},
      }],
    ],
  },
  'targets': [
    {
      'target_name': 'krillcast',
      'sources': ['<!@(node native/sources.js core)', '<!@(node native/sources.js binding)'],
      'include_dirs': ['<!(node -p "require(\'node-addon-api\').include_dir")'],
      'defines': [
        'NAPI_VERSION=8',
        'NAPI_CPP_EXCEPTIONS',
        'NODE_ADDON_API_CPP_EXCEPTIONS_ALL',
        'NODE_API_SWALLOW_UNTHROWABLE_EXCEPTIONS',
      ],
      'cflags_cc': ['-ffp-contract=off'],
      'xcode_settings': {'OTHER_CPLUSPLUSFLAGS': ['-ffp-contract=off']},
      'dependencies': ['libsvm', 'kernels_scalar', 'kernels_baseline'],
      'conditions': [
        ['target_arch=="x64" and (OS!="win" or clang_cl==1)', {'dependencies': ['kernels_avx2', 'kernels_avx512']}],
        ['target_arch=="x64" and clang_cl==1', {'defines': ['KRILLCAST_CLANG_CL']}],
        # The pool's threads may outlive the worker thread that loaded the addon.
        ['OS=="linux"', {'ldflags': ['-Wl,-z,nodelete']}],
      ],
    },
    {
      'target_name': 'libsvm',
      'type': 'static_library',
      'sources': ['<(libsvm)/svm.cpp'],
      'cflags_cc': ['-w', '-include', 'svm/libsvm_prelude.h'],
      'xcode_settings': {'OTHER_CPLUSPLUSFLAGS': ['-w', '-include', 'svm/libsvm_prelude.h']},
      'msvs_settings': {'VCCLCompilerTool': {'ForcedIncludeFiles': ['svm/libsvm_prelude.h']}},
    },
    {
      'target_name': 'kernels_scalar',
      'type': 'static_library',
      'sources': ['native/simd/kernels.cpp'],
      'defines': ['KRILLCAST_KERNELS=ScalarKernels', 'KRILLCAST_SCALAR'],
      'cflags_cc': ['-ffp-contract=fast', '-fno-tree-vectorize'],
      'xcode_settings': {'OTHER_CPLUSPLUSFLAGS': ['-ffp-contract=fast', '-fno-tree-vectorize']},
    },
    {
      'target_name': 'kernels_baseline',
      'type': 'static_library',
      'sources': ['native/simd/kernels.cpp'],
      'defines': ['KRILLCAST_KERNELS=BaselineKernels'],
      'cflags_cc': ['-ffp-contract=fast'],
      'xcode_settings': {'OTHER_CPLUSPLUSFLAGS': ['-ffp-contract=fast']},
    },
  ],
  'conditions': [
    ['target_arch=="x64" and (OS!="win" or clang_cl==1)', {
      'targets': [
        {
          'target_name': 'kernels_avx2',
          'type': 'static_library',
          'sources': ['native/simd/kernels.cpp'],
          'defines': ['KRILLCAST_KERNELS=Avx2Kernels'],
          'cflags_cc': ['-ffp-contract=fast', '<@(avx2_flags)'],
          'xcode_settings': {'OTHER_CPLUSPLUSFLAGS': ['-ffp-contract=fast', '<@(avx2_flags)']},
          'msvs_settings': {'VCCLCompilerTool': {'AdditionalOptions': ['<@(avx2_flags)']}},
        },
        {
          'target_name': 'kernels_avx512',
          'type': 'static_library',
          'sources': ['native/simd/kernels.cpp'],
          'defines': ['KRILLCAST_KERNELS=Avx512Kernels'],
          'cflags_cc': ['-ffp-contract=fast', '<@(avx512_flags)'],
          'xcode_settings': {'OTHER_CPLUSPLUSFLAGS': ['-ffp-contract=fast', '<@(avx512_flags)']},
          'msvs_settings': {'VCCLCompilerTool': {'AdditionalOptions': ['<@(avx512_flags)']}},
        },
      ],
    }],
  ],
}
