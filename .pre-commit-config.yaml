# Install it with `.venv/bin/pre-commit install`. The tools are the versions that ./run-tests has installed.
repos:
  - repo: local
    hooks:
      - id: ruff-check
        name: ruff check
        entry: .venv/bin/ruff check --fix --force-exclude
        language: system
        types: [python]
      - id: ruff-format
        name: ruff format
        entry: .venv/bin/ruff format --force-exclude
        language: system
        types: [python]
      - id: mypy
        name: mypy
        entry: .venv/bin/mypy
        language: system
        files: ^xtrace/
        pass_filenames: false
      - id: import-linter
        name: import-linter
        entry: .venv/bin/lint-imports
        language: system
        files: ^xtrace/
        pass_filenames: false
      - id: manual
        name: the manual's links
        entry: .venv/bin/mkdocs build
        language: system
        files: \.md$
        pass_filenames: false
