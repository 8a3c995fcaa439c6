apiVersion: autoscaling/v2
kind: HorizontalPodAutoscaler
metadata:
  name: truesize
spec:
  scaleTargetRef:
    apiVersion: apps/v1
    kind: Deployment
    name: truesize
  minReplicas: 2
  maxReplicas: 20
  metrics:
    - type: Resource
      resource:
        name: cpu
        target:
          type: Utilization
          averageUtilization: 65
