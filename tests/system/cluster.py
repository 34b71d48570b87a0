"""Real servers behind one DNS name, and HAProxy with the shipped configuration before them."""

import contextlib
import os
import signal
import socket
import struct
import subprocess
import threading

from harness import SOURCE, TIED

HOSTS = ["127.0.0.2", "127.0.0.3"]


class Names(contextlib.AbstractContextManager):
    """A DNS server. Any question for an IPv4 address gets `hosts`, and any other gets nothing."""

    def __init__(self, hosts):
        self.hosts = hosts
        self.listener = socket.socket(type=socket.SOCK_DGRAM)
        self.listener.bind(("127.0.0.1", 0))
        self.address = f"127.0.0.1:{self.listener.getsockname()[1]}"
        threading.Thread(target=self.serve, daemon=True).start()

    def __exit__(self, *_):
        self.listener.close()

    def serve(self):
        with contextlib.suppress(OSError):
            while True:
                query, asker = self.listener.recvfrom(512)
                question = query[12:query.index(0, 12) + 5]
                hosts = self.hosts if question.endswith(b"\0\1\0\1") else []
                records = [b"\xc0\x0c\0\1\0\1\0\0\0\x05\0\4" + socket.inet_aton(host)
                           for host in hosts]
                head = query[:2] + struct.pack(">5H", 0x8180, 1, len(hosts), 0, 0)
                self.listener.sendto(head + question + b"".join(records), asker)


class Proxy(contextlib.AbstractContextManager):
    """Listens on 127.0.0.1, at the replicas' port. `wrapper` is a command that starts it."""

    def __init__(self, names, port, wrapper=()):
        self.address = f"127.0.0.1:{port}"
        self.process = subprocess.Popen(
            [*TIED, *wrapper, "prlimit", "--nofile=1024", "/usr/sbin/haproxy", "-db", "-f",
             SOURCE / "deploy/haproxy.cfg"],
            env={**os.environ, "PROXY_LISTEN": self.address, "PROXY_DNS": names.address,
                 "PROXY_REPLICAS": f"relocus:{port}"}, stderr=subprocess.DEVNULL)

    def __exit__(self, *_):
        self.process.kill()  # The worker follows its master.
        self.process.wait()


@contextlib.contextmanager
def frozen(server):
    server.process.send_signal(signal.SIGSTOP)
    try:
        yield
    finally:
        server.process.send_signal(signal.SIGCONT)
