"""Routes for users, tokens and signing in."""

from fastapi import APIRouter

from keelplan.accounts.routes import callers, members, tokens, users

root_router = callers.root_router
router = APIRouter(tags=["accounts"])
for module in (callers, users, members, tokens):
    router.include_router(module.router)
