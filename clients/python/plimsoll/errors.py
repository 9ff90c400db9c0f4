"""Never let an order through on any of these."""


class PlimsollError(Exception):
    """`code` is gRPC's name for the status, such as "NOT_FOUND"."""

    def __init__(self, code: str, message: str) -> None:
        super().__init__(code, message)
        self.code = code
        self.message = message

    def __str__(self) -> str:
        return self.message


class BadRequest(PlimsollError):
    """Nothing has changed. The message starts with the field at fault."""


class Denied(PlimsollError):
    """The token is missing, unknown or of another role."""


class NoAnswer(PlimsollError):
    """The retries have run out. A change may have been made: send it again under the same id."""
