# Alert rules for Prometheus. They expect the replicas to be scraped as the job "relocus".
groups:
  - name: relocus
    rules:
      - alert: RelocusDown
        expr: absent(up{job="relocus"} == 1)
        for: 1m
        labels: {severity: critical}
        annotations:
          summary: No replica answers.

      - alert: RelocusReplicaDown
        expr: up{job="relocus"} == 0
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.instance }} does not answer."

      - alert: RelocusInternalErrors
        expr: >
          sum by (instance) (increase(relocus_calls_total{code=~"INTERNAL|UNKNOWN"}[10m])) > 0
        labels: {severity: critical}
        annotations:
          summary: A solver failed on {{ $labels.instance }}. Its log has the error.

      - alert: RelocusRefusesCalls
        expr: >
          sum(rate(relocus_calls_total{code="RESOURCE_EXHAUSTED"}[5m]))
          / sum(rate(relocus_calls_total[5m])) > 0.05
        for: 10m
        labels: {severity: warning}
        annotations:
          summary: Over 5% of calls find no room. Add replicas, or memory if they are too large.

      - alert: RelocusSlowQueue
        expr: histogram_quantile(0.9, sum by (le) (rate(relocus_queue_seconds_bucket[5m]))) > 10
        for: 10m
        labels: {severity: warning}
        annotations:
          summary: Over a tenth of jobs spend 10 s of their time limit waiting. Add replicas.

      - alert: RelocusMemoryFull
        expr: relocus_memory_resident_bytes > 0.85 * relocus_memory_budget_bytes
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.instance }} ends searches early for want of memory."

      - alert: RelocusLosesLogLines
        expr: increase(relocus_log_lines_lost_total[10m]) > 0
        labels: {severity: warning}
        annotations:
          summary: The log of {{ $labels.instance }} is read too slowly.
