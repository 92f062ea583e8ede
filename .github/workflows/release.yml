name: Release

on:
  push:
    tags: ["v*"]

permissions:
  contents: read

jobs:
  build:
    strategy:
      fail-fast: false
      matrix:
        include:
          - { runner: ubuntu-22.04, target: x86_64-unknown-linux-gnu, program: flyset }
          - { runner: ubuntu-22.04-arm, target: aarch64-unknown-linux-gnu, program: flyset }
          - { runner: macos-latest, target: aarch64-apple-darwin, program: flyset }
          - { runner: windows-latest, target: x86_64-pc-windows-msvc, program: flyset.exe }
    runs-on: ${{ matrix.runner }}
    defaults:
      run:
        shell: bash
    env:
      TARGET: ${{ matrix.target }}
      PROGRAM: ${{ matrix.program }}
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.11"
      - name: Build, try and pack the command
        run: |
          cargo build --release --locked
          "target/release/$PROGRAM" demo --sets 2000
          mkdir -p dist "flyset-$TARGET"
          cp "target/release/$PROGRAM" README.md LICENSE-APACHE LICENSE-MIT "flyset-$TARGET"
          tar -czf "dist/flyset-$TARGET.tar.gz" "flyset-$TARGET"
      - name: Build the wheel
        uses: PyO3/maturin-action@v1
        with:
          target: ${{ matrix.target }}
          manylinux: "2_28"
          args: --release --locked --out dist
      - name: Try the wheel
        run: |
          python -m pip install dist/*.whl
          python -m flyset demo --sets 2000
      - uses: actions/upload-artifact@v4
        with:
          name: ${{ matrix.target }}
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
      - name: Attach them to a draft of the release
        env:
          GH_TOKEN: ${{ github.token }}
          GH_REPO: ${{ github.repository }}
        run: gh release create "$GITHUB_REF_NAME" --draft --notes "See CHANGELOG.md." dist/*
