# Each pod takes a chunk of the source.
apiVersion: batch/v1
kind: Job
metadata:
  name: fieldgraph-ingest
spec:
  completionMode: Indexed
  # The number of chunks below must be the same.
  completions: 8
  parallelism: 8
  template:
    spec:
      restartPolicy: OnFailure
      securityContext: { runAsNonRoot: true, runAsUser: 1000, fsGroup: 1000 }
      containers:
        - name: ingest
          image: fieldgraph
          args: [ingest, $(SOURCE), --chunk, $(INDEX)/8]
          envFrom:
            - configMapRef: { name: fieldgraph }
          env:
            - name: INDEX
              valueFrom:
                fieldRef:
                  fieldPath: metadata.annotations['batch.kubernetes.io/job-completion-index']
          resources:
            requests: { cpu: "2", memory: 1536Mi }
          volumeMounts:
            - { name: volume, mountPath: /volume }
      volumes:
        - name: volume
          persistentVolumeClaim: { claimName: fieldgraph }
