# Publishes the chunks as one release. It refuses while one is missing.
apiVersion: batch/v1
kind: Job
metadata:
  name: fieldgraph-join
spec:
  template:
    spec:
      restartPolicy: OnFailure
      securityContext: { runAsNonRoot: true, runAsUser: 1000, fsGroup: 1000 }
      containers:
        - name: join
          image: fieldgraph
          args: [ingest, --join]
          envFrom:
            - configMapRef: { name: fieldgraph }
          resources:
            requests: { cpu: "2", memory: 1536Mi }
          volumeMounts:
            - { name: volume, mountPath: /volume }
      volumes:
        - name: volume
          persistentVolumeClaim: { claimName: fieldgraph }
