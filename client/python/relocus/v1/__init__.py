"""The service's messages and stubs, and a client, for programs that build their own requests.

    from relocus.v1 import Client, instance_pb2, service_pb2

    request = service_pb2.SolveRequest()
    request.instance.space.vectors.dimension = 1
    request.instance.space.vectors.coordinates.extend([0, 4, 10, 12])
    request.instance.steps.append(instance_pb2.Step(clients=range(4), sites=range(4)))
    request.instance.dynamic_k_median.k = 2
    with Client("127.0.0.1:50051") as client:
        response = client.solve(request, timeout=60)
    print(response.solution.steps[0].facilities, response.objective)

It needs grpcio and protobuf, and neither pandas nor NumPy.
"""

from relocus.v1 import instance_pb2, service_pb2, service_pb2_grpc, solution_pb2
from relocus.v1._client import Client

__all__ = ["Client", "instance_pb2", "service_pb2", "service_pb2_grpc", "solution_pb2"]
