# Alert rules for RLS Gateway. The thresholds are starting points.
groups:
  - name: rls-gateway
    rules:
      - alert: RlsStoreDown
        expr: rls_store_up == 0
        for: 1m
        labels: {severity: critical}
        annotations:
          summary: "{{ $labels.instance }} cannot reach all of Redis, so fail policies decide"

      - alert: RlsDegradedDecisions
        expr: >
          sum by (job) (rate(rls_decisions_total{outcome="degraded"}[5m]))
          / sum by (job) (rate(rls_decisions_total[5m])) > 0.01
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: "{{ $value | humanizePercentage }} of decisions are made without Redis"

      - alert: RlsSlowDecisions
        expr: histogram_quantile(0.99, sum by (job, le) (rate(rls_decision_duration_seconds_bucket[5m]))) > 0.01
        for: 10m
        labels: {severity: warning}
        annotations:
          summary: "The p99 of a decision is {{ $value | humanizeDuration }}"

      - alert: RlsHighDenyShare
        expr: >
          (sum by (job, rule) (rate(rls_decisions_total{outcome="denied"}[5m])) > 1)
          / sum by (job, rule) (rate(rls_decisions_total[5m])) > 0.5
        for: 10m
        labels: {severity: warning}
        annotations:
          summary: "Rule {{ $labels.rule }} denies {{ $value | humanizePercentage }} of its requests"

      - alert: RlsDecisionRateDropped
        expr: >
          sum by (job) (rate(rls_decision_duration_seconds_count[10m]))
          < 0.1 * (sum by (job) (rate(rls_decision_duration_seconds_count[10m] offset 1h)) > 1)
        for: 10m
        labels: {severity: warning}
        annotations:
          summary: Decisions are under a tenth of an hour ago; traffic is gone or the rules no longer match it

      - alert: RlsBreakerTrips
        expr: sum by (job, rule) (increase(rls_breaker_trips_total[10m])) > 10
        labels: {severity: info}
        annotations:
          summary: "The breaker of rule {{ $labels.rule }} keeps shutting clients out"

      - alert: RlsStaleSource
        expr: (time() - rls_source_last_success_seconds > 300) and rls_source_up == 0
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: "Source {{ $labels.source }} fails on {{ $labels.instance }}, which keeps its last good rules"
