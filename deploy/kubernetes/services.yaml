# One address. It spreads connections, not calls, which suits many callers.
apiVersion: v1
kind: Service
metadata:
  name: relocus
spec:
  selector: {app: relocus}
  ports:
    - {name: grpc, port: 50051, targetPort: grpc, appProtocol: grpc}
---
# An address for each replica, for callers that spread their own calls: relocus-replicas:50051.
apiVersion: v1
kind: Service
metadata:
  name: relocus-replicas
spec:
  clusterIP: None
  selector: {app: relocus}
  ports:
    - {name: grpc, port: 50051, targetPort: grpc, appProtocol: grpc}
    - {name: metrics, port: 9090, targetPort: metrics}
