"""A program on a pseudo-terminal, as a user has it."""

import os
import pty
import re
import select
import subprocess
import termios

from harness import TIED


class Terminal:
    def __init__(self, words, columns=200, **options):
        self.screen, other = pty.openpty()
        termios.tcsetwinsize(other, (200, columns))
        self.process = subprocess.Popen([*TIED, "setsid", "--ctty", *words], stdin=other,
                                        stdout=other, stderr=other, **options)
        os.close(other)

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.process.kill()
        self.process.wait()
        os.close(self.screen)

    def type(self, keys):
        os.write(self.screen, keys.encode())

    def read(self, until=None):
        """Up to that pattern, or to the end. The limit only ends a test that has failed."""
        text = b""
        while until is None or not re.search(until.encode(), text):
            assert select.select([self.screen], [], [], 120)[0], text
            try:
                text += os.read(self.screen, 65536)
            except OSError:
                assert until is None, text
                break
        return text.decode().replace("\r", "")
