# The platform on Kubernetes, against a PostgreSQL and a RabbitMQ that you provide. See docs/deployment.md.
# Everything that differs from one site to another is in this file.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
namespace: mpi

images:
  - { name: mpi-platform, newName: registry.example.org/mpi-platform, newTag: 1.1.0 }

configMapGenerator:
  - name: mpi
    options:
      labels: { app.kubernetes.io/component: settings }
    literals:
      # Each host must be a name in its server's certificate.
      - POSTGRES_HOST=postgres.example.org:5432
      - RABBITMQ_HOST=rabbitmq.example.org:5671
      - MPI_PUBLIC_URL=https://mpi.example.org
      # The network of the ingress controller's pods.
      - MPI_PROXIES=10.244.0.0/16
      # Optional: RabbitMQ's management API, for the portal and publication.
      # - MPI_AMQP_MANAGEMENT=https://rabbitmq.example.org:15671
      # Optional: OAuth 2 for ingestion's mailbox. MPI_MAIL_OAUTH_CLIENT_SECRET belongs in .env.
      # - MPI_MAIL_OAUTH_URL=https://login.example.org/oauth2/token
      # - MPI_MAIL_OAUTH_CLIENT_ID=mpi
      # - MPI_MAIL_OAUTH_SCOPE=https://mail.example.org/.default

resources: [namespace.yaml, migrate.yaml, services.yaml, portal.yaml, sftp.yaml, network.yaml]

patches:
  - path: pod.patch.yaml
    target: { kind: Deployment|Job }
  - path: service.patch.yaml
    target: { kind: Deployment, labelSelector: app.kubernetes.io/component=service }
  # Published figures need no broker, so its outage must not take every portal out of service.
  - patch: '[{ "op": "replace", "path": "/spec/template/spec/containers/0/readinessProbe/httpGet/path", "value": "/health/live" }]'
    target: { kind: Deployment, name: portal }

replacements:
  - source: { kind: ConfigMap, name: mpi, fieldPath: data.MPI_PUBLIC_URL, options: { delimiter: /, index: 2 } }
    targets:
      - select: { kind: Ingress }
        fieldPaths: [spec.rules.0.host, spec.tls.0.hosts.0]

labels:
  - pairs: { app.kubernetes.io/part-of: mpi }
    includeTemplates: true
