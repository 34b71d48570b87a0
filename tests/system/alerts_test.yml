# For `promtool test rules`. Each alert stays quiet, and then fires.
rule_files: [../../deploy/prometheus/alerts.yml]
tests:
  - interval: 1m
    input_series:
      - {series: 'up{job="relocus",instance="a"}', values: 1x9 0x30}
      - {series: 'up{job="relocus",instance="b"}', values: 1x19 0 0 1x20}
    promql_expr_test:
      - {expr: ALERTS, eval_time: 9m, exp_samples: []}
      - expr: &firing count by (alertname, instance) (ALERTS{alertstate="firing"})
        eval_time: 16m
        exp_samples:
          - {labels: '{alertname="RelocusReplicaDown",instance="a"}', value: 1}
      - expr: *firing
        eval_time: 21m
        exp_samples:
          - {labels: '{alertname="RelocusReplicaDown",instance="a"}', value: 1}
          - {labels: '{alertname="RelocusDown"}', value: 1}

  - interval: 1m
    input_series:
      - {series: 'up{job="relocus",instance="a"}', values: 1x60}
      - {series: 'relocus_calls_total{instance="a",code="OK"}', values: 0+100x60}
      - {series: 'relocus_calls_total{instance="a",code="INVALID_ARGUMENT"}', values: 0+50x60}
      - {series: 'relocus_calls_total{instance="a",code="INTERNAL"}', values: 0x45 1x15}
      - series: relocus_calls_total{instance="a",code="RESOURCE_EXHAUSTED"}
        values: 0+5x30 170+20x30
      - {series: 'relocus_queue_seconds_bucket{instance="a",le="10"}', values: 0+95x30 2900+50x30}
      - {series: 'relocus_queue_seconds_bucket{instance="a",le="30"}', values: 0+100x60}
      - {series: 'relocus_queue_seconds_bucket{instance="a",le="+Inf"}', values: 0+100x60}
      - {series: 'relocus_memory_budget_bytes{instance="a"}', values: 100x60}
      - {series: 'relocus_memory_resident_bytes{instance="a"}', values: 80x30 90x30}
      - {series: 'relocus_log_lines_lost_total{instance="a"}', values: 0x45 3x15}
    promql_expr_test:
      - {expr: ALERTS, eval_time: 30m, exp_samples: []}
      - expr: *firing
        eval_time: 50m
        exp_samples:
          - {labels: '{alertname="RelocusInternalErrors",instance="a"}', value: 1}
          - {labels: '{alertname="RelocusRefusesCalls"}', value: 1}
          - {labels: '{alertname="RelocusSlowQueue"}', value: 1}
          - {labels: '{alertname="RelocusMemoryFull",instance="a"}', value: 1}
          - {labels: '{alertname="RelocusLosesLogLines",instance="a"}', value: 1}
