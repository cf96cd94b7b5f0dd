# Builds the disk engine's store once for all servers, or fills a remote one.
apiVersion: batch/v1
kind: Job
metadata:
  name: fieldgraph-sync
spec:
  template:
    spec:
      restartPolicy: OnFailure
      securityContext: { runAsNonRoot: true, runAsUser: 1000, fsGroup: 1000 }
      containers:
        - name: sync
          image: fieldgraph
          args: [sync]
          envFrom:
            - configMapRef: { name: fieldgraph }
          resources:
            requests: { cpu: "2", memory: 4Gi }
          volumeMounts:
            - { name: volume, mountPath: /volume }
      volumes:
        - name: volume
          persistentVolumeClaim: { claimName: fieldgraph }
