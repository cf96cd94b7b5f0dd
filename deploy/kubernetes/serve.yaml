# The servers hold no state, and only read the volume.
apiVersion: apps/v1
kind: Deployment
metadata:
  name: fieldgraph
spec:
  replicas: 2
  selector:
    matchLabels: { app: fieldgraph }
  template:
    metadata:
      labels: { app: fieldgraph }
    spec:
      securityContext: { runAsNonRoot: true, runAsUser: 1000, fsGroup: 1000 }
      containers:
        - name: serve
          image: fieldgraph
          args: [serve]
          envFrom:
            - configMapRef: { name: fieldgraph }
          ports:
            - { name: http, containerPort: 3000 }
          # Not /ready, which would take URIs away too while a store loads.
          readinessProbe:
            httpGet: { path: /health, port: http }
          livenessProbe:
            httpGet: { path: /health, port: http }
            initialDelaySeconds: 15
            timeoutSeconds: 5
          resources:
            requests: { cpu: "1", memory: 3Gi }
          volumeMounts:
            - { name: volume, mountPath: /volume, readOnly: true }
      volumes:
        - name: volume
          persistentVolumeClaim: { claimName: fieldgraph }
---
apiVersion: v1
kind: Service
metadata:
  name: fieldgraph
spec:
  selector: { app: fieldgraph }
  ports:
    - { port: 80, targetPort: http }
