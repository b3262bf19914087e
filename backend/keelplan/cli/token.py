"""`keelplan token`: API tokens."""

from datetime import timedelta
from typing import Annotated

import typer

from keelplan.cli.output import JsonFlag, print_json
from keelplan.cli.store import AirportCodes, print_table, stored
from keelplan.service.accounts.grants import describe_roles, one_role, roles_of
from keelplan.service.accounts.schemas import TokenOut
from keelplan.service.accounts.tokens import create_token, list_tokens, revoke_token, token_status
from keelplan.service.api.roles import Role
from keelplan.service.refusals import NotFound
from keelplan.service.store.columns import now

app = typer.Typer(help="Create, list and revoke API tokens.", no_args_is_help=True)


@app.command()
def create(
    name: Annotated[str, typer.Argument(help="What will use the token.")],
    role: Annotated[Role, typer.Option(help="What it may do.")] = "viewer",
    airport: AirportCodes = None,
    days: Annotated[
        int | None, typer.Option(min=1, max=36500, help="Expire after this many days.")
    ] = None,
) -> None:
    """Print a new token. Only its hash is kept, so it cannot be shown again."""
    expires_at = now() + timedelta(days=days) if days else None
    with stored() as session:
        _, secret = create_token(session, name, one_role(role, airport or ()), expires_at)
    print(secret)


@app.command("list")
def list_(as_json: JsonFlag = False) -> None:
    """List the tokens, with their roles and whether they still work."""
    with stored() as session:
        tokens = list_tokens(session).items
    if as_json:
        print_json({"tokens": [TokenOut.of(token).model_dump(mode="json") for token in tokens]})
        return
    print_table(
        ("Id", "Name", "Roles", "Expires", "Status"),
        (
            (
                token.id,
                token.name,
                describe_roles(roles_of(token.grants)),
                token.expires_at.date() if token.expires_at else "never",
                token_status(token),
            )
            for token in tokens
        ),
    )


@app.command()
def revoke(
    token: Annotated[str, typer.Argument(help="Its id, or a name for every token of that name.")],
) -> None:
    """Stop a token from working, at once."""
    with stored() as session:
        tokens = list_tokens(session).items
        chosen = [one for one in tokens if str(one.id) == token] or [
            one for one in tokens if one.name == token
        ]
        if not chosen:
            message = f"There is no token {token!r}. `keelplan token list` shows them all."
            raise NotFound.single("unknown_token", message)
        for one in chosen:
            revoke_token(session, one)
    typer.echo(f"Revoked token {', '.join(str(one.id) for one in chosen)}.", err=True)
