"""Celery's own table, which is in this database when there is no Redis."""

from sqlalchemy import Connection, text


def drop_delivered(connection: Connection) -> None:
    """Celery's SQL transport hides a delivered message but never deletes it."""
    if connection.scalar(text("SELECT to_regclass('kombu_message')")):
        connection.execute(text("DELETE FROM kombu_message WHERE NOT visible"))
