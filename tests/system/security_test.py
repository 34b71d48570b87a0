"""TLS, mutual TLS and bearer tokens, between the command line and a real server."""

import subprocess
import unittest

import grpc
from harness import BUILD, SOURCE, Server, certify, folder, relocus, tiny

FILES = folder()
EXAMPLE = SOURCE / "examples/two_shifts.json"
TOKEN = "s3cr3t-of-the-test"


def identity(name):
    return "--tls-cert", FILES / f"{name}.pem", "--tls-key", FILES / f"{name}.key"


def solve(server, *flags, env=None):
    return relocus("solve", EXAMPLE, "--server", server.address, "--retry-for", 0, *flags, env=env)


certify(FILES, "ca")
certify(FILES, "stranger")
certify(FILES, "server", "-CA", "ca.pem", "-CAkey", "ca.key", "-addext",
        "subjectAltName=IP:127.0.0.1,DNS:relocus.test")
certify(FILES, "client", "-CA", "ca.pem", "-CAkey", "ca.key")
(FILES / "tokens").write_text(f"# Two callers.\r\nother\r\n\r\n{TOKEN}\r\n")
(FILES / "token").write_text(TOKEN + "\n")
TRUST = "--tls-ca", FILES / "ca.pem"


class Security(unittest.TestCase):
    def test_tls_needs_the_right_authority_and_name(self):
        with Server(*identity("server")) as server:
            self.assertEqual(solve(server, *TRUST).returncode, 0)
            self.assertEqual(solve(server, *TRUST, "--tls-name", "relocus.test").returncode, 0)
            self.assertEqual(solve(server, env={"RELOCUS_CLIENT_TLS_CA": TRUST[1]}).returncode, 0)
            for flags in [(), ("--tls",), ("--tls-ca", FILES / "stranger.pem"),
                          (*TRUST, "--tls-name", "other.test")]:
                self.assertEqual(solve(server, *flags).returncode, 4, flags)

    def test_mutual_tls_admits_only_known_clients(self):
        with Server(*identity("server"), "--tls-client-ca", FILES / "ca.pem",
                    "--token-file", FILES / "tokens") as server:
            known = *TRUST, "--token-file", FILES / "token"
            self.assertEqual(solve(server, *known, *identity("client")).returncode, 0)
            self.assertEqual(solve(server, *known, *identity("stranger")).returncode, 4)
            self.assertEqual(solve(server, *known).returncode, 4)

    def test_only_health_is_open_without_the_token(self):
        with Server("--token-file", FILES / "tokens") as server:
            self.assertTrue(server.serving())
            self.assertEqual(solve(server, "--token-file", FILES / "token").returncode, 0)
            self.assertIn("UNAUTHENTICATED", solve(server).stderr)
            methods = [f"/relocus.v1.SolverService/{name}" for name in
                       ("Solve", "SolveWithProgress", "Evaluate", "ListSolvers")]
            reflection = "/grpc.reflection.v1alpha.ServerReflection/ServerReflectionInfo"

            def call(method, token):
                metadata = [("authorization", token)] if token else []
                message = b"\x3a\x01*" if method == reflection else tiny().SerializeToString()
                return [*server.channel.unary_stream(method)(message, metadata=metadata)]

            for method in [*methods, reflection]:
                for token in ("", "Bearer ", TOKEN, f"Bearer {TOKEN[:-1]}", f"Bearer {TOKEN * 2}"):
                    with self.subTest(method), self.assertRaises(grpc.RpcError) as refusal:
                        call(method, token)
                    self.assertEqual(refusal.exception.code(), grpc.StatusCode.UNAUTHENTICATED)
            self.assertIn(b"relocus.v1.SolverService", call(reflection, f"bearer {TOKEN}")[0])
        self.assertNotIn(TOKEN[:-1], server.banner + "".join(server.log))

    def test_settings_that_cannot_be_safe_stop_the_server_before_it_listens(self):
        for flags, cause in [
                (("--listen", "192.0.2.1:1", "--token-file", FILES / "tokens"), "unencrypted"),
                (("--token-file", "/dev/null"), "--token-file"),
                (("--tls-client-ca", FILES / "ca.pem"), "--tls-cert"),
                (("--tls-cert", FILES / "tokens", "--tls-key", FILES / "ca.key"), "PEM"),
                (("--listen", "127.0.0.1:0", "--tls-cert", FILES / "server.pem", "--tls-key",
                  FILES / "ca.key"), "do not match")]:
            run = subprocess.run([BUILD / "bin/relocus-server", *flags], capture_output=True,
                                 text=True, timeout=60)
            self.assertNotEqual(run.returncode, 0)
            self.assertIn(cause, run.stderr)


if __name__ == "__main__":
    unittest.main()
