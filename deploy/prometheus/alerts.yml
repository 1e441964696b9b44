# Each alert has an entry of the same name in docs/runbook.md.
# Rules about a model drop the instance, so that their timers run on when the model moves to another worker.
groups:
  - name: streamcal
    rules:
      # Without drift a low lower end only means a small window or a weak basis, so it counts only with drift.
      - alert: StreamCalCoverageAtRisk
        expr: |
          max by (namespace, job, model, alpha) (
            streamcal_coverage_upper < streamcal_coverage_target
            or (streamcal_coverage_lower < streamcal_coverage_target - 0.05 and ignoring (alpha) streamcal_drift_detected == 1)
          )
        for: 10m
        labels: {severity: critical}
        annotations:
          summary: "The sets of {{ $labels.model }} may miss their coverage at alpha {{ $labels.alpha }}."

      - alert: StreamCalDrift
        expr: max by (namespace, job, model) (streamcal_drift_detected) == 1
        for: 15m
        labels: {severity: warning}
        annotations:
          summary: "The traffic of {{ $labels.model }} differs from its reservoir."

      - alert: StreamCalMethodDegraded
        expr: max by (namespace, job, model) (streamcal_status{status=~"degraded|failing"}) == 1
        for: 10m
        labels: {severity: critical}
        annotations:
          summary: "The method of {{ $labels.model }} fails, or its assumptions do."

      - alert: StreamCalReservoirInSample
        expr: max by (namespace, job, model) (streamcal_reservoir_in_sample) == 1
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: "The reservoir of {{ $labels.model }} looks in-sample, so its sets may be far too narrow."

      - alert: StreamCalThresholdStale
        expr: |
          max by (namespace, job, model) (
            streamcal_status{status="stale"} == 1
            or (
              streamcal_status{status="waiting"} == 1
              and ignoring (status, outcome) increase(streamcal_events_total{outcome="accepted"}[15m]) == 0
            )
          )
        for: 15m
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.model }} has no threshold that rests on recent events."

      # Failed inferences leave a few requests unpaired, and that is ordinary.
      - alert: StreamCalEventsRejected
        expr: |
          sum by (namespace, job, model) (rate(streamcal_events_total{outcome=~"rejected|unpaired"}[5m]))
            / sum by (namespace, job, model) (rate(streamcal_events_total[5m])) > 0.05
        for: 10m
        labels: {severity: warning}
        annotations:
          summary: 'Over 5% of the events of {{ or $labels.model "unknown models" }} are rejected.'

      - alert: StreamCalConsumerLag
        expr: |
          sum by (namespace, job) (streamcal_consumer_lag)
            > clamp_min(60 * sum by (namespace, job) (rate(streamcal_events_total[5m])), 1000)
        for: 10m
        labels: {severity: warning}
        annotations:
          summary: The workers are more than a minute behind.

      - alert: StreamCalMessagesLost
        expr: sum by (namespace, job, topic) (increase(streamcal_lost_messages_total[30m])) > 0
        labels: {severity: warning}
        annotations:
          summary: "Messages of {{ $labels.topic }} were deleted before they were read."

      - alert: StreamCalReloadFailed
        expr: max by (namespace, job) (streamcal_reload_failures) > 0
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: A model's folder holds something that cannot be loaded.

      # Every other alert is silent when no worker reports.
      - alert: StreamCalWorkerDown
        expr: streamcal_ready == 0 or absent(streamcal_ready)
        for: 5m
        labels: {severity: critical}
        annotations:
          summary: A worker cannot read from Kafka, or no worker is scraped.
