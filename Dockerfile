FROM node:22-bookworm AS build
WORKDIR /app
COPY . .
# `prepare` builds. This image has the compiler that SQLite may need.
RUN npm ci && npm prune --omit=dev --ignore-scripts

FROM node:22-bookworm-slim
WORKDIR /app
COPY --from=build /app/package.json ./
COPY --from=build /app/node_modules node_modules
COPY --from=build /app/bin bin
COPY --from=build /app/dist dist
COPY --from=build /app/out out
COPY --from=build /app/prisma/migrations prisma/migrations
RUN ln -s /app/bin/hostyard.js /usr/local/bin/hostyard \
  && install -d -o node -g node -m 700 /data

ENV HOSTYARD_DATA=/data HOSTYARD_ADMIN=0.0.0.0:9090
USER node
VOLUME /data
EXPOSE 80 443 9090
ENTRYPOINT ["hostyard"]
CMD ["serve"]
