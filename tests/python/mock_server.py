"""A gRPC server on loopback that answers as a test tells it to."""

import threading
from concurrent.futures import ThreadPoolExecutor

import grpc
from harness import pb

MARK = ("x-request-id", "mock")  # With this trailer, a failure is the server's own.


def answer(objective=1):
    def reply(context):
        return [pb.SolveResponse(objective=objective)]
    return reply


def refuse(code, details="refused", *trailers):
    def reply(context):
        context.set_trailing_metadata(trailers)
        context.abort(grpc.StatusCode[code], details)
    return reply


def stream(*updates, then=None):
    """Sends a SolveUpdate for each dictionary, and ends with the reply `then`."""
    def reply(context):
        yield from (pb.SolveUpdate(**update) for update in updates)
        if then:
            yield from then(context)
    return reply


def hold(release):
    """Answers once the event is set."""
    def reply(context):
        assert release.wait(300)
        return answer()(context)
    return reply


class Mock(grpc.GenericRpcHandler):
    """Gives each call, of any method, the next of `replies`. The last one repeats."""

    def __init__(self, *replies):
        self.replies = replies
        self.calls = []  # The headers of each, with its "method", "request" and "timeout".
        self.lock = threading.Lock()
        self.server = grpc.server(ThreadPoolExecutor(8), [self])
        self.address = f"127.0.0.1:{self.server.add_insecure_port('127.0.0.1:0')}"
        self.server.start()

    def service(self, details):
        def handle(request, context):
            with self.lock:
                reply = self.replies[min(len(self.calls), len(self.replies) - 1)]
                self.calls.append({**dict(details.invocation_metadata), "method": details.method,
                                   "request": request, "timeout": context.time_remaining()})
            for message in reply(context):
                yield message.SerializeToString()
        return grpc.unary_stream_rpc_method_handler(handle)

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.server.stop(0).wait()
