"""Where the frontend and the migrations are: inside an installed wheel, or in a checkout."""

from pathlib import Path

_PACKAGE = Path(__file__).parent
_ROOT = _PACKAGE if (_PACKAGE / "frontend").is_dir() else _PACKAGE.parents[1]

FRONTEND_DIR = _ROOT / "frontend"
MIGRATIONS_DIR = _ROOT / "migrations"
