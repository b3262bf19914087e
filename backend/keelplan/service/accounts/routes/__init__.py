"""Routes for users, tokens and signing in."""

from keelplan.service.accounts.routes import callers, members, tokens, users

root_router = callers.root_router
routers = [module.router for module in (callers, users, members, tokens)]
