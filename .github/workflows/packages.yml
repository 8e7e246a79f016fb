# Untested: this workflow has not run yet. The scripts that it calls have run on Linux only.
name: packages

on:
  workflow_dispatch:
  push:
    tags: ["v*"]

permissions:
  contents: read

env:
  DESKTOP: >-
    xvfb xdotool libegl1 libgl1 libdbus-1-3 libfontconfig1 fonts-dejavu-core libxkbcommon-x11-0
    libxcb-cursor0 libxcb-icccm4 libxcb-keysyms1 libxcb-shape0 libxcb-image0 libxcb-render-util0
    libportaudio2 libasound2-plugins

jobs:
  wheel:
    runs-on: ubuntu-24.04
    strategy:
      fail-fast: false
      matrix:
        include:
          - { python: "3.11", ways: pip lowest }
          - { python: "3.13", ways: pipx uv }
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: ${{ matrix.python }}
      - run: sudo apt-get update && sudo apt-get install --yes $DESKTOP
      - run: python -m pip install build pipx uv
      - run: python packaging/check_installs.py ${{ matrix.ways }}
      - run: python -m build
      - uses: actions/upload-artifact@v4
        if: matrix.python == '3.11'
        with:
          name: wheel-and-sdist
          path: dist/

  bundle:
    strategy:
      fail-fast: false
      matrix:
        include:
          # The oldest Linux on offer: a bundle needs the C library that it was built with, or newer.
          - { system: ubuntu-22.04, program: xtrace }
          - { system: macos-14, program: xtrace.app/Contents/MacOS/xtrace }
          - { system: windows-2022, program: xtrace.exe }
    runs-on: ${{ matrix.system }}
    defaults:
      run:
        shell: bash
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.11"
      - if: runner.os == 'Linux'
        run: |
          sudo apt-get update && sudo apt-get install --yes $DESKTOP
          echo PIP_EXTRA_INDEX_URL=https://download.pytorch.org/whl/cpu >> "$GITHUB_ENV"
      - run: python packaging/bundle/build.py
      - run: python packaging/smoke_test.py dist/xtrace-*/${{ matrix.program }}
      - uses: actions/upload-artifact@v4
        with:
          name: bundle-${{ matrix.system }}
          path: |
            dist/*.tar.gz
            dist/*.dmg
            dist/*.zip
