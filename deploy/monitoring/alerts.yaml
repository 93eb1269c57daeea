# Prometheus's rules. They use only the platform's own labels, so the scrape jobs may have any names.
# Replicas report the same queues and managers, hence max and not sum.
groups:
  - name: mpi
    rules:
      - alert: MpiRelayLag
        expr: max by (mpi_stage) (mpi_relay_lag_seconds) > 60
        for: 5m
        labels: { severity: critical }
        annotations:
          summary: The events of {{ $labels.mpi_stage }} are not reaching the broker.
          description: Nothing is lost. Check RabbitMQ's alarms and PostgreSQL's transactions. See docs/runbook.md#an-outbox-is-behind

      # The portal reports the failed messages on the broker, and each service reports those in its own inbox.
      - alert: MpiFailedMessages
        expr: sum by (mpi_stage) (max by (mpi_stage, mpi_place) (mpi_messages{mpi_state="failed"})) > 0
        for: 1m
        labels: { severity: critical }
        annotations:
          summary: Messages have failed in {{ $labels.mpi_stage }} ({{ $value }}).
          description: Later entries may not reach the drafts. Run `mpi failures`. See docs/runbook.md#failed-messages

      - alert: MpiTroubles
        expr: max by (mpi_stage) (mpi_troubles) > 0
        for: 10m
        labels: { severity: warning }
        annotations:
          summary: Background work in {{ $labels.mpi_stage }} needs attention ({{ $value }}).
          description: Run `mpi status`, which describes each problem. See docs/runbook.md#background-work

      - alert: MpiManagersLate
        expr: max(mpi_managers_missing{mpi_state="late"}) > 0
        for: 15m
        labels: { severity: warning }
        annotations:
          summary: Managers are missing after the deadline ({{ $value }}).
          description: "`mpi quarter` names them. See docs/runbook.md#managers-are-late"

      # Only the portal reports waiting messages, for every service, and each running service reports its own relay.
      - alert: MpiServiceDown
        expr: max by (mpi_stage) (mpi_messages{mpi_state="waiting"}) unless on (mpi_stage) mpi_relay_lag_seconds
        for: 5m
        labels: { severity: critical }
        annotations:
          summary: No replica of {{ $labels.mpi_stage }} is running.
          description: Its work waits in its queue. Its log says what it is waiting for. See docs/runbook.md#a-service-is-down

      - alert: MpiQueuesUnseen
        expr: absent(mpi_messages{mpi_state="waiting"})
        for: 5m
        labels: { severity: critical }
        annotations:
          summary: The portal is down, or cannot reach RabbitMQ.
          description: Error queues and stopped services raise no alert meanwhile. See docs/runbook.md#a-service-is-down

      - alert: MpiManagersUnseen
        expr: absent(mpi_managers_missing)
        for: 5m
        labels: { severity: critical }
        annotations:
          summary: Ingestion is down, or cannot reach PostgreSQL.
          description: Files wait in the drop, and missing managers raise no alert meanwhile. See docs/runbook.md#a-service-is-down
