"""People, roles, tokens and passes."""

from sqlalchemy import (
    Boolean,
    CheckConstraint,
    Column,
    ForeignKey,
    Integer,
    LargeBinary,
    PrimaryKeyConstraint,
    Table,
    Text,
    UniqueConstraint,
)

from limnopulse.store.tables.columns import Instant, metadata, now, required, serial_id, site_id

# Never deleted or renamed, because uploads and edits name who made them.
users = Table(
    "users",
    metadata,
    serial_id(),
    required("name", Text, unique=True),
    required("password_hash", Text),
    required("server_admin", Boolean),
    required("disabled", Boolean, server_default="false"),
    now("created_at"),
)

members = Table(
    "members",
    metadata,
    Column("user_id", Integer, ForeignKey("users.id"), nullable=False),
    site_id(),
    required("role", Text),
    PrimaryKeyConstraint("user_id", "site_id"),
)

sign_in_attempts = Table(
    "sign_in_attempts",
    metadata,
    # Hashed, because people type their password into the wrong field.
    required("name_sha256", LargeBinary),
    required("address", Text),
    required("succeeded", Boolean),
    now("made_at"),
)

# A token with neither a site nor a person is the server's own.
tokens = Table(
    "tokens",
    metadata,
    serial_id(),
    required("name", Text),
    required("sha256", LargeBinary, unique=True),
    now("created_at"),
    # Set if the token may only upload, and only to this site.
    Column("site_id", Integer, ForeignKey("sites.id")),
    # Set if the token acts as this person.
    Column("user_id", Integer, ForeignKey("users.id")),
    UniqueConstraint("site_id", "user_id", "name", postgresql_nulls_not_distinct=True),
    CheckConstraint("site_id IS NULL OR user_id IS NULL", "tokens_one_scope"),
)

# Sign-in codes and browser sessions. Each is a person's, or ends with the token that it came from.
passes = Table(
    "passes",
    metadata,
    Column("sha256", LargeBinary, primary_key=True),
    required("kind", Text),
    Column("token_id", Integer, ForeignKey("tokens.id", ondelete="CASCADE")),
    required("expires_at", Instant),
    Column("user_id", Integer, ForeignKey("users.id")),
    CheckConstraint("num_nonnulls(token_id, user_id) = 1", "passes_one_holder"),
)
