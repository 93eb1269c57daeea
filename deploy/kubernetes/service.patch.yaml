# What the seven services have in common.
apiVersion: apps/v1
kind: Deployment
metadata: { name: every-service }
spec:
  replicas: 2
  template:
    metadata:
      labels: { app.kubernetes.io/component: service }
      annotations: { prometheus.io/scrape: "true", prometheus.io/port: "9464" }
    spec:
      topologySpreadConstraints:
        - maxSkew: 1
          topologyKey: kubernetes.io/hostname
          whenUnsatisfiable: ScheduleAnyway
          labelSelector:
            matchLabels: { app.kubernetes.io/component: service }
          matchLabelKeys: [app.kubernetes.io/name]
      containers:
        - name: mpi
          envFrom:
            - configMapRef: { name: mpi }
          env:
            - name: AMQP_PASSWORD
              valueFrom: { secretKeyRef: { name: mpi, key: MPI_AMQP_PASSWORD } }
            - { name: MPI_AMQP, value: "amqps://mpi:$(AMQP_PASSWORD)@$(RABBITMQ_HOST)/" }
            # The broker's client takes its authorities from the system. This adds ours to the public ones.
            - { name: SSL_CERT_FILE, value: /etc/mpi/trust/ca.crt }
            - { name: MPI_URLS, value: "http://+:8080" }
            - { name: MPI_METRICS_URL, value: "http://0.0.0.0:9464" }
          ports:
            - { name: http, containerPort: 8080 }
            - { name: metrics, containerPort: 9464 }
          # A service listens only once it has reached both servers and found its schema.
          startupProbe:
            httpGet: { path: /health/live, port: http }
            periodSeconds: 5
            failureThreshold: 120
          livenessProbe:
            httpGet: { path: /health/live, port: http }
            timeoutSeconds: 5
            failureThreshold: 6
          readinessProbe:
            httpGet: { path: /health/ready, port: http }
            timeoutSeconds: 5
          resources:
            requests: { cpu: 100m, memory: 256Mi }
            limits: { memory: 4Gi }
          volumeMounts:
            - { name: trust, mountPath: /etc/mpi/trust, readOnly: true }
      volumes:
        - name: trust
          configMap: { name: mpi-trust }
