# The hook runs the versions of ruff and mypy that pyproject.toml pins.
repos:
  - repo: local
    hooks:
      - id: lint
        name: ruff and mypy
        entry: python dev.py lint
        language: python
        types: [python]
        pass_filenames: false
