"""Tokens and passes."""

from sqlalchemy import (
    Column,
    DateTime,
    ForeignKey,
    Identity,
    Integer,
    LargeBinary,
    Table,
    Text,
    UniqueConstraint,
)

from limnopulse.store.tables.columns import metadata, now, required

tokens = Table(
    "tokens",
    metadata,
    Column("id", Integer, Identity(), primary_key=True),
    required("name", Text),
    required("sha256", LargeBinary, unique=True),
    now("created_at"),
    # Set if the token may only upload, and only to this site.
    Column("site_id", Integer, ForeignKey("sites.id")),
    UniqueConstraint("site_id", "name", postgresql_nulls_not_distinct=True),
)

# Sign-in codes and browser sessions. Each ends with the token that it came from.
passes = Table(
    "passes",
    metadata,
    Column("sha256", LargeBinary, primary_key=True),
    required("kind", Text),
    Column("token_id", Integer, ForeignKey("tokens.id", ondelete="CASCADE"), nullable=False),
    required("expires_at", DateTime(timezone=True)),
)
