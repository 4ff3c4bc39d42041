"""`limnopulse users` and `limnopulse tokens`. They work on the database, and need no token."""

import sys
from contextlib import AbstractContextManager
from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from limnopulse.cli.serve import DataDir
from limnopulse.errors import InputError

if TYPE_CHECKING:
    from sqlalchemy import Engine

    from limnopulse.services.people.tokens import Owner

users_app = typer.Typer(help="Add people, and give them roles.", no_args_is_help=True)
tokens_app = typer.Typer(help="Make, list and revoke tokens.", no_args_is_help=True)

Name = Annotated[str, typer.Argument(help="The name that the person signs in with.")]
OfUser = Annotated[str | None, typer.Option(help="The person whom the token acts as.")]
OfSite = Annotated[str | None, typer.Option(help="The slug of the site that it may upload to.")]


class RoleChoice(StrEnum):
    VIEWER = "viewer"
    EDITOR = "editor"
    ADMIN = "admin"
    NONE = "none"


def register(app: typer.Typer) -> None:
    app.add_typer(users_app, name="users")
    app.add_typer(tokens_app, name="tokens")


@users_app.command("add")
def add_user(
    name: Name,
    server_admin: Annotated[
        bool, typer.Option("--server-admin", help="May do everything, at every site.")
    ] = False,
    data_dir: DataDir = None,
) -> None:
    """Add a person. The password is asked for, or read from standard input."""
    from limnopulse.services.people import users

    password = _read_password()
    with _database(data_dir) as db:
        user = users.create_user(db, name, password, server_admin=server_admin)
    next_step = f" Give them a site with `limnopulse users role {user.name} SLUG viewer`."
    typer.echo(f"Added {user.name}.{'' if server_admin else next_step}")


@users_app.command("list")
def list_users(data_dir: DataDir = None) -> None:
    """List everyone, with their roles."""
    from limnopulse.services.people import users

    with _database(data_dir) as db:
        everyone = users.list_users(db)
    for user, roles in everyone:
        facts = ["disabled"] * user.disabled + ["server admin"] * user.server_admin
        facts += [f"{role} of {slug}" for slug, role in roles.items()]
        typer.echo(f"{user.name}\t{', '.join(facts) or 'no role'}")
    if not everyone:
        typer.echo("Nobody yet. Start with `limnopulse users add NAME --server-admin`.", err=True)


@users_app.command("password")
def set_password(name: Name, data_dir: DataDir = None) -> None:
    """Set a new password, which is asked for or read from standard input."""
    from limnopulse.services.people import users

    password = _read_password()
    with _database(data_dir) as db:
        user = users.change_user(db, name, password=password)
    typer.echo(f"{user.name} has a new password, and is signed out everywhere.")


@users_app.command("change")
def change_user(
    name: Name,
    server_admin: Annotated[
        bool | None, typer.Option(help="Make or unmake a server admin.", show_default=False)
    ] = None,
    disabled: Annotated[
        bool | None,
        typer.Option("--disable/--enable", help="Shut out, or let back in.", show_default=False),
    ] = None,
    data_dir: DataDir = None,
) -> None:
    """Disable or enable a person, or make them a server admin."""
    from limnopulse.services.people import users

    if server_admin is None and disabled is None:
        raise InputError("Give --disable, --enable, --server-admin or --no-server-admin.")
    with _database(data_dir) as db:
        user = users.change_user(db, name, server_admin=server_admin, disabled=disabled)
    state, rank = "disabled" if user.disabled else "enabled", "a" if user.server_admin else "no"
    typer.echo(f"{user.name} is {state}, and {rank} server admin.")


@users_app.command("role")
def set_role(name: Name, slug: str, role: RoleChoice, data_dir: DataDir = None) -> None:
    """Give a person a role at a site; `none` takes it away."""
    from limnopulse.services.access import OPERATOR, Role
    from limnopulse.services.people import users
    from limnopulse.services.sites import registry

    with _database(data_dir) as db:
        site = registry.get_site(db, OPERATOR, slug)
        new = None if role is RoleChoice.NONE else Role(role)
        user = users.set_role(db, OPERATOR, site, name, new)
    typer.echo(f"The role of {user.name} at {slug} is now {role}.")


@tokens_app.command("add")
def add_token(
    name: Annotated[str, typer.Argument(help="What the token is for.")],
    user: OfUser = None,
    site: OfSite = None,
    data_dir: DataDir = None,
) -> None:
    """Make a person's token or a site's upload token, and print it this once."""
    from limnopulse.services.people import tokens

    with _database(data_dir) as db:
        typer.echo(tokens.create_token(db, _owner(db, user, site), name)[1])


@tokens_app.command("list")
def list_tokens(user: OfUser = None, site: OfSite = None, data_dir: DataDir = None) -> None:
    """List a person's or a site's tokens: id, the day it was made, and name."""
    from limnopulse.services.people import tokens

    with _database(data_dir) as db:
        for token in tokens.list_tokens(db, _owner(db, user, site)):
            typer.echo(f"{token.id}\t{token.created_at:%Y-%m-%d}\t{token.name}")


@tokens_app.command("revoke")
def revoke_token(
    token_id: Annotated[int, typer.Argument(min=1, max=2**31 - 1, help="From `tokens list`.")],
    user: OfUser = None,
    site: OfSite = None,
    data_dir: DataDir = None,
) -> None:
    """End a token at once."""
    from limnopulse.services.people import tokens

    with _database(data_dir) as db:
        tokens.revoke_token(db, _owner(db, user, site), token_id)
    typer.echo(f"Token {token_id} is revoked.")


def _database(data_dir: Path | None) -> AbstractContextManager["Engine"]:
    from limnopulse.hosting.parts import open_database

    return open_database(data_dir)


def _owner(db: "Engine", user: str | None, site: str | None) -> "Owner":
    from limnopulse.services import access
    from limnopulse.services.people import users
    from limnopulse.services.sites import registry

    if user and not site:
        return users.get_user(db, user)
    if site and not user:
        return registry.get_site(db, access.OPERATOR, site)
    raise InputError("Say whose token it is, with either --user NAME or --site SLUG.")


def _read_password() -> str:
    """Never an argument, which the shell's history and the list of processes would show."""
    if sys.stdin.isatty():
        return typer.prompt("Password", hide_input=True, confirmation_prompt=True)
    return sys.stdin.readline().rstrip("\r\n")
