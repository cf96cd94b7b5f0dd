# Each pod writes the H3 cells of a chunk of the fields.
apiVersion: batch/v1
kind: Job
metadata:
  name: fieldgraph-h3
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
        - name: h3
          image: fieldgraph
          args: [export, $(FIELDGRAPH_COLLECTION), --format, h3, --output, /volume/h3, --chunk, $(INDEX)/8]
          envFrom:
            - configMapRef: { name: fieldgraph }
          env:
            - name: INDEX
              valueFrom:
                fieldRef:
                  fieldPath: metadata.annotations['batch.kubernetes.io/job-completion-index']
          resources:
            requests: { cpu: "2", memory: 1Gi }
          volumeMounts:
            - { name: volume, mountPath: /volume }
      volumes:
        - name: volume
          persistentVolumeClaim: { claimName: fieldgraph }
