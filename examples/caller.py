#!/usr/bin/python3
"""Asks where one van should wait among four towns on a road: caller.py HOST:PORT

It needs grpcio and protobuf, and the contract's modules on its path:

    protoc -I proto --python_out=. --grpc_out=. \\
        --plugin=protoc-gen-grpc=/usr/bin/grpc_python_plugin proto/relocus/v1/*.proto
"""

import sys

import grpc
from relocus.v1 import service_pb2, service_pb2_grpc

KILOMETRES = [0, 4, 10, 12]
CALLS = [5, 3, 4, 3]


def main(address: str) -> None:
    towns = range(len(KILOMETRES))
    request = service_pb2.SolveRequest(instance={
        "space": {"vectors": {"dimension": 1, "coordinates": KILOMETRES}},
        "steps": [{"clients": towns, "demands": CALLS, "sites": towns}],
        "dynamic_k_median": {"k": 1},
    })
    with grpc.insecure_channel(address, [("grpc.max_receive_message_length", -1)]) as channel:
        response = service_pb2_grpc.SolverServiceStub(channel).Solve(request, timeout=60)
    site = response.solution.steps[0].facilities[0]
    print(f"Wait at kilometre {KILOMETRES[site]}, at a cost of {response.objective:g}.")


if __name__ == "__main__":
    main(sys.argv[1])
