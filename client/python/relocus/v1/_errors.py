"""How a call failed, and whether another try may help."""

import grpc

from relocus.v1._conventions import PUSHBACK, REQUEST_ID

Trailers = tuple[tuple[str, str | bytes], ...]


class CallError(grpc.RpcError):  # type: ignore[misc]  # grpcio comes without types.
    """Unlike gRPC's own errors it holds nothing of the call, so it can be pickled."""

    def __init__(self, code: grpc.StatusCode, details: str, trailers: Trailers = ()) -> None:
        super().__init__(code, details, trailers)
        self._code, self._details, self._trailers = code, details, trailers

    def code(self) -> grpc.StatusCode:
        return self._code

    def details(self) -> str:
        return self._details

    def trailing_metadata(self) -> Trailers:
        return self._trailers

    def __str__(self) -> str:
        return f"{self._code.name}: {self._details}"


def cancelled() -> CallError:
    return CallError(grpc.StatusCode.CANCELLED, "the client was closed")


def failure_of(call: grpc.Call) -> CallError:
    """The server marks its own answers. Any other failure is the connection's or a proxy's."""
    code, details = call.code(), call.details() or ""
    trailers = tuple((key, value) for key, value in call.trailing_metadata() or ())
    vague = (grpc.StatusCode.CANCELLED, grpc.StatusCode.INTERNAL, grpc.StatusCode.UNKNOWN)
    if code in vague and REQUEST_ID not in dict(trailers):
        return CallError(grpc.StatusCode.UNAVAILABLE, f"the connection broke: {details}", trailers)
    return CallError(code, details, trailers)


def is_down(error: CallError) -> bool:
    return error.code() is grpc.StatusCode.UNAVAILABLE


def worth_retrying(error: CallError) -> bool:
    if error.code() is not grpc.StatusCode.RESOURCE_EXHAUSTED:
        return is_down(error)
    pushback = str(dict(error.trailing_metadata()).get(PUSHBACK, ""))
    return not (pushback.startswith("-") or "larger than max" in error.details())
