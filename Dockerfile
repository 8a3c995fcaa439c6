FROM node:22-bookworm-slim AS build
WORKDIR /app
COPY package.json package-lock.json ./
RUN npm ci --ignore-scripts
COPY tsconfig.json ./
COPY tools/build tools/build
COPY routes routes
COPY src src
RUN npm run build && npm prune --omit=dev --ignore-scripts

FROM node:22-bookworm-slim
# Text in SVG, and in a PDF that does not hold its fonts, is drawn with the system's fonts.
RUN apt-get update \
  && apt-get install -y --no-install-recommends fontconfig fonts-dejavu-core fonts-liberation fonts-noto-core \
    fonts-noto-cjk fonts-noto-color-emoji libjemalloc2 \
  && rm -rf /var/lib/apt/lists/*
ENV NODE_ENV=production HOST=0.0.0.0
# glibc's allocator keeps much of what images have freed. docs/reliability.md has the measurements.
ENV LD_PRELOAD=libjemalloc.so.2
WORKDIR /app
COPY LICENSE package.json openapi.yaml ./
COPY bin bin
COPY --from=build /app/node_modules node_modules
COPY --from=build /app/dist dist
# By number, which Kubernetes needs for runAsNonRoot. It is the image's `node` user.
USER 1000:1000
EXPOSE 3000
HEALTHCHECK --interval=10s --timeout=3s --start-period=10s \
  CMD ["node", "-e", "fetch('http://127.0.0.1:' + (process.env.PORT || process.env.IMGPROXY_BIND?.split(':').pop() || 3000) + '/health').then((r) => process.exit(r.ok ? 0 : 1))"]
CMD ["node", "bin/truesize.cjs", "serve"]
