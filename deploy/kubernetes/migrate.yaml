# The only pod that has the owner's password.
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
            # Read only for the name of the role that is granted its rights.
            - { name: MPI_POSTGRES, value: "Host=$(POSTGRES_HOST);Username=mpi_services" }
          resources:
            requests: { cpu: 100m, memory: 256Mi }
            limits: { memory: 1Gi }
          volumeMounts:
            - { name: trust, mountPath: /etc/mpi/trust, readOnly: true }
      volumes:
        - name: trust
          configMap: { name: mpi-trust }
