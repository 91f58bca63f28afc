# For a tag: the page and a binary for each system go on the release, and the page on GitHub Pages.
name: release

on:
  push:
    tags: ["v*"]

permissions:
  contents: read

jobs:
  linux:
    # Gradescope runs this Ubuntu, which cannot run a binary from a later one.
    runs-on: ubuntu-22.04
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with:
          node-version: 20
      - run: rustup update stable && rustup target add wasm32-unknown-unknown
      - run: .ci/release
      - uses: actions/upload-artifact@v4
        with:
          name: dist-linux
          path: target/dist/*
      - run: mkdir target/site && cp target/dist/ponens.html target/site/index.html
      - uses: actions/upload-pages-artifact@v3
        with:
          path: target/site

  others:
    strategy:
      matrix:
        include:
          - { os: macos-latest, built: ponens, name: ponens-macos-arm64 }
          - { os: windows-latest, built: ponens.exe, name: ponens-windows-x86_64.exe }
    runs-on: ${{ matrix.os }}
    defaults:
      run:
        shell: bash
    steps:
      - uses: actions/checkout@v4
      - run: rustup update --no-self-update stable && cargo build --locked --release
      - run: cp target/release/${{ matrix.built }} ${{ matrix.name }}
      - uses: actions/upload-artifact@v4
        with:
          name: dist-${{ matrix.os }}
          path: ${{ matrix.name }}

  publish:
    needs: [linux, others]
    runs-on: ubuntu-latest
    permissions:
      contents: write
      pages: write
      id-token: write
    environment: github-pages
    steps:
      - uses: actions/download-artifact@v4
        with:
          pattern: dist-*
          merge-multiple: true
      - run: sha256sum ponens* > SHA256SUMS
      - run: gh release create "$GITHUB_REF_NAME" ponens* SHA256SUMS --repo "$GITHUB_REPOSITORY" --generate-notes
        env:
          GH_TOKEN: ${{ github.token }}
      - uses: actions/deploy-pages@v4
