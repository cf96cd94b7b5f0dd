FROM node:22-bookworm-slim AS build
WORKDIR /app
COPY package.json package-lock.json tsconfig.json ./
RUN npm ci --ignore-scripts
COPY src src
COPY public public
COPY scripts scripts
RUN npm run build && npm prune --omit=dev --ignore-scripts

FROM python:3.12-slim-bookworm AS oxigraph
RUN pip install --no-cache-dir oxigraph==0.5.13

FROM node:22-bookworm-slim
WORKDIR /app
COPY --from=oxigraph /usr/local/bin/oxigraph /usr/local/bin/oxigraph
ENV NODE_ENV=production FIELDGRAPH_DATA=/data FIELDGRAPH_HOST=0.0.0.0 FIELDGRAPH_PORT=3000
COPY --from=build /app/node_modules node_modules
COPY --from=build /app/dist dist
COPY package.json LICENSE ./
COPY bin bin
COPY vocab vocab
COPY mappings mappings
COPY public public
RUN install -d -o node -g node /data
USER node
VOLUME /data
EXPOSE 3000
HEALTHCHECK --start-period=5m \
  CMD ["node", "-e", "fetch(`http://127.0.0.1:${process.env.FIELDGRAPH_PORT}/health`).then((answer) => process.exit(answer.ok ? 0 : 1))"]
ENTRYPOINT ["node", "/app/bin/fieldgraph.js"]
CMD ["serve"]
