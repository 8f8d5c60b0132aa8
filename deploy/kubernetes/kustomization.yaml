# Yours to edit: name your image, and choose the parts.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
resources:
  - base
  - study
  # - autoscale
images:
  - name: mombo
    newName: registry.example.com/mombo
    newTag: 0.2.0
