apiVersion: v1
kind: PersistentVolumeClaim
metadata:
  name: results
spec:
  accessModes: [ReadWriteOnce]
  resources:
    requests: {storage: 5Gi}
---
apiVersion: batch/v1
kind: Job
metadata:
  name: study
spec:
  # A new pod goes on where the last one stopped. Status 2 is a mistake in the plan, which no retry mends.
  backoffLimit: 6
  podFailurePolicy:
    rules:
      - action: Ignore
        onPodConditions: [{type: DisruptionTarget, status: "True"}]
      - action: FailJob
        onExitCodes: {operator: In, values: [2]}
  template:
    metadata:
      labels: {app.kubernetes.io/name: mombo, app.kubernetes.io/component: study}
    spec:
      restartPolicy: Never
      automountServiceAccountToken: false
      enableServiceLinks: false
      securityContext:
        runAsNonRoot: true
        runAsUser: 65532
        runAsGroup: 65532
        fsGroup: 65532
        seccompProfile: {type: RuntimeDefault}
      containers:
        - name: study
          image: mombo
          args:
            - study
            - /plan/study.toml
            - --coordinator=http://coordinator:7878
            - --token-file=/etc/mombo/token
            # So that deleting the Job frees the workers.
            - --cancel-on-stop
            - --output=/results/study
          resources:
            requests: {cpu: 100m, memory: 256Mi}
            limits: {cpu: 2, memory: 2Gi}
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: {drop: [ALL]}
          volumeMounts:
            - {name: plan, mountPath: /plan, readOnly: true}
            - {name: results, mountPath: /results}
            - {name: tokens, mountPath: /etc/mombo, readOnly: true}
      volumes:
        - name: plan
          configMap: {name: study}
        - name: results
          persistentVolumeClaim: {claimName: results}
        - name: tokens
          secret: {secretName: tokens}
