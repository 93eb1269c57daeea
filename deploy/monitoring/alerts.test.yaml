# promtool test rules deploy/monitoring/alerts.test.yaml
rule_files: [alerts.yaml]

tests:
  - name: A healthy platform is quiet, with work waiting and managers not yet due
    interval: 1m
    input_series:
      - { series: 'mpi_relay_lag_seconds{mpi_stage="risk"}', values: 2x30 }
      - { series: 'mpi_messages{mpi_stage="risk",mpi_state="waiting"}', values: 40x30 }
      - { series: 'mpi_messages{mpi_stage="risk",mpi_state="failed"}', values: 0x30 }
      - { series: 'mpi_messages{mpi_stage="risk",mpi_state="failed",mpi_place="inbox"}', values: 0x30 }
      - { series: 'mpi_troubles{mpi_stage="risk"}', values: 0x30 }
      - { series: 'mpi_managers_missing{mpi_state="due"}', values: 9x30 }
      - { series: 'mpi_managers_missing{mpi_state="late"}', values: 0x30 }
    promql_expr_test:
      - { expr: ALERTS, eval_time: 30m, exp_samples: [] }

  - name: A lasting lag fires, and a passing one does not
    interval: 1m
    input_series:
      - { series: 'mpi_relay_lag_seconds{mpi_stage="risk"}', values: 0+60x10 }
      - { series: 'mpi_relay_lag_seconds{mpi_stage="returns"}', values: 0x5 70 130 190 0 0 }
    alert_rule_test:
      - { alertname: MpiRelayLag, eval_time: 6m, exp_alerts: [] }
      - alertname: MpiRelayLag
        eval_time: 8m
        exp_alerts:
          - exp_labels: { severity: critical, mpi_stage: risk }
            exp_annotations:
              summary: The events of risk are not reaching the broker.
              description: Nothing is lost. Check RabbitMQ's alarms and PostgreSQL's transactions. See docs/runbook.md#an-outbox-is-behind

  - name: Failed messages are counted once across replicas, until they are retried
    interval: 1m
    input_series:
      - { series: 'mpi_messages{mpi_stage="risk",mpi_state="failed",instance="a"}', values: 0 3 3 3 0 }
      - { series: 'mpi_messages{mpi_stage="risk",mpi_state="failed",instance="b"}', values: 0 3 3 3 0 }
    alert_rule_test:
      - alertname: MpiFailedMessages
        eval_time: 2m
        exp_alerts:
          - exp_labels: { severity: critical, mpi_stage: risk }
            exp_annotations:
              summary: Messages have failed in risk (3).
              description: Later entries may not reach the drafts. Run `mpi failures`. See docs/runbook.md#failed-messages
      - { alertname: MpiFailedMessages, eval_time: 4m, exp_alerts: [] }

  - name: Failures in an inbox are added to those on the broker
    interval: 1m
    input_series:
      - { series: 'mpi_messages{mpi_stage="risk",mpi_state="failed",instance="portal"}', values: 1x5 }
      - { series: 'mpi_messages{mpi_stage="risk",mpi_state="failed",mpi_place="inbox",instance="a"}', values: 2x5 }
      - { series: 'mpi_messages{mpi_stage="risk",mpi_state="failed",mpi_place="inbox",instance="b"}', values: 2x5 }
    alert_rule_test:
      - alertname: MpiFailedMessages
        eval_time: 2m
        exp_alerts:
          - exp_labels: { severity: critical, mpi_stage: risk }
            exp_annotations:
              summary: Messages have failed in risk (3).
              description: Later entries may not reach the drafts. Run `mpi failures`. See docs/runbook.md#failed-messages

  - name: A lasting trouble on one replica fires, and a passing one does not
    interval: 1m
    input_series:
      - { series: 'mpi_troubles{mpi_stage="ingestion",instance="a"}', values: 2x15 }
      - { series: 'mpi_troubles{mpi_stage="ingestion",instance="b"}', values: 0x15 }
      - { series: 'mpi_troubles{mpi_stage="portal",instance="c"}', values: 0x5 1x5 0x3 }
    alert_rule_test:
      - { alertname: MpiTroubles, eval_time: 9m, exp_alerts: [] }
      - alertname: MpiTroubles
        eval_time: 11m
        exp_alerts:
          - exp_labels: { severity: warning, mpi_stage: ingestion }
            exp_annotations:
              summary: Background work in ingestion needs attention (2).
              description: Run `mpi status`, which describes each problem. See docs/runbook.md#background-work

  - name: Late managers are counted once across replicas
    interval: 1m
    input_series:
      - { series: 'mpi_managers_missing{mpi_state="late",instance="a"}', values: 2x20 }
      - { series: 'mpi_managers_missing{mpi_state="late",instance="b"}', values: 2x20 }
    alert_rule_test:
      - alertname: MpiManagersLate
        eval_time: 15m
        exp_alerts:
          - exp_labels: { severity: warning }
            exp_annotations:
              summary: Managers are missing after the deadline (2).
              description: "`mpi quarter` names them. See docs/runbook.md#managers-are-late"

  - name: A service is down only when its last replica is
    interval: 1m
    input_series:
      - { series: 'mpi_messages{mpi_stage="risk",mpi_state="waiting"}', values: 0x20 }
      - { series: 'mpi_relay_lag_seconds{mpi_stage="risk",instance="a"}', values: 0 stale }
      - { series: 'mpi_relay_lag_seconds{mpi_stage="risk",instance="b"}', values: 0x10 stale }
    alert_rule_test:
      - { alertname: MpiServiceDown, eval_time: 10m, exp_alerts: [] }
      - alertname: MpiServiceDown
        eval_time: 17m
        exp_alerts:
          - exp_labels: { severity: critical, mpi_stage: risk }
            exp_annotations:
              summary: No replica of risk is running.
              description: Its work waits in its queue. Its log says what it is waiting for. See docs/runbook.md#a-service-is-down

  - name: Silence is not taken for health, even while another service reports its inbox
    interval: 1m
    input_series:
      - { series: 'mpi_messages{mpi_stage="risk",mpi_state="failed",mpi_place="inbox"}', values: 0x10 }
    alert_rule_test:
      - { alertname: MpiServiceDown, eval_time: 10m, exp_alerts: [] }
      - alertname: MpiQueuesUnseen
        eval_time: 5m
        exp_alerts:
          - exp_labels: { severity: critical, mpi_state: waiting }
            exp_annotations:
              summary: The portal is down, or cannot reach RabbitMQ.
              description: Error queues and stopped services raise no alert meanwhile. See docs/runbook.md#a-service-is-down
      - alertname: MpiManagersUnseen
        eval_time: 5m
        exp_alerts:
          - exp_labels: { severity: critical }
            exp_annotations:
              summary: Ingestion is down, or cannot reach PostgreSQL.
              description: Files wait in the drop, and missing managers raise no alert meanwhile. See docs/runbook.md#a-service-is-down
