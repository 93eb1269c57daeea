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
          description: Nothing is lost. Check RabbitMQ's alarms, and look for a long transaction in PostgreSQL.

      - alert: MpiFailedMessages
        expr: max by (mpi_stage) (mpi_messages{mpi_state="failed"}) > 0
        for: 1m
        labels: { severity: critical }
        annotations:
          summary: Messages have failed in {{ $labels.mpi_stage }} ({{ $value }}).
          description: Later entries cannot reach the drafts. Correct the cause in the service's log, then run `mpi retry`.

      - alert: MpiManagersLate
        expr: max(mpi_managers_missing{mpi_state="late"}) > 0
        for: 15m
        labels: { severity: warning }
        annotations:
          summary: Managers are missing after the deadline ({{ $value }}).
          description: "`mpi quarter` names them."

      # The portal reports every service's queue, and each running service reports its own relay.
      - alert: MpiServiceDown
        expr: max by (mpi_stage) (mpi_messages) unless on (mpi_stage) mpi_relay_lag_seconds
        for: 5m
        labels: { severity: critical }
        annotations:
          summary: No replica of {{ $labels.mpi_stage }} is running.
          description: Its work waits in its queue. Its log says what it is waiting for.

      - alert: MpiQueuesUnseen
        expr: absent(mpi_messages)
        for: 5m
        labels: { severity: critical }
        annotations:
          summary: The portal is down, or cannot reach RabbitMQ.
          description: Failed messages and stopped services raise no alert meanwhile.

      - alert: MpiManagersUnseen
        expr: absent(mpi_managers_missing)
        for: 5m
        labels: { severity: critical }
        annotations:
          summary: Ingestion is down, or cannot reach PostgreSQL.
          description: Files wait in the drop, and missing managers raise no alert meanwhile.
