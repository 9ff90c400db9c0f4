"""The client's exceptions. An order whose call raises one must not be let through."""


class PlimsollError(Exception):
    """A call has failed. `code` is gRPC's name for the status, such as "NOT_FOUND"."""

    def __init__(self, code: str, message: str) -> None:
        super().__init__(code, message)
        self.code = code
        self.message = message

    def __str__(self) -> str:
        return self.message


class BadRequest(PlimsollError):
    """The request is wrong, and has changed nothing. The message starts with the field at fault."""


class Denied(PlimsollError):
    """The token is missing, unknown or of another role."""


class NoAnswer(PlimsollError):
    """The retries have run out. A change may have been made: send it again under the same id."""
