# promtool test rules deploy/prometheus/alerts.test.yml
rule_files: [alerts.yml]
tests:
  - name: steady traffic, on the wide loss-budget basis, with a few rejections and a brief false alarm
    interval: 1m
    input_series:
      - {series: 'streamcal_ready', values: 1x120}
      - {series: 'streamcal_reload_failures', values: 0x120}
      - {series: 'streamcal_reservoir_in_sample{model="m"}', values: 0x120}
      - {series: 'streamcal_coverage_target{model="m",alpha="0.1"}', values: 0.9x120}
      - {series: 'streamcal_coverage_lower{model="m",alpha="0.1"}', values: 0.65x120}
      - {series: 'streamcal_coverage_upper{model="m",alpha="0.1"}', values: 0.99x120}
      - {series: 'streamcal_drift_detected{model="m"}', values: 0x50 1x5 0x65}
      - {series: 'streamcal_status{model="m",status="waiting"}', values: 1x40 0x80}
      - {series: 'streamcal_status{model="m",status="ok"}', values: 0x40 1x80}
      - {series: 'streamcal_events_total{model="m",outcome="accepted"}', values: 0+600000x120}
      - {series: 'streamcal_events_total{model="m",outcome="unpaired"}', values: 0+6000x120}
      - {series: 'streamcal_consumer_lag{topic="t"}', values: 20000x120}
      - {series: 'streamcal_lost_messages_total{topic="t"}', values: 0x120}
    promql_expr_test:
      - {eval_time: 2h, expr: 'count_over_time(ALERTS{alertstate="firing"}[2h])', exp_samples: []}

  - name: drift lowers the interval, and the model moves to another worker on the way
    interval: 1m
    input_series:
      - {series: 'streamcal_drift_detected{model="m",instance="a"}', values: 1x7 stale}
      - {series: 'streamcal_drift_detected{model="m",instance="b"}', values: _x8 1x20}
      - {series: 'streamcal_coverage_target{model="m",alpha="0.1",instance="b"}', values: _x8 0.9x20}
      - {series: 'streamcal_coverage_lower{model="m",alpha="0.1",instance="b"}', values: _x8 0.8x20}
      - {series: 'streamcal_coverage_target{model="short",alpha="0.1"}', values: 0.9x30}
      - {series: 'streamcal_coverage_upper{model="short",alpha="0.1"}', values: 0.88x30}
    alert_rule_test:
      - eval_time: 16m
        alertname: StreamCalDrift
        exp_alerts:
          - exp_labels: {severity: warning, model: m}
            exp_annotations: {summary: The traffic of m differs from its reservoir.}
      - eval_time: 19m
        alertname: StreamCalCoverageAtRisk
        exp_alerts:
          - exp_labels: {severity: critical, model: m, alpha: "0.1"}
            exp_annotations: {summary: The sets of m may miss their coverage at alpha 0.1.}
          - exp_labels: {severity: critical, model: short, alpha: "0.1"}
            exp_annotations: {summary: The sets of short may miss their coverage at alpha 0.1.}

  - name: models in a bad state
    interval: 1m
    input_series:
      - {series: 'streamcal_status{model="m",status="degraded"}', values: 1x20}
      - {series: 'streamcal_status{model="quiet",status="stale"}', values: 1x20}
      - {series: 'streamcal_status{model="unfed",status="waiting"}', values: 1x20}
      - {series: 'streamcal_events_total{model="unfed",outcome="accepted"}', values: 0x20}
      - {series: 'streamcal_reload_failures', values: 1x20}
      - {series: 'streamcal_reservoir_in_sample{model="m"}', values: 1x20}
    alert_rule_test:
      - eval_time: 6m
        alertname: StreamCalReservoirInSample
        exp_alerts:
          - exp_labels: {severity: warning, model: m}
            exp_annotations: {summary: "The reservoir of m looks in-sample, so its sets may be far too narrow."}
      - eval_time: 11m
        alertname: StreamCalMethodDegraded
        exp_alerts:
          - exp_labels: {severity: critical, model: m}
            exp_annotations: {summary: "The method of m fails, or its assumptions do."}
      - eval_time: 17m
        alertname: StreamCalThresholdStale
        exp_alerts:
          - exp_labels: {severity: warning, model: quiet}
            exp_annotations: {summary: quiet has no threshold that rests on recent events.}
          - exp_labels: {severity: warning, model: unfed}
            exp_annotations: {summary: unfed has no threshold that rests on recent events.}
      - eval_time: 6m
        alertname: StreamCalReloadFailed
        exp_alerts:
          - exp_labels: {severity: warning}
            exp_annotations: {summary: A model's folder holds something that cannot be loaded.}

  - name: a stream in trouble, and then no worker at all
    interval: 1m
    input_series:
      - {series: 'streamcal_events_total{model="m",outcome="accepted"}', values: 0+900x20}
      - {series: 'streamcal_events_total{model="m",outcome="rejected"}', values: 0+100x20}
      - {series: 'streamcal_events_total{outcome="rejected"}', values: 0+10x20}
      - {series: 'streamcal_consumer_lag{topic="t"}', values: 5000x20}
      - {series: 'streamcal_lost_messages_total{topic="t"}', values: 0 0 7x18}
      - {series: 'streamcal_ready{instance="a"}', values: 0x20}
    alert_rule_test:
      - eval_time: 12m
        alertname: StreamCalEventsRejected
        exp_alerts:
          - exp_labels: {severity: warning, model: m}
            exp_annotations: {summary: Over 5% of the events of m are rejected.}
          - exp_labels: {severity: warning}
            exp_annotations: {summary: Over 5% of the events of unknown models are rejected.}
      - eval_time: 12m
        alertname: StreamCalConsumerLag
        exp_alerts:
          - exp_labels: {severity: warning}
            exp_annotations: {summary: The workers are more than a minute behind.}
      - eval_time: 3m
        alertname: StreamCalMessagesLost
        exp_alerts:
          - exp_labels: {severity: warning, topic: t}
            exp_annotations: {summary: Messages of t were deleted before they were read.}
      - eval_time: 6m
        alertname: StreamCalWorkerDown
        exp_alerts:
          - exp_labels: {severity: critical, instance: a}
            exp_annotations: {summary: "A worker cannot read from Kafka, or no worker is scraped."}
      - eval_time: 35m
        alertname: StreamCalWorkerDown
        exp_alerts:
          - exp_labels: {severity: critical}
            exp_annotations: {summary: "A worker cannot read from Kafka, or no worker is scraped."}
