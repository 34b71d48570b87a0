ARG BASE=debian:12-slim

FROM ${BASE} AS proxy
RUN apt-get update \
 && apt-get install --yes --no-install-recommends haproxy \
 && rm -rf /var/lib/apt/lists/*
COPY deploy/haproxy.cfg /etc/haproxy/haproxy.cfg
USER 65534:65534
EXPOSE 50051
CMD ["haproxy", "-db", "-f", "/etc/haproxy/haproxy.cfg"]

FROM ${BASE} AS build
WORKDIR /src
COPY deploy/install-packages deploy/packages.txt deploy/python-packages.txt deploy/
RUN deploy/install-packages --python dpkg-dev file
COPY . .
RUN ./run package

FROM ${BASE}
COPY --from=build /src/build/relocus_*.deb /tmp/
RUN apt-get update \
 && apt-get install --yes --no-install-recommends /tmp/relocus_*.deb \
 && rm -rf /tmp/* /var/lib/apt/lists/*
USER 65534:65534
ENV RELOCUS_LISTEN=0.0.0.0:50051
EXPOSE 50051
HEALTHCHECK --interval=10s CMD ["relocus", "health", "--server", "127.0.0.1:50051"]
CMD ["relocus-server"]
