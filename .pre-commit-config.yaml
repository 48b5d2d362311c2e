# The project's own linters, at the versions that `make lint` installs into .venv.
repos:
  - repo: local
    hooks:
      - {id: ruff-check, name: ruff check, entry: .venv/bin/ruff check, language: system, types: [python]}
      - {id: ruff-format, name: ruff format, entry: .venv/bin/ruff format, language: system, types: [python]}
      - {id: mypy, name: mypy, entry: .venv/bin/mypy, language: system, types: [python], pass_filenames: false}
      - {id: sqlfluff, name: sqlfluff, entry: .venv/bin/sqlfluff lint, language: system, files: ^sql/.*\.sql$}
      - id: lint-imports
        name: order of imports
        entry: .venv/bin/lint-imports
        language: system
        types: [python]
        pass_filenames: false
