apiVersion: apps/v1
kind: Deployment
metadata:
  name: portal
  labels: { app.kubernetes.io/component: service }
spec:
  selector: { matchLabels: { app.kubernetes.io/name: portal } }
  template:
    metadata: { labels: { app.kubernetes.io/name: portal } }
    spec:
      containers:
        - name: mpi
          args: [serve, portal]
          env:
            - name: PORTAL_PASSWORD
              valueFrom: { secretKeyRef: { name: mpi, key: MPI_PORTAL_PASSWORD } }
            - name: MPI_POSTGRES_PORTAL
              value: >-
                Host=$(POSTGRES_HOST);Database=mpi;Username=mpi_portal;Password=$(PORTAL_PASSWORD);
                SSL Mode=VerifyFull;Root Certificate=/etc/mpi/trust/ca.crt;GSS Encryption Mode=Disable
            - name: MPI_FIRST_TOKEN
              valueFrom: { secretKeyRef: { name: mpi, key: MPI_FIRST_TOKEN } }
            # Not ingestion's, which opens the managers' ZIP passwords.
            - name: MPI_SECRET_KEY
              valueFrom: { secretKeyRef: { name: mpi, key: MPI_PORTAL_KEY } }
            - name: MPI_OIDC_CLIENT_SECRET
              valueFrom: { secretKeyRef: { name: mpi, key: MPI_OIDC_CLIENT_SECRET, optional: true } }
          # The ingress goes on sending requests for a moment after a pod is told to stop.
          lifecycle:
            preStop: { exec: { command: [sleep, "5"] } }
---
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata: { name: portal }
spec:
  maxUnavailable: 1
  selector: { matchLabels: { app.kubernetes.io/name: portal } }
---
apiVersion: v1
kind: Service
metadata: { name: portal }
spec:
  selector: { app.kubernetes.io/name: portal }
  ports:
    - { name: http, port: 80, targetPort: http }
---
# Its host is taken from MPI_PUBLIC_URL.
apiVersion: networking.k8s.io/v1
kind: Ingress
metadata: { name: portal }
spec:
  tls:
    - { hosts: [portal.invalid], secretName: mpi-portal-tls }
  rules:
    - host: portal.invalid
      http:
        paths:
          - path: /
            pathType: Prefix
            backend:
              service: { name: portal, port: { name: http } }
