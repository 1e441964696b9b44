# Each alert has an entry of the same name in docs/runbook.md. A deployment is one pair of namespace and job.
#
# A model's series leave with its worker, and come back on the next. So rules drop the instance and look back 3 minutes:
# an alert keeps its timer through a handover, and ends 3 minutes after its model is removed.
#
# The finding `drift` raises no alert: real traffic always drifts. Drift that is not followed is `coverage-at-risk`.
groups:
  - name: streamcal
    rules:
      # A model can pass from one of these findings to the other and back, so they share a timer.
      - alert: StreamCalCoverageAtRisk
        expr: max by (namespace, job, model) (last_over_time(streamcal_finding{code=~"coverage-at-risk|coverage-short"}[3m])) == 1
        for: 10m
        labels: {severity: critical}
        annotations:
          summary: "The sets of {{ $labels.model }} may miss their coverage."

      - alert: StreamCalLabelsDisagree
        expr: max by (namespace, job, model, code) (last_over_time(streamcal_finding{code="labels-disagree"}[3m])) == 1
        for: 10m
        labels: {severity: critical}
        annotations:
          summary: "Late labels show that the sets of {{ $labels.model }} miss their coverage."

      - alert: StreamCalEventsDiscarded
        expr: max by (namespace, job, model, code) (last_over_time(streamcal_finding{code="events-discarded"}[3m])) == 1
        for: 10m
        labels: {severity: critical}
        annotations:
          summary: "Many events of {{ $labels.model }} are discarded, so its threshold rests on a biased sample."

      # The second part has no code. It catches a bad status that no listed finding explains.
      - alert: StreamCalMethodDegraded
        expr: |
          max by (namespace, job, model, code) (
            last_over_time(streamcal_finding{code=~"solve-failed|reservoir-no-skill|solver-infeasible|solver-unfinished"}[3m])
          ) == 1
          or on (namespace, job, model) (
            max by (namespace, job, model) (last_over_time(streamcal_status{status=~"degraded|failing"}[3m])) == 1
            unless on (namespace, job, model)
            last_over_time(streamcal_finding{code=~"coverage-short|labels-disagree|events-discarded"}[3m])
          )
        for: 10m
        labels: {severity: critical}
        annotations:
          summary: "The method of {{ $labels.model }} fails, or its assumptions do."

      - alert: StreamCalModelChanged
        expr: max by (namespace, job, model, code) (last_over_time(streamcal_finding{code=~"model-changed|version-unknown"}[3m])) == 1
        for: 30m
        labels: {severity: warning}
        annotations:
          summary: "Events of {{ $labels.model }} come from another model than its reservoir does."

      - alert: StreamCalGroupUndercovered
        expr: |
          max by (namespace, job, model, code) (
            last_over_time(streamcal_finding{code=~"class-undercovered|segment-undercovered"}[3m])
          ) == 1
        for: 30m
        labels: {severity: warning}
        annotations:
          summary: "The sets of {{ $labels.model }} cover some class or segment far less than the target."

      - alert: StreamCalFeatureFault
        expr: |
          max by (namespace, job, model, code) (
            last_over_time(streamcal_finding{code=~"feature-missing|feature-unseen|feature-like-id"}[3m])
          ) == 1
        for: 30m
        labels: {severity: warning}
        annotations:
          summary: "A feature of {{ $labels.model }} cannot be compared with its reservoir, so the estimate may be off."

      - alert: StreamCalReservoirInSample
        expr: max by (namespace, job, model, code) (last_over_time(streamcal_finding{code="reservoir-in-sample"}[3m])) == 1
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: "The reservoir of {{ $labels.model }} looks in-sample, so its sets may be far too narrow."

      # The last part leaves out a version that gets no messages while another does, such as one kept for a rollback.
      - alert: StreamCalThresholdStale
        expr: |
          (
            max by (namespace, job, model) (last_over_time(streamcal_status{status="stale"}[3m])) == 1
            or (
              max by (namespace, job, model) (last_over_time(streamcal_status{status="waiting"}[3m])) == 1
              and sum by (namespace, job, model) (increase(streamcal_events_total{outcome="accepted"}[15m])) == 0
            )
          )
          unless on (namespace, job, model) (
            label_replace(sum by (namespace, job, model) (increase(streamcal_events_total[15m])) == 0, "base", "$1", "model", "([^@]*).*")
            and on (namespace, job, base)
            label_replace(increase(streamcal_events_total{outcome="accepted"}[15m]) > 0, "base", "$1", "model", "([^@]*).*")
          )
        for: 15m
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.model }} has no threshold that rests on recent events."

      # For what the finding does not cover, such as unknown models. Failed inferences leave a few requests unpaired, which is ordinary.
      - alert: StreamCalEventsRejected
        expr: |
          sum by (namespace, job, model) (rate(streamcal_events_total{outcome=~"rejected|unpaired"}[5m]))
            / sum by (namespace, job, model) (rate(streamcal_events_total[5m])) > 0.05
          unless on (namespace, job, model) last_over_time(streamcal_finding{code="events-discarded"}[3m])
        for: 10m
        labels: {severity: warning}
        annotations:
          summary: 'Over 5% of the events of {{ or $labels.model "unknown models" }} are rejected.'

      # Whoever sends labels counts on them. They often come in one batch, whose series starts above zero and never increases.
      - alert: StreamCalLabelsUnused
        expr: |
          count by (namespace, job, base) (label_replace(
            increase(streamcal_labels_total{outcome=~"unmatched|rejected"}[1h]) >= 100
            or (streamcal_labels_total{outcome=~"unmatched|rejected"} >= 100 unless streamcal_labels_total offset 1h),
            "base", "$1", "model", "([^@]*).*"
          ))
          unless on (namespace, job, base) label_replace(
            increase(streamcal_labels_total{outcome=~"matched|matched_later"}[1h]) > 0
            or (streamcal_labels_total{outcome=~"matched|matched_later"} unless streamcal_labels_total offset 1h),
            "base", "$1", "model", "([^@]*).*"
          )
        for: 15m
        labels: {severity: warning}
        annotations:
          summary: "Late labels come for {{ $labels.base }}, and none of them is used."

      - alert: StreamCalConsumerLag
        expr: |
          sum by (namespace, job) (max_over_time(streamcal_consumer_lag[3m]))
            > clamp_min(60 * sum by (namespace, job) (rate(streamcal_events_total[5m])), 1000)
        for: 10m
        labels: {severity: warning}
        annotations:
          summary: The workers are more than a minute behind.

      # A new pod counts a loss as it starts, before its first scrape, so that series never increases.
      - alert: StreamCalMessagesLost
        expr: |
          sum by (namespace, job, topic) (
            increase(streamcal_lost_messages_total[30m]) > 0
            or (last_over_time(streamcal_lost_messages_total[30m]) > 0 unless last_over_time(streamcal_lost_messages_total[1d] offset 30m))
          )
        labels: {severity: warning}
        annotations:
          summary: "Messages of {{ $labels.topic }} were deleted before they were read."

      - alert: StreamCalReloadFailed
        expr: max by (namespace, job) (last_over_time(streamcal_reload_failures[3m])) > 0
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: A model's folder holds something that cannot be loaded.

      # Every other alert is silent when no worker reports. In order: a worker that is not ready; a target that does not answer,
      # known by its job's name or by its past; a deployment whose targets have all gone; and no deployment at all.
      # The chart replaces the last with one for its own release.
      - alert: StreamCalWorkerDown
        expr: |
          (
            streamcal_ready == 0
            or up{job=~".*streamcal.*"} == 0
            or (up == 0 and last_over_time(streamcal_ready[1d]))
          )
          or on (namespace, job) (
            group by (namespace, job) (last_over_time(streamcal_ready[1h])) unless on (namespace, job) streamcal_ready
          )
          or on (namespace, job) absent_over_time(streamcal_ready[55m])
        for: 5m
        labels: {severity: critical}
        annotations:
          summary: A worker cannot read from Kafka, or no worker is scraped.
