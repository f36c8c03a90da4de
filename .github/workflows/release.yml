# For a tag such as v0.2.0, drafts a release with the program and the Python wheel for each system.
name: Release

on:
  push:
    tags: ["v*"]

permissions:
  contents: read

defaults:
  run:
    shell: bash

jobs:
  build:
    strategy:
      fail-fast: false
      matrix:
        include:
          - { runner: ubuntu-24.04, name: linux-x86_64, suffix: "" }
          - { runner: macos-latest, name: macos-arm64, suffix: "" }
          - { runner: windows-latest, name: windows-x86_64, suffix: .exe }
    runs-on: ${{ matrix.runner }}
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.11"
      - run: rustup update stable
      - name: Build the program, and run a harvest with it
        run: |
          cargo build --locked --release
          "target/release/windrow${{ matrix.suffix }}" run patch
          mkdir dist
          cp "target/release/windrow${{ matrix.suffix }}" .
          tar -czf "dist/windrow-${{ matrix.name }}.tar.gz" "windrow${{ matrix.suffix }}" LICENSE README.md docs
      - name: Build the wheel, and import it
        run: |
          python -m pip install maturin
          python -m maturin build --locked --release --manifest-path python/Cargo.toml --out dist
          python -m pip install dist/*.whl
          python -c "import windrow; windrow.Scene.load('patch')"
      - uses: actions/upload-artifact@v4
        with:
          name: ${{ matrix.name }}
          path: dist

  draft:
    needs: build
    runs-on: ubuntu-24.04
    permissions:
      contents: write
    steps:
      - uses: actions/download-artifact@v4
        with:
          path: dist
          merge-multiple: true
      - run: gh release create "$GITHUB_REF_NAME" dist/* --draft --repo "$GITHUB_REPOSITORY" --generate-notes
        env:
          GH_TOKEN: ${{ github.token }}
