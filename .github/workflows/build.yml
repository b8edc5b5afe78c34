name: build

on:
  push:
    branches: [main]
    tags: ["v*"]
  pull_request:

permissions:
  contents: read

defaults:
  run:
    shell: bash

jobs:
  test:
    strategy:
      fail-fast: false
      matrix:
        system: [ubuntu-24.04, macos-15, windows-2025]
    runs-on: ${{ matrix.system }}
    steps:
      - uses: actions/checkout@v4
        with: { fetch-depth: 0 } # The version comes from the tags.
      - uses: actions/setup-dotnet@v4
        with: { global-json-file: global.json }
      - run: dotnet test

  archives:
    runs-on: ubuntu-24.04
    steps:
      - uses: actions/checkout@v4
        with: { fetch-depth: 0 }
      - uses: actions/setup-dotnet@v4
        with: { global-json-file: global.json }
      - run: build/archives
      - uses: actions/upload-artifact@v4
        with: { name: archives, path: out/archives, compression-level: 0 }

  test-archive:
    needs: archives
    strategy:
      fail-fast: false
      matrix:
        include:
          - { system: ubuntu-24.04, archive: ips-linux-x64.tar.gz }
          - { system: ubuntu-24.04-arm, archive: ips-linux-arm64.tar.gz }
          - { system: macos-15-intel, archive: ips-osx-x64.tar.gz }
          - { system: macos-15, archive: ips-osx-arm64.tar.gz }
          - { system: windows-2025, archive: ips-win-x64.zip }
          - { system: windows-11-arm, archive: ips-win-arm64.zip }
    runs-on: ${{ matrix.system }}
    steps:
      - uses: actions/checkout@v4
      - uses: actions/download-artifact@v4
        with: { name: archives, path: out/archives }
      - run: build/test-archive out/archives/${{ matrix.archive }}

  release:
    if: github.ref_type == 'tag'
    needs: [test, test-archive]
    runs-on: ubuntu-24.04
    permissions:
      contents: write
    steps:
      - uses: actions/checkout@v4
      - uses: actions/download-artifact@v4
        with: { name: archives, path: out/archives }
      - run: build/release "$GITHUB_REF_NAME" out/archives
        env:
          GH_TOKEN: ${{ github.token }}
