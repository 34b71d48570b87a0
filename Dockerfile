ARG BASE=debian:12-slim

FROM ${BASE} AS build
WORKDIR /src
COPY deploy/install-packages deploy/packages.txt deploy/
RUN deploy/install-packages
COPY . .
RUN ./run build && strip build/bin/*

FROM ${BASE}
RUN apt-get update \
 && apt-get install --yes --no-install-recommends coinor-libclp1 libgrpc++1.51 libhwy1 \
 && rm -rf /var/lib/apt/lists/*
COPY --from=build /src/build/bin/ /usr/local/bin/
USER 65534:65534
EXPOSE 50051
HEALTHCHECK CMD ["relocus", "health", "--server", "127.0.0.1:50051"]
CMD ["relocus-server", "--listen", "0.0.0.0:50051"]
