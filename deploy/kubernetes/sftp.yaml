# Shared by the replicas of ingestion and of the SFTP server.
apiVersion: v1
kind: PersistentVolumeClaim
metadata: { name: drop }
spec:
  accessModes: [ReadWriteMany]
  resources: { requests: { storage: 50Gi } }
---
apiVersion: apps/v1
kind: Deployment
metadata: { name: sftp }
spec:
  replicas: 2
  selector: { matchLabels: { app.kubernetes.io/name: sftp } }
  template:
    metadata: { labels: { app.kubernetes.io/name: sftp } }
    spec:
      containers:
        - name: mpi
          command: [sh, /etc/mpi/serve-sftp.sh]
          env:
            # The same path as in ingestion, which writes it into each key's command.
            - { name: MPI_DROP, value: /srv/drop }
            - { name: MPI_SFTP_ADDRESS, value: "0.0.0.0:2222" }
          ports:
            - { name: sftp, containerPort: 2222 }
          readinessProbe:
            tcpSocket: { port: sftp }
          livenessProbe:
            tcpSocket: { port: sftp }
            periodSeconds: 30
          resources:
            requests: { cpu: 50m, memory: 128Mi }
            limits: { memory: 2Gi }
          volumeMounts:
            - { name: drop, mountPath: /srv/drop }
            - { name: host-key, mountPath: /srv/sshd, readOnly: true }
      volumes:
        - name: drop
          persistentVolumeClaim: { claimName: drop }
        # All replicas share the keys, so that a manager's client trusts whichever answers. The mode is 0440.
        - name: host-key
          secret: { secretName: mpi-sftp, defaultMode: 288 }
---
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata: { name: sftp }
spec:
  maxUnavailable: 1
  selector: { matchLabels: { app.kubernetes.io/name: sftp } }
---
apiVersion: v1
kind: Service
metadata: { name: sftp }
spec:
  type: LoadBalancer
  selector: { app.kubernetes.io/name: sftp }
  ports:
    - { name: sftp, port: 22, targetPort: sftp }
