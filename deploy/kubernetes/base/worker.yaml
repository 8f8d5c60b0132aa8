# Workers give way to any pod of ordinary priority, the coordinator and the study among them. A cluster's autoscaler
# adds no node for a pod below -10.
apiVersion: scheduling.k8s.io/v1
kind: PriorityClass
metadata:
  name: mombo-worker
value: -5
preemptionPolicy: Never
description: mombo's workers, which hand their work back when they are stopped.
---
# No `replicas`: it starts with one, and applying it again leaves what `kubectl scale` or the autoscaler has set.
apiVersion: apps/v1
kind: Deployment
metadata:
  name: worker
spec:
  # Workers may fill the nodes, with more of them waiting. A new revision then has room only once the old one has gone.
  strategy:
    rollingUpdate: {maxSurge: 0, maxUnavailable: 100%}
  selector:
    matchLabels: {app.kubernetes.io/name: mombo, app.kubernetes.io/component: worker}
  template:
    metadata:
      labels: {app.kubernetes.io/name: mombo, app.kubernetes.io/component: worker}
    spec:
      priorityClassName: mombo-worker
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
          # Small enough to share a node of two cores with the system, the coordinator and the study.
          resources:
            requests: {cpu: 500m, memory: 512Mi}
            limits: {cpu: 1, memory: 1Gi}
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: {drop: [ALL]}
          volumeMounts:
            - {name: tokens, mountPath: /etc/mombo, readOnly: true}
      volumes:
        - name: tokens
          secret: {secretName: tokens}
