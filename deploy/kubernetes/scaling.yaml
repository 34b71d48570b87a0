apiVersion: autoscaling/v2
kind: HorizontalPodAutoscaler
metadata:
  name: relocus
spec:
  scaleTargetRef: {apiVersion: apps/v1, kind: Deployment, name: relocus}
  minReplicas: 2
  maxReplicas: 10
  metrics:
    - type: Resource
      resource:
        name: cpu
        target: {type: Utilization, averageUtilization: 70}
---
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: relocus
spec:
  maxUnavailable: 1
  selector:
    matchLabels: {app: relocus}
