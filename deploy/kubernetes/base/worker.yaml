# No `replicas`: it starts with one, and applying it again leaves what `kubectl scale` or the autoscaler has set.
apiVersion: apps/v1
kind: Deployment
metadata:
  name: worker
spec:
  selector:
    matchLabels: {app.kubernetes.io/name: mombo, app.kubernetes.io/component: worker}
  template:
    metadata:
      labels: {app.kubernetes.io/name: mombo, app.kubernetes.io/component: worker}
    spec:
      automountServiceAccountToken: false
      enableServiceLinks: false
      securityContext:
        runAsNonRoot: true
        runAsUser: 65532
        runAsGroup: 65532
        fsGroup: 65532
        seccompProfile: {type: RuntimeDefault}
      containers:
        # No probe: it listens on nothing, and the coordinator takes the work from one that hangs.
        - name: worker
          image: mombo
          args:
            - worker
            - --coordinator=http://coordinator:7878
            - --token-file=/etc/mombo/token
            - --threads=$(CPUS)
            - --log=json
          env:
            - name: CPUS
              valueFrom:
                resourceFieldRef: {resource: limits.cpu}
          resources:
            requests: {cpu: 2, memory: 1Gi}
            limits: {cpu: 2, memory: 1Gi}
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: {drop: [ALL]}
          volumeMounts:
            - {name: tokens, mountPath: /etc/mombo, readOnly: true}
      volumes:
        - name: tokens
          secret: {secretName: tokens}
