# These manifests have not been run on a cluster. docs/deploy.md gives their order.
apiVersion: v1
kind: PersistentVolumeClaim
metadata:
  name: fieldgraph
spec:
  # The file system must have working locks.
  accessModes: [ReadWriteMany]
  resources:
    requests:
      storage: 200Gi
---
apiVersion: v1
kind: ConfigMap
metadata:
  name: fieldgraph
data:
  FIELDGRAPH_DATA: /volume/data
  FIELDGRAPH_BASE: https://example.org/fields/
  FIELDGRAPH_ENGINE: disk
  FIELDGRAPH_COLLECTION: fields
  # The ingress controller.
  FIELDGRAPH_TRUST_PROXY: "1"
  SOURCE: /volume/sources/fields.parquet
