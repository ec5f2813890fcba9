# Copy this to .github/workflows/. It runs your experiment on a pull request and on its base, on
# one machine, and fails if the scores or the costs are worse.
name: Regression gate
on: pull_request
permissions:
  contents: read
env:
  EXPERIMENT: gate.yaml # your experiment file, which names your model
jobs:
  gate:
    runs-on: ubuntu-latest
    timeout-minutes: 60
    steps:
      - uses: actions/checkout@v4
        with:
          path: pr
      - uses: actions/checkout@v4
        with:
          ref: ${{ github.event.pull_request.base.sha }}
          path: base
      - uses: actions/setup-python@v5
        with:
          python-version: "3.11"
      - name: Install your requirements, with imtsbench among them
        run: pip install -r pr/requirements.txt
      - name: Run the base
        working-directory: base
        run: imtsbench run "$EXPERIMENT" --wandb disabled --out ../results/base
        continue-on-error: true # a pull request may be what mends it
      - name: Run the pull request
        working-directory: pr
        run: imtsbench run "$EXPERIMENT" --wandb disabled --out ../results/pr
        continue-on-error: true # the gate reports a failed run
      - name: Compare them
        shell: bash # which fails a pipe when its first command does
        run: imtsbench check results/pr --baseline results/base --cost | tee -a "$GITHUB_STEP_SUMMARY"
