"""What gRPC's specifications ask of a server: reflection, refusals and compression."""

import gzip
import socket
import struct
import unittest
import zlib

import grpc
import h2.config
import h2.connection
import h2.events
from google.protobuf import descriptor_pb2, descriptor_pool, empty_pb2, message_factory
from harness import Server, tiny, until

SERVICE = "/relocus.v1.SolverService/"
METHODS = ["Solve", "SolveWithProgress", "Evaluate", "ListSolvers"]
HEALTH = "/grpc.health.v1.Health/Check"
REFLECTION = "/grpc.reflection.v1alpha.ServerReflection/ServerReflectionInfo"
OK, UNIMPLEMENTED = "0", "12"


def status_of(server, path, message, encoding="identity", compressed=False, missing=0):
    """Makes a call in plain HTTP/2, as no gRPC library would."""
    host, port = server.address.split(":")
    peer = h2.connection.H2Connection(h2.config.H2Configuration(validate_outbound_headers=False))
    peer.initiate_connection()
    peer.send_headers(1, {":method": "POST", ":scheme": "http", ":path": path, ":authority": host,
                          "te": "trailers", "content-type": "application/grpc",
                          "grpc-encoding": encoding}.items())
    peer.send_data(1, struct.pack(">?I", compressed, len(message) + missing) + message, True)
    with socket.create_connection((host, port), timeout=60) as line:
        while True:
            line.sendall(peer.data_to_send())
            data = line.recv(1 << 16)
            assert data, "the server hung up"
            for event in peer.receive_data(data):
                if status := dict(getattr(event, "headers", [])).get(b"grpc-status"):
                    return status.decode()
                if isinstance(event, h2.events.StreamReset):
                    return "reset"


def fields(message, number):
    parsed = empty_pb2.Empty.FromString(message)
    return [field.data for field in parsed.UnknownFields() if field.field_number == number]


def reflect(server, number, text, method=REFLECTION):
    """Asks with that field of a ServerReflectionRequest."""
    question = bytes([number << 3 | 2, len(text)]) + text
    return next(server.channel.stream_stream(method)(iter([question])))


class Protocol(unittest.TestCase):
    def test_reflection_describes_every_service_that_it_lists(self):
        with Server() as server:
            names = [fields(service, 1)[0]
                     for service in fields(fields(reflect(server, 7, b"*"), 6)[0], 1)]
            self.assertLessEqual({b"grpc.health.v1.Health", b"relocus.v1.SolverService"}, {*names})
            files = {}
            for name in names:
                answer, = fields(reflect(server, 4, name), 4)
                file = files[name] = descriptor_pb2.FileDescriptorProto.FromString(
                    fields(answer, 1)[0])
                self.assertEqual(f"{file.package}.{file.service[0].name}", name.decode())

            # A tool can make the call from that description alone.
            pool = descriptor_pool.DescriptorPool()
            pool.Add(files[b"grpc.health.v1.Health"])
            check = pool.FindServiceByName("grpc.health.v1.Health").methods_by_name["Check"]
            ask, answer = map(message_factory.MessageFactory(pool).GetPrototype,
                              (check.input_type, check.output_type))
            got = server.channel.unary_unary(HEALTH, ask.SerializeToString, answer.FromString)(
                ask(service="relocus.v1.SolverService"))
            self.assertEqual(str(got), "status: SERVING\n")

    def test_reflection_answers_each_kind_of_question_in_both_versions(self):
        with Server() as server:
            for method in REFLECTION, REFLECTION.replace("v1alpha", "v1"):
                answer = reflect(server, 3, b"relocus/v1/service.proto", method)
                self.assertEqual(fields(fields(answer, 2)[0], 3), [b"relocus/v1/service.proto"])
                files = [*map(descriptor_pb2.FileDescriptorProto.FromString,
                              fields(fields(answer, 4)[0], 1))]
                self.assertCountEqual([file.name for file in files[1:]],
                                      {name for file in files for name in file.dependency})
            self.assertTrue(fields(reflect(server, 4, b"relocus.v1.SolverService.Solve"), 4))
            extensions, = fields(reflect(server, 6, b"relocus.v1.Step"), 5)
            self.assertEqual(extensions, b"\x0a\x0frelocus.v1.Step")
            for number, code in (3, 5), (4, 5), (5, 5), (6, 5), (9, 12):
                self.assertEqual(fields(fields(reflect(server, number, b"no"), 7)[0], 1), [code])
            converse = server.channel.stream_stream(REFLECTION)
            self.assertEqual(len([*converse(iter([b"\x3a\x00"] * 3))]), 3)
            for question in b"\xff", b"\x3a\x00" * 10_000:
                self.assertEqual(converse(iter([question])).code(),
                                 grpc.StatusCode.INVALID_ARGUMENT)
            self.assertEqual(status_of(server, SERVICE + "Guess", b""), UNIMPLEMENTED)

    def test_an_oversized_request_is_refused_for_good_and_is_logged_and_counted(self):
        with Server("--max-request", "1M", "--metrics", "127.0.0.1:0") as server:
            for method in METHODS:
                for size in (1 << 20) + 1, 20 << 20:
                    call = server.channel.unary_stream(SERVICE + method)(bytes(size))
                    self.assertEqual(call.code(), grpc.StatusCode.RESOURCE_EXHAUSTED)
                    self.assertIn(f"has {size} bytes, which is larger than max", call.details())
                    self.assertIn(("grpc-retry-pushback-ms", "-1"), call.trailing_metadata())
                self.assertIn(f'{{code="RESOURCE_EXHAUSTED",method="{method}"}} 2',
                              server.metrics())
            at_the_limit = server.channel.unary_stream(SERVICE + "Solve")(bytes(1 << 20))
            self.assertEqual(at_the_limit.code(), grpc.StatusCode.INVALID_ARGUMENT)
        self.assertEqual([(call["code"], call["request_bytes"]) for call in server.calls()[:2]],
                         [("RESOURCE_EXHAUSTED", (1 << 20) + 1), ("RESOURCE_EXHAUSTED", 20 << 20)])

    def test_a_request_that_is_cut_short_is_not_taken_for_an_empty_one(self):
        with Server() as server:
            self.assertNotEqual(status_of(server, SERVICE + "Solve", b"\x0a\x00", missing=9), OK)
            call, = until(server.calls)
        self.assertIn("did not arrive whole", call["error"])

    def test_only_a_compression_that_is_not_supported_is_unimplemented(self):
        request = tiny().SerializeToString()
        with Server() as server:
            for path in [*(SERVICE + method for method in METHODS), HEALTH, REFLECTION]:
                for encoding in "snappy", "zstd":
                    self.assertEqual(status_of(server, path, request, encoding, True),
                                     UNIMPLEMENTED, path)
            solve = SERVICE + "Solve"
            self.assertEqual(status_of(server, solve, gzip.compress(request), "gzip", True), OK)
            self.assertEqual(status_of(server, solve, zlib.compress(request), "deflate", True), OK)
            self.assertEqual(status_of(server, solve, request, "gzip"), OK)
            self.assertEqual(status_of(server, HEALTH, b"", "gzip"), OK)
            self.assertEqual(status_of(server, HEALTH, gzip.compress(b""), "gzip", True),
                             UNIMPLEMENTED)
        self.assertEqual([call["code"] for call in server.calls()],
                         ["UNIMPLEMENTED"] * 8 + ["OK"] * 3)

    def test_a_header_that_grpc_complains_of_forges_no_log_line(self):
        with Server() as server:
            status_of(server, HEALTH, b"", 'a\n{"code":"OK"}\x1b')
        line, = server.log
        self.assertRegex(line, r'^gRPC: "[ -~]*grpc-encoding[ -~]*"$')


if __name__ == "__main__":
    unittest.main()
