# Helm values for prometheus-adapter, which offer the metric to the autoscaler.
rules:
  external:
    - seriesQuery: mombo_tasks
      metricsQuery: max(<<.Series>>)
      resources:
        namespaced: false
