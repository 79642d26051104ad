# First set Settings > Pages > Source to "GitHub Actions".
name: Publish

on:
  push:
    branches: [main]
  workflow_dispatch:

permissions:
  contents: read

concurrency:
  group: pages
  cancel-in-progress: false

jobs:
  build:
    runs-on: ubuntu-24.04
    timeout-minutes: 45
    permissions:
      contents: read
      pages: read
    steps:
      - uses: actions/checkout@v6
        with:
          persist-credentials: false
      - uses: actions/setup-python@v6
        with:
          python-version: "3.11"
          cache: pip
          cache-dependency-path: constraints.txt
      - run: pip install -c constraints.txt ".[book,pdf]"
      - name: Fetch the recordings that the pages play. Without them, the site shows pictures
        run: pcg fetch book
        timeout-minutes: 10
        continue-on-error: true
      - id: pages
        uses: actions/configure-pages@v5
      - run: pcg build --pdf --address "$ADDRESS" --repository "$GITHUB_REPOSITORY"
        env:
          ADDRESS: ${{ steps.pages.outputs.base_url }}
          PCG_CHROMIUM: /usr/bin/google-chrome
      - run: cp _build/book.pdf _build/html/
      - uses: actions/upload-pages-artifact@v5
        with:
          path: _build/html
      - uses: actions/upload-artifact@v5
        with:
          name: readers-copy
          path: _build/readers-copy
          include-hidden-files: true

  deploy:
    needs: build
    runs-on: ubuntu-24.04
    timeout-minutes: 15
    permissions:
      pages: write
      id-token: write
    environment:
      name: github-pages
      url: ${{ steps.deployment.outputs.page_url }}
    steps:
      - id: deployment
        uses: actions/deploy-pages@v5

  # Colab and Binder open notebooks from a branch. Each run replaces this one whole.
  readers-copy:
    needs: deploy
    runs-on: ubuntu-24.04
    timeout-minutes: 15
    permissions:
      contents: write
    steps:
      - uses: actions/download-artifact@v5
        with:
          name: readers-copy
      - name: Write the branch
        env:
          REMOTE: https://x-access-token:${{ github.token }}@github.com/${{ github.repository }}
        run: |
          git init --quiet --initial-branch readers-copy
          git add --all --force
          git -c user.name="GitHub Actions" -c user.email=actions@github.com \
            commit --quiet --message "The reader's copy of $GITHUB_SHA"
          git push --quiet --force "$REMOTE" readers-copy
