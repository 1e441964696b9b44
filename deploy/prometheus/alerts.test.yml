# promtool test rules deploy/prometheus/alerts.test.yml
rule_files: [../helm/files/alerts.yml]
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

  - name: coverage is at risk, the model moves to another worker before the alert is due, and the finding changes
    interval: 1m
    input_series:
      - {series: 'streamcal_finding{model="m",code="coverage-at-risk",instance="a"}', values: 1x3 stale}
      - {series: 'streamcal_finding{model="m",code="coverage-short",instance="b"}', values: _x6 1x20}
      - {series: 'streamcal_status{model="m",status="degraded",instance="b"}', values: _x6 1x20}
    alert_rule_test:
      - {eval_time: 9m, alertname: StreamCalCoverageAtRisk, exp_alerts: []}
      - eval_time: 10m
        alertname: StreamCalCoverageAtRisk
        exp_alerts:
          - exp_labels: {severity: critical, model: m}
            exp_annotations: {summary: The sets of m may miss their coverage.}
      - {eval_time: 20m, alertname: StreamCalMethodDegraded, exp_alerts: []}

  - name: models in a bad state
    interval: 1m
    input_series:
      - {series: 'streamcal_status{model="m",status="degraded"}', values: 1x20}
      - {series: 'streamcal_status{model="quiet",status="stale"}', values: 1x20}
      - {series: 'streamcal_status{model="unfed",status="waiting"}', values: 1x20}
      - {series: 'streamcal_events_total{model="unfed",outcome="accepted"}', values: 0x20}
      - {series: 'streamcal_reload_failures', values: 1x20}
      - {series: 'streamcal_finding{model="m",code="reservoir-in-sample"}', values: 1x20}
    alert_rule_test:
      - eval_time: 6m
        alertname: StreamCalReservoirInSample
        exp_alerts:
          - exp_labels: {severity: warning, model: m, code: reservoir-in-sample}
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

  - name: drift that the threshold follows, and advice that puts no coverage at risk, tell nobody
    interval: 1m
    input_series:
      - {series: 'streamcal_ready', values: 1x120}
      - {series: 'streamcal_status{model="m",status="drifted"}', values: 1x120}
      - {series: 'streamcal_drift_detected{model="m"}', values: 1x120}
      - {series: 'streamcal_finding{model="m",code="drift"}', values: 1x120}
      - {series: 'streamcal_finding{model="m",code="labels-biased"}', values: 1x120}
      - {series: 'streamcal_coverage_target{model="m",alpha="0.1"}', values: 0.9x120}
      - {series: 'streamcal_coverage_lower{model="m",alpha="0.1"}', values: 0.83x120}
      - {series: 'streamcal_coverage_upper{model="m",alpha="0.1"}', values: 0.95x120}
    promql_expr_test:
      - {eval_time: 2h, expr: 'count_over_time(ALERTS[2h])', exp_samples: []}

  - name: findings that pass within minutes tell nobody
    interval: 1m
    input_series:
      - {series: 'streamcal_ready', values: 1x60}
      - {series: 'streamcal_finding{model="m",code="labels-disagree"}', values: 1x4 stale _x20 1x4 stale}
      - {series: 'streamcal_finding{model="m",code="class-undercovered"}', values: 1x20 stale}
    promql_expr_test:
      - {eval_time: 1h, expr: 'count_over_time(ALERTS{alertstate="firing"}[1h])', exp_samples: []}

  - name: each finding raises its own alert, once, and only for its own version and deployment
    interval: 1m
    input_series:
      - {series: 'streamcal_finding{namespace="prod",model="a@v2",code="labels-disagree"}', values: 1x40}
      - {series: 'streamcal_status{namespace="prod",model="a@v2",status="degraded"}', values: 1x40}
      - {series: 'streamcal_status{namespace="prod",model="a@v1",status="degraded"}', values: 0x40}
      - {series: 'streamcal_status{namespace="staging",model="a@v2",status="degraded"}', values: 1x40}
      - {series: 'streamcal_finding{model="b",code="events-discarded"}', values: 1x40}
      - {series: 'streamcal_status{model="b",status="degraded"}', values: 1x40}
      - {series: 'streamcal_events_total{model="b",outcome="rejected"}', values: 0+100x40}
      - {series: 'streamcal_finding{model="c",code="solve-failed"}', values: 1x40}
      - {series: 'streamcal_status{model="c",status="failing"}', values: 1x40}
      - {series: 'streamcal_finding{model="d",code="model-changed"}', values: 1x40}
      - {series: 'streamcal_finding{model="d",code="segment-undercovered"}', values: 1x40}
      - {series: 'streamcal_finding{model="d",code="feature-missing"}', values: 1x40}
    alert_rule_test:
      - eval_time: 11m
        alertname: StreamCalLabelsDisagree
        exp_alerts:
          - exp_labels: {severity: critical, namespace: prod, model: a@v2, code: labels-disagree}
            exp_annotations: {summary: Late labels show that the sets of a@v2 miss their coverage.}
      - eval_time: 11m
        alertname: StreamCalEventsDiscarded
        exp_alerts:
          - exp_labels: {severity: critical, model: b, code: events-discarded}
            exp_annotations: {summary: "Many events of b are discarded, so its threshold rests on a biased sample."}
      - {eval_time: 20m, alertname: StreamCalEventsRejected, exp_alerts: []}
      - eval_time: 11m
        alertname: StreamCalMethodDegraded
        exp_alerts:
          - exp_labels: {severity: critical, model: c, code: solve-failed}
            exp_annotations: {summary: "The method of c fails, or its assumptions do."}
          - exp_labels: {severity: critical, namespace: staging, model: a@v2}
            exp_annotations: {summary: "The method of a@v2 fails, or its assumptions do."}
      - eval_time: 31m
        alertname: StreamCalModelChanged
        exp_alerts:
          - exp_labels: {severity: warning, model: d, code: model-changed}
            exp_annotations: {summary: Events of d come from another model than its reservoir does.}
      - eval_time: 31m
        alertname: StreamCalGroupUndercovered
        exp_alerts:
          - exp_labels: {severity: warning, model: d, code: segment-undercovered}
            exp_annotations: {summary: The sets of d cover some class or segment far less than the target.}
      - eval_time: 31m
        alertname: StreamCalFeatureFault
        exp_alerts:
          - exp_labels: {severity: warning, model: d, code: feature-missing}
            exp_annotations: {summary: "A feature of d cannot be compared with its reservoir, so the estimate may be off."}

  - name: alerts fire on through two minutes between owners, and end soon after the version is removed
    interval: 1m
    input_series:
      - {series: 'streamcal_ready', values: 1x70}
      - {series: 'streamcal_finding{model="m@v2",code="coverage-at-risk",instance="a"}', values: &old 1x40 stale}
      - {series: 'streamcal_finding{model="m@v2",code="coverage-at-risk",instance="b"}', values: &new _x43 1x17 stale}
      - {series: 'streamcal_finding{model="m@v2",code="labels-disagree",instance="a"}', values: *old}
      - {series: 'streamcal_finding{model="m@v2",code="labels-disagree",instance="b"}', values: *new}
      - {series: 'streamcal_finding{model="m@v2",code="events-discarded",instance="a"}', values: *old}
      - {series: 'streamcal_finding{model="m@v2",code="events-discarded",instance="b"}', values: *new}
      - {series: 'streamcal_finding{model="m@v2",code="solve-failed",instance="a"}', values: *old}
      - {series: 'streamcal_finding{model="m@v2",code="solve-failed",instance="b"}', values: *new}
      - {series: 'streamcal_finding{model="m@v2",code="model-changed",instance="a"}', values: *old}
      - {series: 'streamcal_finding{model="m@v2",code="model-changed",instance="b"}', values: *new}
      - {series: 'streamcal_finding{model="m@v2",code="class-undercovered",instance="a"}', values: *old}
      - {series: 'streamcal_finding{model="m@v2",code="class-undercovered",instance="b"}', values: *new}
      - {series: 'streamcal_finding{model="m@v2",code="feature-unseen",instance="a"}', values: *old}
      - {series: 'streamcal_finding{model="m@v2",code="feature-unseen",instance="b"}', values: *new}
      - {series: 'streamcal_finding{model="m@v2",code="reservoir-in-sample",instance="a"}', values: *old}
      - {series: 'streamcal_finding{model="m@v2",code="reservoir-in-sample",instance="b"}', values: *new}
      - {series: 'streamcal_status{model="n",status="degraded",instance="a"}', values: *old}
      - {series: 'streamcal_status{model="n",status="degraded",instance="b"}', values: *new}
      - {series: 'streamcal_status{model="quiet",status="stale",instance="a"}', values: *old}
      - {series: 'streamcal_status{model="quiet",status="stale",instance="b"}', values: *new}
      - {series: 'streamcal_reload_failures{instance="a"}', values: *old}
      - {series: 'streamcal_reload_failures{instance="b"}', values: *new}
      - {series: 'streamcal_consumer_lag{instance="a"}', values: 5000x40 0x20 stale}
      - {series: 'streamcal_consumer_lag{instance="b"}', values: 0x42 5000x17 stale}
      - {series: 'streamcal_events_total{model="n",outcome="accepted"}', values: 0+60x60 stale}
    promql_expr_test:
      - eval_time: 60m
        expr: min_over_time(count(ALERTS{alertstate="firing"})[25m:1m])
        exp_samples: [{labels: '{}', value: 12}]
      - eval_time: 60m
        expr: count_over_time(count(ALERTS{alertstate="firing"})[24m30s:1m])
        exp_samples: [{labels: '{}', value: 25}]
      - {eval_time: 64m, expr: ALERTS, exp_samples: []}

  - name: a version that stands by is not stale, unless the whole model is quiet or its own events go unused
    interval: 1m
    input_series:
      - {series: 'streamcal_events_total{namespace="prod",model="m@v2",outcome="accepted"}', values: 0+60x40}
      - {series: 'streamcal_status{namespace="prod",model="m@v1",status="stale"}', values: 1x40}
      - {series: 'streamcal_events_total{namespace="prod",model="m@v1",outcome="accepted"}', values: 900x40}
      - {series: 'streamcal_status{namespace="prod",model="m",status="waiting"}', values: 1x40}
      - {series: 'streamcal_events_total{namespace="prod",model="m",outcome="accepted"}', values: 0x40}
      - {series: 'streamcal_status{namespace="prod",model="m@v3",status="stale"}', values: 1x40}
      - {series: 'streamcal_events_total{namespace="prod",model="m@v3",outcome="expired"}', values: 0+60x40}
      - {series: 'streamcal_status{namespace="staging",model="m@v1",status="stale"}', values: 1x40}
      - {series: 'streamcal_events_total{namespace="staging",model="m@v1",outcome="accepted"}', values: 900x40}
    alert_rule_test:
      - eval_time: 30m
        alertname: StreamCalThresholdStale
        exp_alerts:
          - exp_labels: {severity: warning, namespace: prod, model: m@v3}
            exp_annotations: {summary: m@v3 has no threshold that rests on recent events.}
          - exp_labels: {severity: warning, namespace: staging, model: m@v1}
            exp_annotations: {summary: m@v1 has no threshold that rests on recent events.}

  - name: labels that all go unused are told of, but not those that a version matches, nor a few strays
    interval: 1m
    input_series:
      - {series: 'streamcal_labels_total{model="batch",outcome="unmatched"}', values: _x70 400x30}
      - {series: 'streamcal_labels_total{model="broken",outcome="matched"}', values: 0+10x10 100x90}
      - {series: 'streamcal_labels_total{model="broken",outcome="rejected"}', values: 0+10x100}
      - {series: 'streamcal_labels_total{model="sampled",outcome="unmatched"}', values: 0+50x100}
      - {series: 'streamcal_labels_total{model="sampled@v2",outcome="matched"}', values: 0+1x100}
      - {series: 'streamcal_labels_total{model="early",outcome="unmatched"}', values: _x70 400x30}
      - {series: 'streamcal_labels_total{model="early",outcome="matched_later"}', values: _x75 400x25}
      - {series: 'streamcal_labels_total{model="strays",outcome="unmatched"}', values: _x70 5x30}
    alert_rule_test:
      - eval_time: 95m
        alertname: StreamCalLabelsUnused
        exp_alerts:
          - exp_labels: {severity: warning, base: batch}
            exp_annotations: {summary: "Late labels come for batch, and none of them is used."}
          - exp_labels: {severity: warning, base: broken}
            exp_annotations: {summary: "Late labels come for broken, and none of them is used."}

  - name: a loss that a new pod counts before its first scrape is told once, also across a gap in scraping
    interval: 1m
    input_series:
      - {series: 'streamcal_lost_messages_total{topic="t",instance="old"}', values: 0x9 stale}
      - {series: 'streamcal_lost_messages_total{topic="t",instance="new"}', values: _x10 500x40 stale _x40 500x60}
    alert_rule_test:
      - {eval_time: 9m, alertname: StreamCalMessagesLost, exp_alerts: []}
      - eval_time: 10m
        alertname: StreamCalMessagesLost
        exp_alerts:
          - exp_labels: {severity: warning, topic: t}
            exp_annotations: {summary: Messages of t were deleted before they were read.}
    promql_expr_test:
      - {eval_time: 150m, expr: 'count_over_time(ALERTS{alertname="StreamCalMessagesLost"}[109m])', exp_samples: []}

  - name: each deployment's workers are missed while staging reports, and a rollout or another program's target is not
    interval: 1m
    input_series:
      - {series: 'streamcal_ready{namespace="staging",job="pods",instance="old"}', values: 1x5 stale}
      - {series: 'up{namespace="staging",job="pods",instance="old"}', values: 1x5 0 stale}
      - {series: 'streamcal_ready{namespace="staging",job="pods",instance="new"}', values: _x7 0 1x90}
      - {series: 'up{namespace="staging",job="pods",instance="new"}', values: _x6 0 1x91}
      - {series: 'up{namespace="staging",job="pods",instance="other-program"}', values: 0x90}
      - {series: 'streamcal_ready{namespace="crashed",job="pods",instance="a"}', values: 1x5 stale}
      - {series: 'up{namespace="crashed",job="pods",instance="a"}', values: 1x5 0x85}
      - {series: 'up{namespace="never-started",job="ml-streamcal",instance="b"}', values: 0x90}
      - {series: 'streamcal_ready{namespace="gone",job="pods",instance="c"}', values: 1x5 stale}
      - {series: 'up{namespace="gone",job="pods",instance="c"}', values: 1x5 stale}
    alert_rule_test:
      - eval_time: 12m
        alertname: StreamCalWorkerDown
        exp_alerts:
          - &crashed
            exp_labels: {severity: critical, namespace: crashed, job: pods, instance: a}
            exp_annotations: &down {summary: "A worker cannot read from Kafka, or no worker is scraped."}
          - &never_started
            exp_labels: {severity: critical, namespace: never-started, job: ml-streamcal, instance: b}
            exp_annotations: *down
          - exp_labels: {severity: critical, namespace: gone, job: pods}
            exp_annotations: *down
      - {eval_time: 80m, alertname: StreamCalWorkerDown, exp_alerts: [*crashed, *never_started]}
    promql_expr_test:
      - {eval_time: 80m, expr: 'count_over_time(ALERTS{alertstate="firing",namespace="staging"}[80m])', exp_samples: []}

  - name: with no deployment left, the alert never lapses
    interval: 1m
    input_series:
      - {series: 'streamcal_ready{namespace="prod",job="pods",instance="a"}', values: 1x5 stale}
    promql_expr_test:
      - eval_time: 2h
        expr: count_over_time(count(ALERTS{alertname="StreamCalWorkerDown",alertstate="firing"})[99m30s:1m])
        exp_samples: [{labels: '{}', value: 100}]
