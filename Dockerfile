FROM node:22-bookworm-slim AS build
WORKDIR /app
COPY . .
RUN npm run build && npm prune --omit=dev --ignore-scripts

FROM node:22-bookworm-slim
# As process 1, Node.js would leave a zombie for each orphan, such as a dead worker's CGI script.
RUN apt-get update \
  && apt-get install -y --no-install-recommends tini \
  && rm -rf /var/lib/apt/lists/*
WORKDIR /app
COPY --from=build /app/package.json ./
COPY --from=build /app/node_modules node_modules
COPY --from=build /app/bin bin
COPY --from=build /app/dist dist
COPY --from=build /app/out out
COPY --from=build /app/prisma/migrations prisma/migrations
RUN ln -s /app/bin/hostyard.js /usr/local/bin/hostyard \
  && install -d -o node -g node -m 700 /data

ENV HOSTYARD_DATA=/data HOSTYARD_ADMIN=0.0.0.0:9090 HOSTYARD_BACKUP_DIR=/data/backups
USER node
VOLUME /data
EXPOSE 80 443 9090
ENTRYPOINT ["tini", "--", "hostyard"]
CMD ["serve"]
