# Prometheus under Compose, where a service's name resolves to all its replicas.
global: { scrape_interval: 15s, evaluation_interval: 15s }
rule_files: [alerts.yaml]
scrape_configs:
  - job_name: mpi
    dns_sd_configs:
      - { names: [ingestion, validation, returns, composites, risk, publication, portal], type: A, port: 9464 }
