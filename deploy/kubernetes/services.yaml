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
            - { name: MPI_DROP, value: /srv/drop }
            - name: MPI_SECRET_KEY
              valueFrom: { secretKeyRef: { name: mpi, key: MPI_SECRET_KEY } }
            - name: MPI_SMTP
              valueFrom: { secretKeyRef: { name: mpi, key: MPI_SMTP, optional: true } }
            - name: MPI_IMAP
              valueFrom: { secretKeyRef: { name: mpi, key: MPI_IMAP, optional: true } }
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
    spec: { containers: [{ name: mpi, args: [serve, validation] }] }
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
    spec: { containers: [{ name: mpi, args: [serve, returns] }] }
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
    spec: { containers: [{ name: mpi, args: [serve, composites] }] }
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
    spec: { containers: [{ name: mpi, args: [serve, risk] }] }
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
    spec: { containers: [{ name: mpi, args: [serve, publication] }] }
