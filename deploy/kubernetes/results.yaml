# Holds a study's volume for `kubectl cp`, which needs a running pod with tar in it.
apiVersion: v1
kind: Pod
metadata:
  name: results
  namespace: mombo
spec:
  restartPolicy: Never
  automountServiceAccountToken: false
  terminationGracePeriodSeconds: 1
  securityContext:
    runAsNonRoot: true
    runAsUser: 65532
    seccompProfile: {type: RuntimeDefault}
  containers:
    - name: results
      image: docker.io/library/busybox:1.37
      command: [sleep, "3600"]
      resources:
        requests: {cpu: 10m}
        limits: {cpu: 500m, memory: 64Mi}
      securityContext:
        allowPrivilegeEscalation: false
        readOnlyRootFilesystem: true
        capabilities: {drop: [ALL]}
      volumeMounts:
        - {name: results, mountPath: /results, readOnly: true}
  volumes:
    - name: results
      persistentVolumeClaim: {claimName: results}
