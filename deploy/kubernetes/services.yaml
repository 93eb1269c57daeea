# The six services of the pipeline. The patches in kustomization.yaml add all that they share.
apiVersion: apps/v1
kind: Deployment
metadata:
  name: ingestion
  labels: { app.kubernetes.io/component: service }
spec:
  selector: { matchLabels: { app.kubernetes.io/name: ingestion } }
  template:
    metadata: { labels: { app.kubernetes.io/name: ingestion } }
    spec:
      containers:
        - name: mpi
          args: [serve, ingestion]
          env:
            - name: INGESTION_PASSWORD
              valueFrom: { secretKeyRef: { name: mpi, key: MPI_INGESTION_PASSWORD } }
            - name: MPI_POSTGRES_INGESTION
              value: >-
                Host=$(POSTGRES_HOST);Database=mpi;Username=mpi_ingestion;Password=$(INGESTION_PASSWORD);
                SSL Mode=VerifyFull;Root Certificate=/etc/mpi/trust/ca.crt;GSS Encryption Mode=Disable
            - { name: MPI_DROP, value: /srv/drop }
            - name: MPI_SECRET_KEY
              valueFrom: { secretKeyRef: { name: mpi, key: MPI_SECRET_KEY } }
            - name: MPI_SMTP
              valueFrom: { secretKeyRef: { name: mpi, key: MPI_SMTP, optional: true } }
            - name: MPI_IMAP
              valueFrom: { secretKeyRef: { name: mpi, key: MPI_IMAP, optional: true } }
            - name: MPI_MAIL_OAUTH_CLIENT_SECRET
              valueFrom: { secretKeyRef: { name: mpi, key: MPI_MAIL_OAUTH_CLIENT_SECRET, optional: true } }
          volumeMounts:
            - { name: drop, mountPath: /srv/drop }
      volumes:
        - name: drop
          persistentVolumeClaim: { claimName: drop }
---
apiVersion: apps/v1
kind: Deployment
metadata:
  name: validation
  labels: { app.kubernetes.io/component: service }
spec:
  selector: { matchLabels: { app.kubernetes.io/name: validation } }
  template:
    metadata: { labels: { app.kubernetes.io/name: validation } }
    spec:
      containers:
        - name: mpi
          args: [serve, validation]
          env:
            - name: VALIDATION_PASSWORD
              valueFrom: { secretKeyRef: { name: mpi, key: MPI_VALIDATION_PASSWORD } }
            - name: MPI_POSTGRES_VALIDATION
              value: >-
                Host=$(POSTGRES_HOST);Database=mpi;Username=mpi_validation;Password=$(VALIDATION_PASSWORD);
                SSL Mode=VerifyFull;Root Certificate=/etc/mpi/trust/ca.crt;GSS Encryption Mode=Disable
---
apiVersion: apps/v1
kind: Deployment
metadata:
  name: returns
  labels: { app.kubernetes.io/component: service }
spec:
  selector: { matchLabels: { app.kubernetes.io/name: returns } }
  template:
    metadata: { labels: { app.kubernetes.io/name: returns } }
    spec:
      containers:
        - name: mpi
          args: [serve, returns]
          env:
            - name: RETURNS_PASSWORD
              valueFrom: { secretKeyRef: { name: mpi, key: MPI_RETURNS_PASSWORD } }
            - name: MPI_POSTGRES_RETURNS
              value: >-
                Host=$(POSTGRES_HOST);Database=mpi;Username=mpi_returns;Password=$(RETURNS_PASSWORD);
                SSL Mode=VerifyFull;Root Certificate=/etc/mpi/trust/ca.crt;GSS Encryption Mode=Disable
---
apiVersion: apps/v1
kind: Deployment
metadata:
  name: composites
  labels: { app.kubernetes.io/component: service }
spec:
  selector: { matchLabels: { app.kubernetes.io/name: composites } }
  template:
    metadata: { labels: { app.kubernetes.io/name: composites } }
    spec:
      containers:
        - name: mpi
          args: [serve, composites]
          env:
            - name: COMPOSITES_PASSWORD
              valueFrom: { secretKeyRef: { name: mpi, key: MPI_COMPOSITES_PASSWORD } }
            - name: MPI_POSTGRES_COMPOSITES
              value: >-
                Host=$(POSTGRES_HOST);Database=mpi;Username=mpi_composites;Password=$(COMPOSITES_PASSWORD);
                SSL Mode=VerifyFull;Root Certificate=/etc/mpi/trust/ca.crt;GSS Encryption Mode=Disable
---
apiVersion: apps/v1
kind: Deployment
metadata:
  name: risk
  labels: { app.kubernetes.io/component: service }
spec:
  selector: { matchLabels: { app.kubernetes.io/name: risk } }
  template:
    metadata: { labels: { app.kubernetes.io/name: risk } }
    spec:
      containers:
        - name: mpi
          args: [serve, risk]
          env:
            - name: RISK_PASSWORD
              valueFrom: { secretKeyRef: { name: mpi, key: MPI_RISK_PASSWORD } }
            - name: MPI_POSTGRES_RISK
              value: >-
                Host=$(POSTGRES_HOST);Database=mpi;Username=mpi_risk;Password=$(RISK_PASSWORD);
                SSL Mode=VerifyFull;Root Certificate=/etc/mpi/trust/ca.crt;GSS Encryption Mode=Disable
---
apiVersion: apps/v1
kind: Deployment
metadata:
  name: publication
  labels: { app.kubernetes.io/component: service }
spec:
  selector: { matchLabels: { app.kubernetes.io/name: publication } }
  template:
    metadata: { labels: { app.kubernetes.io/name: publication } }
    spec:
      containers:
        - name: mpi
          args: [serve, publication]
          env:
            - name: PUBLICATION_PASSWORD
              valueFrom: { secretKeyRef: { name: mpi, key: MPI_PUBLICATION_PASSWORD } }
            - name: MPI_POSTGRES_PUBLICATION
              value: >-
                Host=$(POSTGRES_HOST);Database=mpi;Username=mpi_publication;Password=$(PUBLICATION_PASSWORD);
                SSL Mode=VerifyFull;Root Certificate=/etc/mpi/trust/ca.crt;GSS Encryption Mode=Disable
            - name: MPI_SIGNING_KEY
              valueFrom: { secretKeyRef: { name: mpi, key: MPI_SIGNING_KEY, optional: true } }
