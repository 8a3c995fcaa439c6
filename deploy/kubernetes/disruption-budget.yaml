apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: truesize
spec:
  maxUnavailable: 1
  selector:
    matchLabels:
      app: truesize
