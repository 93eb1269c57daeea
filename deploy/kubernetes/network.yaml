# The services talk through the broker, so only the portal and the SFTP server take connections, apart from scrapes.
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata: { name: metrics-only }
spec:
  podSelector: { matchLabels: { app.kubernetes.io/component: service } }
  policyTypes: [Ingress]
  ingress:
    - from:
        - namespaceSelector: { matchLabels: { kubernetes.io/metadata.name: monitoring } }
      ports: [{ port: metrics }]
---
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata: { name: portal }
spec:
  podSelector: { matchLabels: { app.kubernetes.io/name: portal } }
  policyTypes: [Ingress]
  ingress:
    - ports: [{ port: http }]
---
# Outsiders reach this server, and it needs to reach nothing.
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata: { name: sftp }
spec:
  podSelector: { matchLabels: { app.kubernetes.io/name: sftp } }
  policyTypes: [Ingress, Egress]
  ingress:
    - ports: [{ port: sftp }]
