"""People, roles, tokens and passes."""

import sqlalchemy as sa

from limnopulse.store.tables.columns import Instant, metadata, now, required, serial_id, site_id

# Never deleted or renamed, because uploads and edits name who made them.
users = sa.Table(
    "users",
    metadata,
    serial_id(),
    required("name", sa.Text, unique=True),
    required("password_hash", sa.Text),
    required("server_admin", sa.Boolean),
    required("disabled", sa.Boolean, server_default="false"),
    now("created_at"),
)

members = sa.Table(
    "members",
    metadata,
    sa.Column("user_id", sa.Integer, sa.ForeignKey("users.id"), nullable=False),
    site_id(),
    required("role", sa.Text),
    sa.PrimaryKeyConstraint("user_id", "site_id"),
)

sign_in_attempts = sa.Table(
    "sign_in_attempts",
    metadata,
    # Hashed, because people type their password into the wrong field.
    required("name_sha256", sa.LargeBinary),
    required("address", sa.Text),
    required("succeeded", sa.Boolean),
    now("made_at"),
)

# A token with neither a site nor a person is the server's own.
tokens = sa.Table(
    "tokens",
    metadata,
    serial_id(),
    required("name", sa.Text),
    required("sha256", sa.LargeBinary, unique=True),
    now("created_at"),
    # Set if the token may only upload, and only to this site.
    sa.Column("site_id", sa.Integer, sa.ForeignKey("sites.id")),
    # Set if the token acts as this person.
    sa.Column("user_id", sa.Integer, sa.ForeignKey("users.id")),
    sa.UniqueConstraint("site_id", "user_id", "name", postgresql_nulls_not_distinct=True),
    sa.CheckConstraint("site_id IS NULL OR user_id IS NULL", "tokens_one_scope"),
)

# Sign-in codes and browser sessions. Each is a person's, or ends with the token that it came from.
passes = sa.Table(
    "passes",
    metadata,
    sa.Column("sha256", sa.LargeBinary, primary_key=True),
    required("kind", sa.Text),
    sa.Column("token_id", sa.Integer, sa.ForeignKey("tokens.id", ondelete="CASCADE")),
    required("expires_at", Instant),
    sa.Column("user_id", sa.Integer, sa.ForeignKey("users.id")),
    sa.CheckConstraint("num_nonnulls(token_id, user_id) = 1", "passes_one_holder"),
)
