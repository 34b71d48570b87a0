"""Checks a client's options, and opens its channels with the settings of client/client.cc."""

from collections.abc import Iterable

import grpc

from relocus.v1._conventions import AUTHORIZATION, BEARER, is_header_word, is_local

SETTINGS: dict[str, int | str] = {
    "grpc.max_receive_message_length": -1,
    "grpc.lb_policy_name": "round_robin",
    "grpc.initial_reconnect_backoff_ms": 100,
    "grpc.max_reconnect_backoff_ms": 1000,
    "grpc.dns_min_time_between_resolutions_ms": 1000,
    # A search is silent, and so is a server that is frozen or has vanished. Pings tell them apart.
    "grpc.keepalive_time_ms": 6000,
    "grpc.keepalive_timeout_ms": 3000,
    "grpc.min_reconnect_backoff_ms": 3000,  # How long a new connection may take.
    "grpc.http2.max_pings_without_data": 0,
}


def targets(addresses: str | Iterable[str]) -> list[str]:
    listed = list(addresses) if isinstance(addresses, Iterable) else []
    if isinstance(addresses, str):
        listed = [addresses]
    if not listed or not all(isinstance(address, str) and address for address in listed):
        raise ValueError("addresses: needs at least one, and each is a text such as HOST:PORT")
    return listed


def _pem(name: str, content: str | bytes | None) -> bytes | None:
    if not content:
        return None
    data = content.encode() if isinstance(content, str) else content
    if not isinstance(data, bytes) or b"-----BEGIN " not in data:
        raise ValueError(f"{name}: must be the content of a PEM file, not its path")
    return data


def credentials(tls: bool, ca_pem: str | bytes | None, certificate_pem: str | bytes | None,
                key_pem: str | bytes | None,
                server_name: str | None) -> "grpc.ChannelCredentials | None":
    """None for a connection in clear."""
    if not tls:
        if ca_pem or certificate_pem or key_pem or server_name:
            raise ValueError("tls: must be set for certificates to be used")
        return None
    if bool(certificate_pem) != bool(key_pem):
        raise ValueError("certificate_pem: a client's certificate and key_pem go together")
    if server_name and not is_header_word(server_name):
        raise ValueError("server_name: must be one word of printable ASCII")
    return grpc.ssl_channel_credentials(_pem("ca_pem", ca_pem), _pem("key_pem", key_pem),
                                        _pem("certificate_pem", certificate_pem))


def authorization(token: str | None, addresses: list[str],
                  may_leave: bool) -> list[tuple[str, str]]:
    """The headers that carry the token. No message here may quote it."""
    if not token:
        return []
    if not is_header_word(token):
        raise ValueError("token: must be one word of printable ASCII")
    if not (may_leave or all(map(is_local, addresses))):
        raise ValueError("token: would leave this machine unencrypted; "
                         "set tls, or allow_cleartext_token")
    return [(AUTHORIZATION, BEARER + token)]


def open_channel(address: str, secure: "grpc.ChannelCredentials | None",
                 server_name: str | None) -> grpc.Channel:
    settings = dict(SETTINGS)
    if is_local(address):  # A proxy from the environment would reach its own loopback, not ours.
        settings["grpc.enable_http_proxy"] = 0
    if server_name:
        settings["grpc.ssl_target_name_override"] = server_name
    if secure is None:
        return grpc.insecure_channel(address, list(settings.items()))
    return grpc.secure_channel(address, secure, list(settings.items()))
