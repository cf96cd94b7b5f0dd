# Fieldgraph on one machine. It has not been run under Docker: see docs/deploy.md.
#
#   SOURCE=fields.parquet docker compose run --rm ingest
#   BASE=https://example.org/fields/ docker compose up --detach
services:
  fieldgraph:
    build: ..
    image: fieldgraph
    environment:
      FIELDGRAPH_BASE: ${BASE:-http://localhost:3000/}
    ports:
      - "3000:3000"
    volumes:
      - data:/data
    init: true
    restart: unless-stopped

  ingest:
    build: ..
    image: fieldgraph
    profiles: [tools]
    command: [ingest, "/sources/${SOURCE:-fields.parquet}"]
    volumes:
      - data:/data
      - ./sources:/sources:ro

volumes:
  data:
