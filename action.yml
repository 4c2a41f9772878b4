name: evalflow
description: Gate a pull request against the base branch's baseline, and comment with the verdict.
branding: {icon: check-circle, color: green}

inputs:
  working-directory:
    description: The folder that holds evalflow.yaml.
    default: .
  args:
    description: More flags for `evalflow eval`, split at spaces, such as `--tag smoke`.
    default: ""
  base:
    description: The branch whose baseline is compared with. By default the pull request's base.
    default: ${{ github.base_ref || github.event.repository.default_branch }}
  extras:
    description: Extras to install, such as `transformers`.
    default: ""
  comment:
    description: Whether to keep a comment on the pull request.
    default: "true"
  key:
    description: Tells apart the comments and caches of several gates in one repository.
    default: gate
  github-token:
    description: A token that may write to pull requests.
    default: ${{ github.token }}

outputs:
  exit-code:
    description: 0 passed, 1 quality failed, 2 error.
    value: ${{ steps.gate.outputs.exit-code }}
  reports:
    description: The folder that holds report.md, report.html, report.xml and report.json.
    value: ${{ steps.gate.outputs.reports }}

runs:
  using: composite
  steps:
    # Into the job's own Python, where an application under test finds its dependencies.
    - id: install
      shell: bash
      env:
        EXTRAS: ${{ inputs.extras }}
      run: python -m pip install --quiet "$GITHUB_ACTION_PATH${EXTRAS:+[$EXTRAS]}"
    - uses: actions/cache/restore@v5
      with:
        path: ${{ inputs.working-directory }}/.evalflow
        key: evalflow-${{ inputs.key }}-${{ github.run_id }}-${{ github.run_attempt }}
        restore-keys: evalflow-${{ inputs.key }}-
    - id: gate
      shell: bash
      working-directory: ${{ inputs.working-directory }}
      env:
        ARGS: ${{ inputs.args }}
        BASE: ${{ inputs.base }}
      run: |
        reports=$(mktemp -d "$RUNNER_TEMP/evalflow.XXXXXX")
        depth=$([ "$(git rev-parse --is-shallow-repository)" = true ] && echo --depth=1 || true)
        git fetch --no-tags $depth origin "+refs/heads/$BASE:refs/remotes/origin/$BASE"
        set -f
        code=0
        evalflow eval --baseline-ref "origin/$BASE" $ARGS \
          --markdown "$reports/report.md" --html "$reports/report.html" \
          --junit "$reports/report.xml" --json "$reports/report.json" || code=$?
        echo "exit-code=$code" >>"$GITHUB_OUTPUT"
        echo "reports=$reports" >>"$GITHUB_OUTPUT"
    # Saved before the job fails, so that a red run's paid replies are kept too.
    - uses: actions/cache/save@v5
      with:
        path: ${{ inputs.working-directory }}/.evalflow
        key: evalflow-${{ inputs.key }}-${{ github.run_id }}-${{ github.run_attempt }}
    - id: comment
      if: inputs.comment == 'true'
      shell: bash
      env:
        GITHUB_TOKEN: ${{ inputs.github-token }}
        KEY: ${{ inputs.key }}
        REPORTS: ${{ steps.gate.outputs.reports }}
      run: evalflow comment "$REPORTS/report.md" --key "$KEY" || echo "::warning::The comment could not be posted."
    - id: verdict
      shell: bash
      env:
        CODE: ${{ steps.gate.outputs.exit-code }}
      run: exit "${CODE:-2}"
