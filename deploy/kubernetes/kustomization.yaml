apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
resources:
  - deployment.yaml
  - service.yaml
  - autoscaler.yaml
  - disruption-budget.yaml
images:
  # Build the Dockerfile, push it, and name it here.
  - name: truesize
    newName: registry.example.com/truesize
    newTag: latest
configMapGenerator:
  # Keys and AWS credentials go in a Secret of the same name.
  - name: truesize
    literals:
      - TRUESIZE_ORIGIN=s3://my-images/originals
      - TRUESIZE_CACHE=s3://my-cache/truesize
      - AWS_REGION=eu-west-1
