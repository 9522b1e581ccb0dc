# Builds a binary for each platform, tries it there, and packs those that pass. A version tag also publishes.
name: release

on:
  push:
    tags: ['v*']
  workflow_dispatch:

permissions:
  contents: read

jobs:
  glibc:
    strategy:
      fail-fast: false
      matrix:
        runner: [ubuntu-24.04, ubuntu-24.04-arm]
    runs-on: ${{ matrix.runner }}
    steps:
      - uses: actions/checkout@v6
      - uses: actions/setup-node@v6
        with: { node-version: 20 }
      - uses: mamba-org/setup-micromamba@v3
      - run: node scripts/build.js --no-addon
      - run: npm run build:prebuilds -- --release
      - run: node scripts/check-symbols.js prebuilds/*/*.node
      - name: Try the binary on glibc 2.28
        run: >
          docker run --rm --volume "$PWD:/source" --volume "$(command -v node):/usr/local/bin/node" --workdir /source
          --env PREBUILDS_ONLY=1 almalinux:8 node scripts/check-binary.js
      - uses: actions/upload-artifact@v7
        with: { name: 'prebuild-${{ matrix.runner }}-glibc', path: prebuilds }

  musl:
    strategy:
      fail-fast: false
      matrix:
        runner: [ubuntu-24.04, ubuntu-24.04-arm]
    runs-on: ${{ matrix.runner }}
    steps:
      - uses: actions/checkout@v6
      - name: Build and try the binary
        run: >
          docker run --rm --volume "$PWD:/source" --workdir /source --env PREBUILDS_ONLY=1 node:20-alpine sh -ec
          "apk add --no-cache build-base python3; node scripts/build.js --prebuilds; node scripts/check-binary.js"
      - uses: actions/upload-artifact@v7
        with: { name: 'prebuild-${{ matrix.runner }}-musl', path: prebuilds }

  desktop:
    strategy:
      fail-fast: false
      matrix:
        include:
          - { runner: macos-15, arch: arm64, kernels: neon }
          - { runner: macos-15-intel, arch: x64, kernels: avx2 } # Real hardware, so that AVX2 is tried.
          - { runner: windows-2022, arch: x64, kernels: avx2 }
    runs-on: ${{ matrix.runner }}
    steps:
      - uses: actions/checkout@v6
      - uses: actions/setup-node@v6
        with: { node-version: 20, architecture: '${{ matrix.arch }}' }
      - run: node scripts/build.js --prebuilds
      - run: node scripts/check-binary.js ${{ matrix.kernels }}
        env: { PREBUILDS_ONLY: 1 }
      - uses: actions/upload-artifact@v7
        with: { name: 'prebuild-${{ matrix.runner }}-${{ matrix.arch }}', path: prebuilds }

  publish:
    needs: [glibc, musl, desktop]
    # A platform that failed has no binary in the package, and its users run `krillcast build`.
    if: ${{ !cancelled() }}
    runs-on: ubuntu-24.04
    permissions:
      contents: read
      id-token: write # For npm's trusted publishing, which needs no stored token.
    steps:
      - uses: actions/checkout@v6
      - uses: actions/setup-node@v6
        with: { node-version: 24, package-manager-cache: false }
      - uses: actions/download-artifact@v8
        with: { pattern: 'prebuild-*', path: prebuilds, merge-multiple: true }
      - name: List the binaries
        shell: bash # With pipefail, so that no binary at all is a failure.
        run: find prebuilds -name '*.node' | sort | sed 's/^/- /' | tee -a "$GITHUB_STEP_SUMMARY"
      # Without scripts, or packing would replace a binary with one built here.
      - run: node scripts/build.js --no-addon && node scripts/libsvm.js
      - name: Try the package with this machine's binary, if there is one
        if: hashFiles('prebuilds/linux-x64/*.glibc.node') != ''
        run: node scripts/check-binary.js
      - name: Name the repository, which trusted publishing compares with its own
        run: npm pkg set repository.type=git "repository.url=git+$GITHUB_SERVER_URL/$GITHUB_REPOSITORY.git"
      - run: npm pack --ignore-scripts
      - uses: actions/upload-artifact@v7
        with: { name: package, path: '*.tgz' }
      # The very first release fails here, and is published by hand: see docs/installing.md.
      - if: github.ref_type == 'tag'
        run: npm publish ./*.tgz
