"""Why a service turned a request down. The command line exits 2; HTTP answers with `status`."""

from keelplan.notices import InputError


class Refusal(InputError):
    status = 422
    retry_after_seconds: int | None = None


class NotSignedIn(Refusal):
    status = 401


class Forbidden(Refusal):
    status = 403


class NotFound(Refusal):
    status = 404


class Conflict(Refusal):
    status = 409


class Outdated(Refusal):
    """The record has changed since the caller read it."""

    status = 412


class TooLarge(Refusal):
    status = 413


class TooMany(Refusal):
    status = 429


class Unavailable(Refusal):
    status = 503
