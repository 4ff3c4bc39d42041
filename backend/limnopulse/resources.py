"""Where the frontend, the manual and the migrations are: in an installed wheel, or a checkout."""

from pathlib import Path

_PACKAGE = Path(__file__).parent
_ROOT = _PACKAGE if (_PACKAGE / "frontend").is_dir() else _PACKAGE.parents[1]

FRONTEND_DIR = _ROOT / "frontend"
DOCS_DIR = _ROOT / "docs"
MIGRATIONS_DIR = _ROOT / "migrations"
