"""Random secrets for tokens, sign-ins and links."""

import hashlib
import secrets


def new_secret(prefix: str = "") -> str:
    return prefix + secrets.token_urlsafe(32)


def digest(secret: str) -> str:
    """A fast hash is enough: 256 random bits cannot be guessed, as a password can."""
    return hashlib.sha256(secret.encode(errors="replace")).hexdigest()
