name: evalflow
description: Gate a pull request against its base, and comment with the verdict.
branding: {icon: check-circle, color: green}

inputs:
  working-directory:
    description: The folder that holds evalflow.yaml.
    default: .
  args:
    description: More flags for `evalflow eval`, split at spaces, such as `--tag smoke`.
    default: ""
  base:
    description: The branch that is compared with. By default the pull request's base.
    default: ${{ github.base_ref || github.event.merge_group.base_ref || github.event.repository.default_branch }}
  against:
    description: >-
      "true" also runs the base's own prompt and code, with `--against`, so that no baseline file is
      needed. Otherwise the base's baseline file decides, with `--baseline-ref`.
    default: "false"
  accept-relaxed-label:
    description: The pull request label that sets `--accept-relaxed`.
    default: evalflow-accept-relaxed
  python:
    description: >-
      The Python that has your application's packages: a path from `working-directory`, such as
      `.venv/bin/python`, or a command, such as `poetry run python`. Its packages are not changed.
    default: python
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
    # evalflow gets an environment of its own, which also sees the application's packages. So pip
    # adds only what is missing or does not fit, and adds it there.
    - id: install
      shell: bash
      working-directory: ${{ inputs.working-directory }}
      env:
        APP_PYTHON: ${{ inputs.python }}
        EXTRAS: ${{ inputs.extras }}
      run: |
        set -f
        if [ -f "$APP_PYTHON" ]; then command=("$APP_PYTHON"); else command=(${APP_PYTHON:-python}); fi
        if ! python=$("${command[@]}" -c 'import sys; assert sys.version_info >= (3, 11); sys.stdout.write(sys.executable)'); then
          echo "::error title=evalflow::The python input is not Python 3.11 or newer. Give a path from working-directory, or a command."
          exit 2
        fi
        cd "$(mktemp -d "$RUNNER_TEMP/evalflow.XXXXXX")"
        unset PIP_USER PIP_TARGET PIP_PREFIX PIP_ROOT PIP_PYTHON
        "$python" - "$GITHUB_ACTION_PATH${EXTRAS:+[$EXTRAS]}" <<'PYTHON'
        import importlib.metadata, importlib.util, os, shutil, site, subprocess, sys, sysconfig, venv
        from pathlib import Path

        home = Path("environment").absolute()
        venv.create(home, symlinks=os.name != "nt")
        paths = sysconfig.get_paths("venv", vars={"base": str(home), "platbase": str(home)})
        sites = [*site.getsitepackages(), site.getusersitepackages()]
        theirs = [folder for folder in sys.path if folder in sites]
        # addsitedir also reads the .pth files there, which editable installs rely on.
        lines = [f"import site; site.addsitedir({folder!a})\n" for folder in theirs]
        Path(paths["purelib"], "application.pth").write_text("".join(lines))

        def versions(folders):
            found = list(importlib.metadata.distributions(path=folders))
            return {package.name: package.version for package in reversed(found)}

        def run(*arguments):
            python = Path(paths["scripts"], "python.exe" if os.name == "nt" else "python")
            if subprocess.run([python, "-m", *arguments], stdin=subprocess.DEVNULL).returncode:
                sys.exit("::error title=evalflow::evalflow could not be installed. The cause is above.")

        if not importlib.util.find_spec("pip"):
            run("ensurepip")
        run("pip", "install", "--quiet", sys.argv[1])

        ours = versions([paths["purelib"]])
        for name, version in versions(theirs).items():
            if ours.get(name, version) != version:
                print(
                    f"::warning title=evalflow::evalflow cannot use your {name} {version}, so python targets"
                    f" and plugins run with {ours[name]}. To test with your version, use a command target."
                )

        # Only the command goes on the path: the job's `python` and `pip` stay its own.
        commands = Path("commands").absolute()
        commands.mkdir()
        shutil.copy(Path(paths["scripts"], "evalflow.exe" if os.name == "nt" else "evalflow"), commands)
        with open(os.environ["GITHUB_PATH"], "a", encoding="utf-8") as file:
            print(commands, file=file)
        PYTHON
    - uses: actions/cache/restore@v5
      with:
        path: ${{ inputs.working-directory }}/.evalflow
        key: evalflow-${{ inputs.key }}-${{ github.run_id }}-${{ github.run_attempt }}
        restore-keys: evalflow-${{ inputs.key }}-
    # A key cannot be written twice, so the models are saved again only when they have changed.
    - uses: actions/cache/restore@v5
      id: models
      with:
        path: |
          ~/.cache/huggingface/hub
          ~/.cache/huggingface/assets
        key: models-evalflow-${{ inputs.key }}-
        restore-keys: models-evalflow-${{ inputs.key }}-
    - id: gate
      shell: bash
      working-directory: ${{ inputs.working-directory }}
      env:
        ARGS: ${{ inputs.args }}
        AGAINST: ${{ inputs.against }}
        BASE: ${{ inputs.base }}
        BEFORE: ${{ github.event.before }}
        HAS_LABEL: ${{ contains(github.event.pull_request.labels.*.name, inputs.accept-relaxed-label) }}
        QUEUE_BRANCH: ${{ github.event.merge_group.base_ref }}
        QUEUE_BASE: ${{ github.event.merge_group.base_sha }}
      run: |
        if [ "$AGAINST" != true ] && [ "$AGAINST" != false ]; then
          echo '::error title=evalflow::The against input must be "true" or "false". Name a branch with the base input.'
          exit 2
        fi
        set -f
        given() {
          for word in $ARGS; do
            if [ "${word%%=*}" = "$1" ]; then return 0; fi
          done
          return 1
        }
        reports=$(mktemp -d "$RUNNER_TEMP/evalflow.XXXXXX")
        shallow=$(git rev-parse --is-shallow-repository)
        fetch() {
          if [ "$shallow" = true ]; then git fetch --no-tags --depth="$1" origin "$2"; else git fetch --no-tags origin "$2"; fi
        }
        fetch_history() {
          if [ "$shallow" = true ]; then git fetch --no-tags --unshallow origin "$@"; else git fetch --no-tags origin "$@"; fi
        }
        branch=${BASE#refs/heads/}
        fetch 1 "+refs/heads/$branch:refs/remotes/origin/$branch"
        base="origin/$branch"
        head=$(git rev-parse HEAD)
        accept=$HAS_LABEL
        afresh=false
        if [ "${GITHUB_RUN_ATTEMPT:-1}" -gt 1 ]; then afresh=true; fi
        # Compare with the commit that this code builds on. The branch may have moved on since.
        # A queue and a push have no labels, so what is relaxed is settled on the pull request.
        if [ "$head" = "$GITHUB_SHA" ]; then
          if [ "$GITHUB_EVENT_NAME" = pull_request ] && [ "$GITHUB_BASE_REF" = "$branch" ] && [[ "$GITHUB_REF" = refs/pull/*/merge ]]; then
            fetch 2 "$GITHUB_SHA"
            base=$(git rev-parse --short "$GITHUB_SHA^1")
          elif [ "$QUEUE_BRANCH" = "refs/heads/$branch" ]; then
            fetch 1 "$QUEUE_BASE"
            base=$(git rev-parse --short "$QUEUE_BASE")
            accept=true
          elif [ "$GITHUB_EVENT_NAME" = push ] && [ "$GITHUB_REF" = "refs/heads/$branch" ]; then
            base=$(git rev-parse --short HEAD)
            # BEFORE is all zeros on a branch's first push.
            if [ "$AGAINST" = true ] && [ -n "${BEFORE//0/}" ]; then
              fetch 1 "$BEFORE"
              base=$(git rev-parse --short "$BEFORE")
            fi
            accept=true
          elif [ "$AGAINST" = true ] && [ "$GITHUB_REF" = "refs/heads/$branch" ] && [[ "$GITHUB_EVENT_NAME" =~ ^(schedule|workflow_dispatch)$ ]]; then
            base=$(git rev-parse --short HEAD)
            afresh=true
          fi
        fi
        flags=(--baseline-ref "$base")
        if given --against; then
          fetch_history "$head"
          flags=()
        elif given --baseline-ref; then
          flags=()
        elif [ "$AGAINST" = true ]; then
          git merge-base --is-ancestor "$base" HEAD || fetch 50 "$head"
          git merge-base --is-ancestor "$base" HEAD || fetch_history "$head" "$(git rev-parse "$base")"
          if parted=$(git merge-base "$base" HEAD); then base=$(git rev-parse --short "$parted"); fi
          flags=(--against "$base")
          # The file decides if there is no other system to run: the base is this commit, or has no
          # project yet. With --against, a file that the job left here would count as a change.
          if [ "$parted" = "$head" ] || { [ -f evalflow.yaml ] && ! git cat-file -e "$base:./evalflow.yaml" 2>/dev/null; }; then
            flags=(--baseline-ref "$base")
            if given --baseline || given --no-baseline; then flags=(); fi
          fi
        fi
        if [ "$accept" = true ]; then flags+=(--accept-relaxed); fi
        if [ "$afresh" = true ] && ! given --offline; then flags+=(--no-cache); fi
        code=0
        evalflow eval "${flags[@]}" $ARGS \
          --markdown "$reports/report.md" --html "$reports/report.html" \
          --junit "$reports/report.xml" --json "$reports/report.json" || code=$?
        echo "exit-code=$code" >>"$GITHUB_OUTPUT"
        echo "reports=$reports" >>"$GITHUB_OUTPUT"
    # Saved before the job fails, so that a red run's paid replies are kept too.
    - uses: actions/cache/save@v5
      with:
        path: ${{ inputs.working-directory }}/.evalflow
        key: evalflow-${{ inputs.key }}-${{ github.run_id }}-${{ github.run_attempt }}
    - id: downloaded
      shell: bash
      env:
        KEY: ${{ inputs.key }}
      run: |
        files=$(find ~/.cache/huggingface/hub -path '*/snapshots/*' 2>/dev/null | sort || true)
        if [ -n "$files" ]; then echo "key=models-evalflow-$KEY-$(echo "$files" | git hash-object --stdin)" >>"$GITHUB_OUTPUT"; fi
    - uses: actions/cache/save@v5
      if: steps.downloaded.outputs.key && steps.downloaded.outputs.key != steps.models.outputs.cache-matched-key
      with:
        path: |
          ~/.cache/huggingface/hub
          ~/.cache/huggingface/assets
        key: ${{ steps.downloaded.outputs.key }}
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
