"""`keelplan user`: the people who sign in."""

import sys
from typing import Annotated

import typer
from sqlalchemy.orm import Session

from keelplan.cli.output import JsonFlag, print_json
from keelplan.cli.store import AirportCodes, print_table, stored
from keelplan.service.accounts import users
from keelplan.service.accounts.grants import ALL_AIRPORTS, describe_roles, one_role, roles_of
from keelplan.service.accounts.passwords import set_password
from keelplan.service.accounts.schemas import UserOut
from keelplan.service.accounts.sign_ins import create_link, revoke_sign_ins
from keelplan.service.accounts.tables import UserRow
from keelplan.service.airports.service import get_airport
from keelplan.service.api.roles import Role
from keelplan.service.settings import Settings

app = typer.Typer(help="Manage users, their roles and their sign-ins.", no_args_is_help=True)
UserName = Annotated[str, typer.Argument(help="A name or an e-mail address.")]
Port = Annotated[
    int, typer.Option(help="The site's port, for the link. KEELPLAN_PUBLIC_URL overrides it.")
]
_USUAL_PORT = 8000


@app.command()
def create(
    name: UserName,
    role: Annotated[Role, typer.Option(help="What they may do.")] = "viewer",
    airport: AirportCodes = None,
    port: Port = _USUAL_PORT,
) -> None:
    """Add a user, and print a one-time link with which they sign in and choose a password."""
    with stored() as session:
        user = users.create_user(session, name, one_role(role, airport or ()))
        address = _link(session, user, port)
    print(address)


@app.command("list")
def list_(as_json: JsonFlag = False) -> None:
    """List the users and their roles."""
    with stored() as session:
        found = [UserOut.of(user) for user in users.list_users(session).items]
    if as_json:
        print_json({"users": [user.model_dump(mode="json") for user in found]})
    else:
        rows = ((user.name, describe_roles(user.roles), user.status) for user in found)
        print_table(("Name", "Roles", "Status"), rows)


@app.command()
def grant(
    name: UserName,
    role: Annotated[Role, typer.Option(help="What they may do.")],
    airport: AirportCodes = None,
) -> None:
    """Give a user a role, in place of the one that they have there."""
    _set_role(name, role, airport)


@app.command()
def revoke(name: UserName, airport: AirportCodes = None) -> None:
    """Take away a user's role at the named airports, or with none named, all their roles."""
    if airport:
        _set_role(name, None, airport)
        return
    with stored() as session:
        users.edit_user(session, users.get_user(session, name), roles={})


@app.command()
def link(name: UserName, port: Port = _USUAL_PORT) -> None:
    """Print a one-time sign-in link, for someone who has forgotten their password."""
    with stored() as session:
        address = _link(session, users.get_user(session, name), port)
    print(address)


@app.command()
def password(name: UserName) -> None:
    """Set a password, typed at a prompt or piped in, and sign the user out everywhere."""
    if sys.stdin.isatty():
        typed = typer.prompt("New password", hide_input=True, confirmation_prompt=True, err=True)
    else:
        typed = sys.stdin.readline().rstrip("\r\n")
    with stored() as session:
        set_password(session, users.get_user(session, name), typed)


@app.command("sign-out")
def sign_out(name: UserName) -> None:
    """Sign a user out of every browser, and void their unused links."""
    with stored() as session:
        revoke_sign_ins(session, users.get_user(session, name))


@app.command()
def disable(name: UserName) -> None:
    """Sign a user out and keep them out, but keep their roles."""
    with stored() as session:
        users.edit_user(session, users.get_user(session, name), disabled=True)


@app.command()
def enable(name: UserName) -> None:
    """Let a disabled user sign in again."""
    with stored() as session:
        users.edit_user(session, users.get_user(session, name), disabled=False)


@app.command()
def delete(name: UserName) -> None:
    """Delete a user. The change log keeps their name."""
    with stored() as session:
        users.delete_user(session, users.get_user(session, name))


def _set_role(name: str, role: Role | None, airports: list[str] | None) -> None:
    with stored() as session:
        user = users.get_user(session, name)
        for code in [get_airport(session, code).code for code in airports or ()] or [ALL_AIRPORTS]:
            users.set_role_at(session, user, code, role)
        roles = describe_roles(roles_of(user.grants))
    typer.echo(f"{user.name}: {roles}", err=True)


def _link(session: Session, user: UserRow, port: int) -> str:
    return create_link(session, user, Settings.load().public_url or f"http://127.0.0.1:{port}")
