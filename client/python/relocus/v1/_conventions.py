"""What the client and the server agree on beside the messages, as in proto/conventions.h."""

import re
import socket

# A caller may send one. The server ends every call that it answers with one.
REQUEST_ID = "x-request-id"
# gRPC's own trailer. The server sends -1 where trying again cannot help.
PUSHBACK = "grpc-retry-pushback-ms"
AUTHORIZATION = "authorization"
BEARER = "Bearer "


def is_header_word(text: object) -> bool:
    """Whether the text can be a token or an id."""
    return isinstance(text, str) and re.fullmatch("[!-~]+", text) is not None


def is_local(address: str) -> bool:
    """Whether what is sent to this HOST:PORT or gRPC target surely stays on this machine."""
    if address.startswith(("unix:", "unix-abstract:")):
        return True
    host = address.removeprefix("dns:///").rsplit(":", 1)[0]
    try:
        return host in ("localhost", "[::1]") or socket.inet_pton(socket.AF_INET, host)[0] == 127
    except OSError:
        return False
