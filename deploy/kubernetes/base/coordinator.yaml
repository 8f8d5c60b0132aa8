apiVersion: v1
kind: Service
metadata:
  name: coordinator
  labels: {app.kubernetes.io/name: mombo, app.kubernetes.io/component: coordinator}
spec:
  selector: {app.kubernetes.io/name: mombo, app.kubernetes.io/component: coordinator}
  ports:
    - {name: grpc, port: 7878, targetPort: grpc, appProtocol: kubernetes.io/h2c}
    - {name: http, port: 7879, targetPort: http}
---
apiVersion: apps/v1
kind: StatefulSet
metadata:
  name: coordinator
spec:
  # Never more: each replica would have a queue of its own.
  replicas: 1
  serviceName: coordinator
  selector:
    matchLabels: {app.kubernetes.io/name: mombo, app.kubernetes.io/component: coordinator}
  template:
    metadata:
      labels: {app.kubernetes.io/name: mombo, app.kubernetes.io/component: coordinator}
    spec:
      automountServiceAccountToken: false
      enableServiceLinks: false
      # The default of five minutes is spent with every worker idle. docs/deploy.md says what else a lost node needs.
      tolerations:
        - {key: node.kubernetes.io/unreachable, operator: Exists, effect: NoExecute, tolerationSeconds: 60}
        - {key: node.kubernetes.io/not-ready, operator: Exists, effect: NoExecute, tolerationSeconds: 60}
      securityContext:
        runAsNonRoot: true
        runAsUser: 65532
        runAsGroup: 65532
        fsGroup: 65532
        seccompProfile: {type: RuntimeDefault}
      containers:
        - name: coordinator
          image: mombo
          args:
            - coordinator
            - --listen=:7878
            - --http=:7879
            # For the probes, which cannot speak TLS.
            - --health=:7880
            - --state=/var/lib/mombo
            - --token-file=/etc/mombo/token
            - --read-token-file=/etc/mombo/read-token
            - --keep-days=30
            - --log=json
          ports:
            - {name: grpc, containerPort: 7878}
            - {name: http, containerPort: 7879}
          startupProbe:
            grpc: {port: 7880}
            periodSeconds: 2
            failureThreshold: 150
          readinessProbe:
            grpc: {port: 7880}
            timeoutSeconds: 5
          livenessProbe:
            grpc: {port: 7880}
            timeoutSeconds: 5
            failureThreshold: 6
          resources:
            requests: {cpu: 250m, memory: 512Mi}
            limits: {cpu: 2, memory: 2Gi}
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: {drop: [ALL]}
          volumeMounts:
            - {name: state, mountPath: /var/lib/mombo}
            # For XLSX timetables.
            - {name: scratch, mountPath: /tmp}
            # A file and not a variable, so that a new token arrives without a restart.
            - {name: tokens, mountPath: /etc/mombo, readOnly: true}
      volumes:
        - name: scratch
          emptyDir: {sizeLimit: 1Gi}
        - name: tokens
          secret: {secretName: tokens}
  volumeClaimTemplates:
    - metadata:
        name: state
      spec:
        accessModes: [ReadWriteOnce]
        resources:
          requests: {storage: 10Gi}
