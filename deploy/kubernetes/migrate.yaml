# The only pod that has the owner's password, and every service's. It creates the services' roles.
apiVersion: batch/v1
kind: Job
metadata:
  name: migrate
  labels: { app.kubernetes.io/component: migrate }
spec:
  # A job cannot be changed, so it must be gone before the next version is applied.
  ttlSecondsAfterFinished: 300
  template:
    spec:
      restartPolicy: OnFailure
      containers:
        - name: mpi
          args: [migrate]
          envFrom:
            - configMapRef: { name: mpi }
          env:
            - name: OWNER_PASSWORD
              valueFrom: { secretKeyRef: { name: mpi, key: MPI_OWNER_PASSWORD } }
            - name: MPI_POSTGRES_OWNER
              value: >-
                Host=$(POSTGRES_HOST);Database=mpi;Username=mpi_owner;Password=$(OWNER_PASSWORD);
                SSL Mode=VerifyFull;Root Certificate=/etc/mpi/trust/ca.crt;GSS Encryption Mode=Disable
            - name: INGESTION_PASSWORD
              valueFrom: { secretKeyRef: { name: mpi, key: MPI_INGESTION_PASSWORD } }
            - name: MPI_POSTGRES_INGESTION
              value: >-
                Host=$(POSTGRES_HOST);Database=mpi;Username=mpi_ingestion;Password=$(INGESTION_PASSWORD);
                SSL Mode=VerifyFull;Root Certificate=/etc/mpi/trust/ca.crt;GSS Encryption Mode=Disable
            - name: VALIDATION_PASSWORD
              valueFrom: { secretKeyRef: { name: mpi, key: MPI_VALIDATION_PASSWORD } }
            - name: MPI_POSTGRES_VALIDATION
              value: >-
                Host=$(POSTGRES_HOST);Database=mpi;Username=mpi_validation;Password=$(VALIDATION_PASSWORD);
                SSL Mode=VerifyFull;Root Certificate=/etc/mpi/trust/ca.crt;GSS Encryption Mode=Disable
            - name: RETURNS_PASSWORD
              valueFrom: { secretKeyRef: { name: mpi, key: MPI_RETURNS_PASSWORD } }
            - name: MPI_POSTGRES_RETURNS
              value: >-
                Host=$(POSTGRES_HOST);Database=mpi;Username=mpi_returns;Password=$(RETURNS_PASSWORD);
                SSL Mode=VerifyFull;Root Certificate=/etc/mpi/trust/ca.crt;GSS Encryption Mode=Disable
            - name: COMPOSITES_PASSWORD
              valueFrom: { secretKeyRef: { name: mpi, key: MPI_COMPOSITES_PASSWORD } }
            - name: MPI_POSTGRES_COMPOSITES
              value: >-
                Host=$(POSTGRES_HOST);Database=mpi;Username=mpi_composites;Password=$(COMPOSITES_PASSWORD);
                SSL Mode=VerifyFull;Root Certificate=/etc/mpi/trust/ca.crt;GSS Encryption Mode=Disable
            - name: RISK_PASSWORD
              valueFrom: { secretKeyRef: { name: mpi, key: MPI_RISK_PASSWORD } }
            - name: MPI_POSTGRES_RISK
              value: >-
                Host=$(POSTGRES_HOST);Database=mpi;Username=mpi_risk;Password=$(RISK_PASSWORD);
                SSL Mode=VerifyFull;Root Certificate=/etc/mpi/trust/ca.crt;GSS Encryption Mode=Disable
            - name: PUBLICATION_PASSWORD
              valueFrom: { secretKeyRef: { name: mpi, key: MPI_PUBLICATION_PASSWORD } }
            - name: MPI_POSTGRES_PUBLICATION
              value: >-
                Host=$(POSTGRES_HOST);Database=mpi;Username=mpi_publication;Password=$(PUBLICATION_PASSWORD);
                SSL Mode=VerifyFull;Root Certificate=/etc/mpi/trust/ca.crt;GSS Encryption Mode=Disable
            - name: PORTAL_PASSWORD
              valueFrom: { secretKeyRef: { name: mpi, key: MPI_PORTAL_PASSWORD } }
            - name: MPI_POSTGRES_PORTAL
              value: >-
                Host=$(POSTGRES_HOST);Database=mpi;Username=mpi_portal;Password=$(PORTAL_PASSWORD);
                SSL Mode=VerifyFull;Root Certificate=/etc/mpi/trust/ca.crt;GSS Encryption Mode=Disable
            # The role that all services shared in version 1.0.0. If it exists, it is reduced to reading.
            - { name: MPI_POSTGRES, value: "Host=$(POSTGRES_HOST);Username=mpi_services" }
          resources:
            requests: { cpu: 100m, memory: 256Mi }
            limits: { memory: 1Gi }
          volumeMounts:
            - { name: trust, mountPath: /etc/mpi/trust, readOnly: true }
      volumes:
        - name: trust
          configMap: { name: mpi-trust }
