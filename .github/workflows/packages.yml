# This workflow has not run yet. actionlint passes it, and its scripts have run on Linux.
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
          - { python: "3.13", ways: pipx uv git }
    steps:
      - uses: actions/checkout@v6
      - uses: actions/setup-python@v6
        with:
          python-version: ${{ matrix.python }}
      - run: sudo apt-get update && sudo apt-get install --yes ${{ env.DESKTOP }}
      - run: python -m pip install build pipx uv
      - run: python packaging/check_installs.py ${{ matrix.ways }}
      - run: python packaging/check_platforms.py
        if: matrix.python == '3.11'
      - run: python -m build
      - uses: actions/upload-artifact@v6
        if: matrix.python == '3.11'
        with:
          name: wheel-and-sdist
          path: dist/

  bundle:
    strategy:
      fail-fast: false
      matrix:
        include:
          # A Linux bundle needs the C library that it was built with, or newer.
          - { system: ubuntu-24.04, program: xtrace }
          - { system: macos-15, program: xtrace.app/Contents/MacOS/xtrace }
          - { system: macos-15-intel, program: xtrace.app/Contents/MacOS/xtrace }
          - { system: windows-2025, program: xtrace.exe }
    runs-on: ${{ matrix.system }}
    defaults:
      run:
        shell: bash
    steps:
      - uses: actions/checkout@v6
      - uses: actions/setup-python@v6
        with:
          python-version: "3.11"
      - if: runner.os == 'Linux'
        run: sudo apt-get update && sudo apt-get install --yes ${{ env.DESKTOP }}
      - run: python packaging/bundle/build.py
      - run: python packaging/smoke_test.py dist/xtrace-*/${{ matrix.program }}
      - uses: actions/upload-artifact@v6
        with:
          name: bundle-${{ matrix.system }}
          path: |
            dist/*.tar.gz
            dist/*.dmg
            dist/*.zip
