apiVersion: autoscaling/v2
kind: HorizontalPodAutoscaler
metadata:
  name: worker
spec:
  scaleTargetRef: {apiVersion: apps/v1, kind: Deployment, name: worker}
  minReplicas: 1
  maxReplicas: 64
  # A thread for each task, queued or running. The target is the threads of one worker.
  metrics:
    - type: External
      external:
        metric: {name: mombo_tasks}
        target: {type: AverageValue, averageValue: 1}
