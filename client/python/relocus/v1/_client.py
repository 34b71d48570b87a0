"""The Python counterpart of relocus/client.h."""

import math
import numbers
import threading
import time
from collections.abc import Callable, Iterable
from typing import Any, TypeVar

import grpc
from google.protobuf.message import Message
from google.protobuf.wrappers_pb2 import Int32Value, StringValue

from relocus.v1 import _channels
from relocus.v1._conventions import REQUEST_ID, is_header_word
from relocus.v1._errors import CallError, cancelled, failure_of
from relocus.v1._ratchet import Ratchet
from relocus.v1._replicas import Replicas
from relocus.v1.service_pb2 import (EvaluateRequest, EvaluateResponse, ListSolversRequest,
                                    ListSolversResponse, Progress, SolveRequest, SolveResponse,
                                    SolveUpdate)

SERVICE = "relocus.v1.SolverService"
SERVING = 1
# gRPC's clock overflows on a deadline centuries away, and then ends the call at once.
LONGEST_TIMEOUT = 1e9

Answer = TypeVar("Answer")
Response = TypeVar("Response", bound=Message)


class Client:
    """A client of one or more Relocus servers. It connects on the first call, and is thread-safe.

        with Client(["a.example:50051", "b.example:50051"], tls=True, token=token) as client:
            try:
                response = client.solve(request, timeout=10, on_progress=lambda p: print(p.gap))
            except grpc.RpcError as error:
                print(error.code(), error.details())

    Calls block, and raise a `grpc.RpcError` with the server's `code()` and `details()`. An instance
    with no plan is not an error: see `SolveResponse.outcome`. KeyboardInterrupt cancels a call,
    which frees the server's worker. Every call takes these two:

    - `timeout`: seconds until it fails with DEADLINE_EXCEEDED, retries included. A search stops
      shortly before, so as to answer with its best plan in time.
    - `request_id`: its name in the server's log, one word of printable ASCII.

    Args:
        addresses: HOST:PORT or any gRPC target, or several. A call goes to the one with the fewest
            calls under way, and the addresses of a DNS name take turns.
        tls: Whether to encrypt.
        ca_pem: The authorities to trust, as the content of a PEM file. By default, gRPC's own.
        certificate_pem: This client's certificate, for mutual TLS.
        key_pem: The key of that certificate.
        server_name: The name in the server's certificate, if not that of its host.
        token: A bearer token. Without TLS it is sent only within this machine.
        allow_cleartext_token: Send the token to other machines without TLS too.
        retry_for: A call that finds a replica full or down, or loses it midway, starts again on
            the next. When all have failed it backs off and goes round again, until the waits add
            up to this many seconds.

    Raises:
        ValueError: For options that cannot work.
    """

    def __init__(self, addresses: str | Iterable[str], *, tls: bool = False,
                 ca_pem: str | bytes | None = None, certificate_pem: str | bytes | None = None,
                 key_pem: str | bytes | None = None, server_name: str | None = None,
                 token: str | None = None, allow_cleartext_token: bool = False,
                 retry_for: float = 5.0) -> None:
        self._addresses = _channels.targets(addresses)
        self._retry_for = _seconds("retry_for", retry_for)
        if self._retry_for < 0:
            raise ValueError("retry_for: must not be negative")
        secure = _channels.credentials(tls, ca_pem, certificate_pem, key_pem, server_name)
        self._headers = _channels.authorization(token, self._addresses,
                                                may_leave=tls or allow_cleartext_token)
        self._channels = [_channels.open_channel(address, secure, server_name)
                          for address in self._addresses]
        self._closed = threading.Event()
        self._replicas = Replicas(len(self._channels), self._closed)

    def solve(self, request: SolveRequest, *,
              on_progress: Callable[[Progress], object] | None = None,
              timeout: float | None = None, request_id: str | None = None) -> SolveResponse:
        """Finds a plan, and proves how far from the best it can be.

        `on_progress` is called on this thread, and the search does not wait for it. What it is
        shown never gets worse, even if the call starts again on another replica. If it raises,
        the call is cancelled and the exception passes on. A cancelled call has no response: to
        keep its best plan, set `options.stream_solutions` and save `Progress.best`.
        """
        payload = _serialized(request, SolveRequest)
        if on_progress is None:
            return self._unary("Solve", payload, SolveResponse, timeout, request_id)
        if not callable(on_progress):
            raise TypeError("on_progress: must be a function that takes a Progress")
        ratchet, show = Ratchet(), on_progress

        def follow(call: grpc.Call) -> SolveResponse | CallError:
            result: SolveResponse | None = None
            while True:  # To the end even after the result, or the server would see a cancellation.
                try:  # Not around `show`: an RpcError from there is not this call's.
                    update: SolveUpdate = next(call)
                except StopIteration:
                    return result or CallError(grpc.StatusCode.UNAVAILABLE,
                                               "the stream ended without a result")
                except grpc.RpcError:
                    return result or failure_of(call)
                if update.HasField("result"):
                    result = update.result
                if update.HasField("progress") and ratchet.admits(update.progress):
                    show(update.progress)

        return self._call(
            lambda channel: channel.unary_stream(f"/{SERVICE}/SolveWithProgress",
                                                 response_deserializer=SolveUpdate.FromString),
            payload, follow, self._retry_for, timeout, request_id)

    def evaluate(self, request: EvaluateRequest, *, timeout: float | None = None,
                 request_id: str | None = None) -> EvaluateResponse:
        """Prices a plan that you bring, and says which rules it breaks."""
        return self._unary("Evaluate", _serialized(request, EvaluateRequest), EvaluateResponse,
                           timeout, request_id)

    def list_solvers(self, *, timeout: float | None = None,
                     request_id: str | None = None) -> ListSolversResponse:
        """The solvers of each problem."""
        return self._unary("ListSolvers", ListSolversRequest().SerializeToString(),
                           ListSolversResponse, timeout, request_id)

    def check_health(self, *, timeout: float | None = None, request_id: str | None = None) -> None:
        """Raises unless a server answers that it is serving. It asks each address at most once."""
        def judge(call: grpc.Call) -> CallError | None:
            state: Int32Value | CallError = _awaited(call)
            if isinstance(state, CallError):
                return state
            if state.value != SERVING:
                return CallError(grpc.StatusCode.UNAVAILABLE, "the server is not serving")
            return None

        # On the wire, the messages of grpc.health.v1 are these two wrappers. Using them keeps the
        # package from clashing with a program's own copy of the health protos.
        self._call(
            lambda channel: channel.unary_unary("/grpc.health.v1.Health/Check",
                                                response_deserializer=Int32Value.FromString).future,
            StringValue(value=SERVICE).SerializeToString(), judge, 0, timeout, request_id)

    def close(self) -> None:
        """Closes the connections. Calls under way, on any thread, end with CANCELLED."""
        self._closed.set()
        for channel in self._channels:
            channel.close()

    def __enter__(self) -> "Client":
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def __repr__(self) -> str:
        return f"<relocus.v1.Client of {', '.join(self._addresses)}>"

    def _unary(self, method: str, payload: bytes, kind: type[Response], timeout: float | None,
               request_id: str | None) -> Response:
        finish: Callable[[grpc.Call], Response | CallError] = _awaited
        return self._call(
            lambda channel: channel.unary_unary(f"/{SERVICE}/{method}",
                                                response_deserializer=kind.FromString).future,
            payload, finish, self._retry_for, timeout, request_id)

    def _call(self, method: Callable[[grpc.Channel], Any], payload: bytes,
              finish: Callable[[grpc.Call], Answer | CallError], patience: float,
              timeout: float | None, request_id: str | None) -> Answer:
        """`method` gives what starts the call without blocking, and `finish` waits for its end."""
        if self._closed.is_set():
            raise ValueError("the client is closed")
        if request_id and not is_header_word(request_id):
            raise ValueError("request_id: must be one word of printable ASCII")
        headers = self._headers + ([(REQUEST_ID, request_id)] if request_id else [])
        seconds = math.inf if timeout is None else _seconds("timeout", timeout)
        deadline = time.monotonic() + seconds

        def attempt(replica: int) -> Answer | CallError:
            left = max(deadline - time.monotonic(), 0) if seconds < LONGEST_TIMEOUT else None
            try:
                call = method(self._channels[replica])(payload, timeout=left, metadata=headers)
            except ValueError:  # gRPC's word for a channel that another thread has just closed.
                if not self._closed.is_set():
                    raise
                return cancelled()
            try:
                result = finish(call)
            finally:
                call.cancel()  # Does nothing to a call that has ended.
            failed = isinstance(result, CallError)
            return cancelled() if failed and self._closed.is_set() else result

        return self._replicas.call(patience, deadline, attempt)


def _awaited(call: "grpc.Future[Response]") -> Response | CallError:
    if call.code() is not grpc.StatusCode.OK:
        return failure_of(call)
    response: Response | None = call.result()
    if response is None:
        return CallError(grpc.StatusCode.UNAVAILABLE, "the call ended without a result")
    return response


def _serialized(request: Message, kind: type[Message]) -> bytes:
    """Once for all attempts. The server could misread another message's bytes as its own."""
    if not isinstance(request, kind):
        raise TypeError(f"request: must be a {kind.__name__}, not {type(request).__name__}")
    return request.SerializeToString()


def _seconds(name: str, value: object) -> float:
    if not isinstance(value, numbers.Real) or math.isnan(value):
        raise ValueError(f"{name}: must be a number of seconds")
    return float(value)
