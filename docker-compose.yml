# The platform with a container for each service. See docs/deployment.md.
#   deploy/generate-env.sh && docker compose up --build --detach
name: mpi

x-image: &image
  image: mpi-platform:local
  # Built by migrate, and never looked for in a registry.
  pull_policy: never
  init: true
  read_only: true
  tmpfs: [/tmp]
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]

# Each service has a database role of its own, which migrate creates.
x-database-roles:
  ingestion: &ingestion-role
    MPI_POSTGRES_INGESTION: >-
      Host=postgres;Database=mpi;Username=mpi_ingestion;GSS Encryption Mode=Disable;
      Password=${MPI_INGESTION_PASSWORD:?run deploy/generate-env.sh}
  validation: &validation-role
    MPI_POSTGRES_VALIDATION: >-
      Host=postgres;Database=mpi;Username=mpi_validation;GSS Encryption Mode=Disable;
      Password=${MPI_VALIDATION_PASSWORD:?run deploy/generate-env.sh}
  returns: &returns-role
    MPI_POSTGRES_RETURNS: >-
      Host=postgres;Database=mpi;Username=mpi_returns;GSS Encryption Mode=Disable;
      Password=${MPI_RETURNS_PASSWORD:?run deploy/generate-env.sh}
  composites: &composites-role
    MPI_POSTGRES_COMPOSITES: >-
      Host=postgres;Database=mpi;Username=mpi_composites;GSS Encryption Mode=Disable;
      Password=${MPI_COMPOSITES_PASSWORD:?run deploy/generate-env.sh}
  risk: &risk-role
    MPI_POSTGRES_RISK: >-
      Host=postgres;Database=mpi;Username=mpi_risk;GSS Encryption Mode=Disable;
      Password=${MPI_RISK_PASSWORD:?run deploy/generate-env.sh}
  publication: &publication-role
    MPI_POSTGRES_PUBLICATION: >-
      Host=postgres;Database=mpi;Username=mpi_publication;GSS Encryption Mode=Disable;
      Password=${MPI_PUBLICATION_PASSWORD:?run deploy/generate-env.sh}
  portal: &portal-role
    MPI_POSTGRES_PORTAL: >-
      Host=postgres;Database=mpi;Username=mpi_portal;GSS Encryption Mode=Disable;
      Password=${MPI_PORTAL_PASSWORD:?run deploy/generate-env.sh}

x-environment: &environment
  MPI_AMQP: amqp://mpi:${MPI_AMQP_PASSWORD:?run deploy/generate-env.sh}@rabbitmq:5672/
  MPI_URLS: http://+:8080
  MPI_METRICS_URL: http://0.0.0.0:9464
  OTEL_EXPORTER_OTLP_ENDPOINT: http://jaeger:4317
  MASSTRANSIT_USAGE_TELEMETRY: "false"

x-service: &service
  <<: *image
  restart: unless-stopped
  depends_on:
    migrate: { condition: service_completed_successfully }
  healthcheck:
    test: [CMD, curl, --fail, --silent, "http://127.0.0.1:8080/health/ready"]
    interval: 10s
    start_period: 60s

services:
  postgres:
    image: postgres:17
    command: [postgres, -c, max_connections=300]
    environment:
      POSTGRES_DB: mpi
      POSTGRES_USER: mpi_owner
      POSTGRES_PASSWORD: ${MPI_OWNER_PASSWORD:?run deploy/generate-env.sh}
    volumes: ["postgres:/var/lib/postgresql/data"]
    shm_size: 256mb
    restart: unless-stopped
    healthcheck:
      # Over TCP, because the temporary server that creates the database answers on the socket.
      test: [CMD, pg_isready, --host=127.0.0.1, --username=mpi_owner, --dbname=mpi]
      interval: 5s
      start_period: 60s

  rabbitmq:
    image: rabbitmq:4.1-management
    # The node's data is filed under its host name.
    hostname: rabbitmq
    configs:
      - { source: broker-settings, target: /etc/rabbitmq/conf.d/20-mpi.conf }
      - { source: broker-logins, target: /etc/rabbitmq/definitions.json }
    volumes: ["rabbitmq:/var/lib/rabbitmq"]
    ports: ["127.0.0.1:5672:5672", "127.0.0.1:15672:15672"]
    restart: unless-stopped
    healthcheck:
      # Not rabbitmq-diagnostics: run as root before the broker, it would leave a cookie that the broker cannot read.
      test: [CMD, bash, -c, "exec 3<>/dev/tcp/127.0.0.1/5672"]
      interval: 10s
      start_period: 60s

  jaeger:
    image: jaegertracing/jaeger:2.10.0
    environment:
      JAEGER_LISTEN_HOST: 0.0.0.0
    ports: ["127.0.0.1:16686:16686"]
    restart: unless-stopped

  prometheus:
    image: prom/prometheus:v3.5.0
    command: [--config.file=/etc/mpi/prometheus.yaml, --storage.tsdb.path=/prometheus]
    volumes: ["./deploy/monitoring:/etc/mpi:ro", "prometheus:/prometheus"]
    ports: ["127.0.0.1:9090:9090"]
    restart: unless-stopped

  grafana:
    image: grafana/grafana:12.1.0
    environment:
      GF_SECURITY_ADMIN_PASSWORD: ${MPI_GRAFANA_PASSWORD:?run deploy/generate-env.sh}
      GF_DASHBOARDS_DEFAULT_HOME_DASHBOARD_PATH: /etc/mpi/dashboard.json
      GF_ANALYTICS_REPORTING_ENABLED: "false"
    configs:
      - { source: grafana-sources, target: /etc/grafana/provisioning/datasources/mpi.yaml }
    volumes: ["./deploy/monitoring:/etc/mpi:ro"]
    ports: ["127.0.0.1:3000:3000"]
    restart: unless-stopped

  migrate:
    <<: *image
    build: { context: ., dockerfile: deploy/Dockerfile }
    command: [migrate]
    environment:
      <<:
        - *environment
        - *ingestion-role
        - *validation-role
        - *returns-role
        - *composites-role
        - *risk-role
        - *publication-role
        - *portal-role
      # The role that all services shared in version 1.0.0. If it exists, it is reduced to reading.
      MPI_POSTGRES: Host=postgres;Username=mpi_services
      MPI_POSTGRES_OWNER: >-
        Host=postgres;Database=mpi;Username=mpi_owner;GSS Encryption Mode=Disable;
        Password=${MPI_OWNER_PASSWORD:?run deploy/generate-env.sh}
    depends_on:
      postgres: { condition: service_healthy }
      rabbitmq: { condition: service_healthy }

  sftp:
    <<: *service
    entrypoint: [sh, /etc/mpi/serve-sftp.sh]
    # The same path as in ingestion, which writes it into each key's command.
    environment:
      MPI_DROP: /srv/drop
      MPI_SFTP_ADDRESS: 0.0.0.0:2222
    volumes: ["drop:/srv/drop", "sshd:/srv/sshd"]
    ports: ["127.0.0.1:2222:2222"]
    # Outsiders reach this container, and it needs neither the database nor the broker.
    networks: [sftp]
    healthcheck:
      test: [CMD-SHELL, "ssh-keyscan -t ed25519 -p 2222 127.0.0.1 | grep -q ssh-ed25519"]
      interval: 30s

  ingestion:
    <<: *service
    command: [serve, ingestion]
    environment:
      <<: [*environment, *ingestion-role]
      MPI_DROP: /srv/drop
      MPI_SECRET_KEY: ${MPI_SECRET_KEY:?run deploy/generate-env.sh}
      MPI_SMTP: ${MPI_SMTP:-}
      MPI_IMAP: ${MPI_IMAP:-}
      MPI_MAIL_OAUTH_URL: ${MPI_MAIL_OAUTH_URL:-}
      MPI_MAIL_OAUTH_CLIENT_ID: ${MPI_MAIL_OAUTH_CLIENT_ID:-}
      MPI_MAIL_OAUTH_CLIENT_SECRET: ${MPI_MAIL_OAUTH_CLIENT_SECRET:-}
      MPI_MAIL_OAUTH_SCOPE: ${MPI_MAIL_OAUTH_SCOPE:-}
      MPI_MAIL_FROM: ${MPI_MAIL_FROM:-}
      MPI_OPERATOR_EMAIL: ${MPI_OPERATOR_EMAIL:-}
    volumes: ["drop:/srv/drop"]

  validation:
    <<: *service
    command: [serve, validation]
    environment:
      <<: [*environment, *validation-role]

  returns:
    <<: *service
    command: [serve, returns]
    environment:
      <<: [*environment, *returns-role]

  composites:
    <<: *service
    command: [serve, composites]
    environment:
      <<: [*environment, *composites-role]

  risk:
    <<: *service
    command: [serve, risk]
    environment:
      <<: [*environment, *risk-role]

  publication:
    <<: *service
    command: [serve, publication]
    environment:
      <<: [*environment, *publication-role]
      MPI_AMQP_MANAGEMENT: http://rabbitmq:15672
      MPI_SIGNING_KEY: ${MPI_SIGNING_KEY:-}

  portal:
    <<: *service
    command: [serve, portal]
    environment:
      <<: [*environment, *portal-role]
      MPI_AMQP_MANAGEMENT: http://rabbitmq:15672
      MPI_FIRST_TOKEN: ${MPI_FIRST_TOKEN:?run deploy/generate-env.sh}
      # Not ingestion's, which opens the managers' ZIP passwords.
      MPI_SECRET_KEY: ${MPI_PORTAL_KEY:?run deploy/generate-env.sh}
      MPI_PUBLIC_URL: ${MPI_PUBLIC_URL:-}
      MPI_PROXIES: ${MPI_PROXIES:-}
      MPI_WEBHOOK_NETWORKS: ${MPI_WEBHOOK_NETWORKS:-}
      MPI_OIDC_AUTHORITY: ${MPI_OIDC_AUTHORITY:-}
      MPI_OIDC_CLIENT_ID: ${MPI_OIDC_CLIENT_ID:-}
      MPI_OIDC_CLIENT_SECRET: ${MPI_OIDC_CLIENT_SECRET:-}
      MPI_OIDC_CLAIM: ${MPI_OIDC_CLAIM:-}
    ports: ["127.0.0.1:8080:8080"]

configs:
  grafana-sources:
    content: |
      apiVersion: 1
      datasources:
        - { name: Prometheus, type: prometheus, access: proxy, url: "http://prometheus:9090", isDefault: true }
  broker-settings:
    content: |
      definitions.import_backend = local_filesystem
      definitions.local.path = /etc/rabbitmq/definitions.json
  # The subscriber may bind queues of its own to the releases, and can reach nothing else.
  broker-logins:
    content: |
      {
        "vhosts": [{ "name": "/" }],
        "users": [
          { "name": "mpi", "password": "${MPI_AMQP_PASSWORD:?run deploy/generate-env.sh}", "tags": "administrator" },
          { "name": "subscriber", "password": "${MPI_SUBSCRIBER_PASSWORD:?run deploy/generate-env.sh}", "tags": "" }
        ],
        "permissions": [
          { "user": "mpi", "vhost": "/", "configure": ".*", "write": ".*", "read": ".*" },
          {
            "user": "subscriber", "vhost": "/",
            "configure": "^(subscriber\\.|amq\\.gen-)",
            "write": "^(subscriber\\.|amq\\.gen-)",
            "read": "^(subscriber\\.|amq\\.gen-)|^mpi\\.index-published$$"
          }
        ]
      }

networks:
  sftp:

volumes:
  postgres:
  rabbitmq:
  drop:
  sshd:
  prometheus:
